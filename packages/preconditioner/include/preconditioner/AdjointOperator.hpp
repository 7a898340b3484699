/// \file
/// \brief The adjoint of an operator, for solvers that know one system only.
#ifndef RBICG_ADJOINT_OPERATOR_HPP
#define RBICG_ADJOINT_OPERATOR_HPP

#include <stdexcept>

#include "RBiCG_Solvers.hpp"

namespace RBiCG::Details {

template <class SC>
class AdjointOperator : public Operator<SC> {
 public:
  using MV = MultiVector<SC>;
  using OP = RBiCG::Operator<SC>;

  /// \brief Null for null.
  static Teuchos::RCP<const OP> of(const Teuchos::RCP<const OP>& op) {
    if (op.is_null()) return op;
    return Teuchos::rcp(new AdjointOperator(op));
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return op_->getRangeMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return op_->getDomainMap(); }
  bool hasTransposeApply() const override { return op_->hasTransposeApply(); }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, SC alpha, SC beta) const override {
    if (mode == Teuchos::TRANS && Teuchos::ScalarTraits<SC>::isComplex) {
      throw std::logic_error("RBiCG: the adjoint operator has no plain transpose.");
    }
    if (mode != Teuchos::NO_TRANS) return op_->apply(x, y, Teuchos::NO_TRANS, alpha, beta);
    try {
      op_->apply(x, y, Teuchos::CONJ_TRANS, alpha, beta);
    } catch (const std::logic_error& error) {
      // That is how Ifpack2's operators refuse the mode, even some that claim it.
      throw Belos::AdjointError(std::string("RBiCG: an operator has no adjoint (") + error.what() +
                                ")");
    }
  }

 private:
  explicit AdjointOperator(const Teuchos::RCP<const OP>& op) : op_(op) {}

  Teuchos::RCP<const OP> op_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ADJOINT_OPERATOR_HPP
