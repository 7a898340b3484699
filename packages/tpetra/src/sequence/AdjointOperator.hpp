/// \file
/// \brief The adjoint of an operator, for solvers that know one system only.
#ifndef RBICG_ADJOINT_OPERATOR_HPP
#define RBICG_ADJOINT_OPERATOR_HPP

#include <stdexcept>

#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

template <class SC>
class AdjointOperator : public Operator<SC> {
 public:
  /// \brief Null for null.
  static Teuchos::RCP<const Operator<SC>> of(const Teuchos::RCP<const Operator<SC>>& op) {
    if (op.is_null()) return op;
    return Teuchos::rcp(new AdjointOperator(op));
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return op_->getRangeMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return op_->getDomainMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector<SC>& x, MultiVector<SC>& y, Teuchos::ETransp mode, SC alpha,
             SC beta) const override {
    if (mode == Teuchos::TRANS && Teuchos::ScalarTraits<SC>::isComplex) {
      throw std::logic_error("RBiCG: the adjoint operator has no plain transpose.");
    }
    op_->apply(x, y, mode == Teuchos::NO_TRANS ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS, alpha,
               beta);
  }

 private:
  explicit AdjointOperator(const Teuchos::RCP<const Operator<SC>>& op) : op_(op) {}

  Teuchos::RCP<const Operator<SC>> op_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ADJOINT_OPERATOR_HPP
