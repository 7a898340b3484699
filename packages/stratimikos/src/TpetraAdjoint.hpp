/// \file
/// \brief The adjoint of a Tpetra operator, as an operator.
#ifndef RBICG_TPETRA_ADJOINT_HPP
#define RBICG_TPETRA_ADJOINT_HPP

#include <utility>

#include "RBiCG_Tpetra.hpp"

namespace RBiCG::Details {

/// \brief The pair of the adjoint system is the same pair with its sides exchanged.
class ExchangedPair : public Belos::PreconditionedPair<double, MultiVector<double>> {
 public:
  explicit ExchangedPair(Teuchos::RCP<PreconditionedPair> pair) : pair_(std::move(pair)) {}

  void apply(const Arguments& arguments) override { pair_->apply(exchanged(arguments)); }
  void precondition(const Arguments& arguments) override {
    pair_->precondition(exchanged(arguments));
  }
  void recover(const Arguments& arguments) override { pair_->recover(exchanged(arguments)); }

 private:
  static Arguments exchanged(const Arguments& arguments) {
    return {arguments[Belos::DualSide], arguments[Belos::PrimarySide]};
  }

  Teuchos::RCP<PreconditionedPair> pair_;
};

/// \brief Does not ask hasTransposeApply(), which Ifpack2 answers wrongly both ways. The adjoints
/// of a matrix and of preconditioners that fuse with it fuse as well.
class TpetraAdjoint
    : public Operator<double>,
      public Belos::FusablePreconditioner<double, MultiVector<double>, Operator<double>> {
 public:
  using MV = MultiVector<double>;
  using OP = RBiCG::Operator<double>;

  explicit TpetraAdjoint(Teuchos::RCP<const OP> original) : original_(std::move(original)) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return original_->getRangeMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return original_->getDomainMap(); }
  bool hasTransposeApply() const override { return original_->hasTransposeApply(); }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    original_->apply(x, y, mode == Teuchos::NO_TRANS ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS,
                     alpha, beta);
  }

  Teuchos::RCP<Belos::PreconditionedPair<double, MV>> fuseWith(const OP& op,
                                                               const OP& right) const override {
    // This is the adjoint of the forward system's right preconditioner, `right` that of its left.
    const OP* matrix = originalOf(op);
    const auto* left = dynamic_cast<const FusablePreconditioner*>(originalOf(right));
    if (matrix == nullptr || left == nullptr) return Teuchos::null;
    auto pair = left->fuseWith(*matrix, *original_);
    if (!pair.is_null()) pair = Teuchos::rcp(new ExchangedPair(pair));
    return pair;
  }

 private:
  static const OP* originalOf(const OP& op) {
    const auto* adjoint = dynamic_cast<const TpetraAdjoint*>(&op);
    return adjoint != nullptr ? adjoint->original_.get() : nullptr;
  }

  Teuchos::RCP<const OP> original_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_TPETRA_ADJOINT_HPP
