/// \file
/// \brief The adjoint of an operator, for solvers that know one system only.
#ifndef RBICG_ADJOINT_OPERATOR_HPP
#define RBICG_ADJOINT_OPERATOR_HPP

#include <stdexcept>

#include "RBiCG_Tpetra.hpp"

namespace RBiCG::Details {

/// \brief The pair of the adjoint system is the same pair with its sides exchanged.
template <class SC>
class ExchangedPair : public Belos::PreconditionedPair<SC, MultiVector<SC>>,
                      public Belos::NearInverse<MultiVector<SC>> {
 public:
  using Pair = Belos::PreconditionedPair<SC, MultiVector<SC>>;
  using typename Pair::Arguments;

  /// \brief Null for null.
  static Teuchos::RCP<Pair> of(const Teuchos::RCP<Pair>& pair) {
    if (pair.is_null()) return pair;
    return Teuchos::rcp(new ExchangedPair(pair));
  }

  void apply(const Arguments& arguments) override { pair_->apply(exchanged(arguments)); }
  void precondition(const Arguments& arguments) override {
    pair_->precondition(exchanged(arguments));
  }
  void recover(const Arguments& arguments) override { pair_->recover(exchanged(arguments)); }
  double costInVectors() const override { return pair_->costInVectors(); }

  Belos::NearInverse<MultiVector<SC>>* nearInverse() override {
    return pair_->nearInverse() != nullptr ? this : nullptr;
  }
  void solve(const Arguments& arguments) override {
    pair_->nearInverse()->solve(exchanged(arguments));
  }
  bool isNearlyExact() const override { return pair_->nearInverse()->isNearlyExact(); }
  bool hasMetNullSpace() const override { return pair_->nearInverse()->hasMetNullSpace(); }
  int columnsAtOnce() const override { return pair_->columnsAtOnce(); }

  Pair* withoutPreconditioners() override {
    if (matrix_.is_null()) matrix_ = of(Teuchos::rcp(pair_->withoutPreconditioners(), false));
    return matrix_.get();
  }
  void updateFields(Belos::Fields& fields) override { pair_->updateFields(fields); }
  bool applyMagnitudes(Belos::SystemSide side, const MultiVector<SC>& x, MultiVector<SC>& terms,
                       MultiVector<SC>* sizes) override {
    return pair_->applyMagnitudes(Belos::Details::opposite(side), x, terms, sizes);
  }

 private:
  explicit ExchangedPair(const Teuchos::RCP<Pair>& pair) : pair_(pair) {}

  static Arguments exchanged(const Arguments& arguments) {
    return {arguments[Belos::DualSide], arguments[Belos::PrimarySide]};
  }

  Teuchos::RCP<Pair> pair_, matrix_;
};

/// \brief The adjoints of a matrix and of preconditioners that fuse with it fuse as well.
template <class SC>
class AdjointOperator : public Operator<SC>,
                        public Belos::FusablePreconditioner<SC, MultiVector<SC>, Operator<SC>> {
 public:
  using MV = MultiVector<SC>;
  using OP = RBiCG::Operator<SC>;
  using Pair = Belos::PreconditionedPair<SC, MV>;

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

  // This is the adjoint of the forward system's right preconditioner, `right` that of its left.
  Teuchos::RCP<Pair> fuseWith(const OP& A, const OP& right) const override {
    const OP* matrix = originalOf(A);
    const auto* left = dynamic_cast<const Fusable*>(originalOf(right));
    if (matrix == nullptr || left == nullptr) return Teuchos::null;
    return ExchangedPair<SC>::of(left->fuseWith(*matrix, *op_));
  }

  Teuchos::RCP<Pair> fuseAlone(const OP& A, bool isLeft) const override {
    const OP* matrix = originalOf(A);
    const auto* original = dynamic_cast<const Fusable*>(op_.get());
    if (matrix == nullptr || original == nullptr) return Teuchos::null;
    return ExchangedPair<SC>::of(original->fuseAlone(*matrix, !isLeft));
  }

 private:
  using Fusable = Belos::FusablePreconditioner<SC, MV, OP>;

  explicit AdjointOperator(const Teuchos::RCP<const OP>& op) : op_(op) {}

  static const OP* originalOf(const OP& op) {
    const auto* adjoint = dynamic_cast<const AdjointOperator*>(&op);
    return adjoint != nullptr ? adjoint->op_.get() : nullptr;
  }

  Teuchos::RCP<const OP> op_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ADJOINT_OPERATOR_HPP
