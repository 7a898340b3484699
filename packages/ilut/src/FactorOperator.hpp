/// \file
/// \brief One half of the split preconditioner, or both, as a Tpetra::Operator.
#ifndef RBICG_FACTOR_OPERATOR_HPP
#define RBICG_FACTOR_OPERATOR_HPP

#include <utility>

#include "IlutPair.hpp"
#include "preconditioner/OneSidedPair.hpp"

namespace RBiCG::Details {

enum class Factor { Left, Right, Both };

template <class SC>
class FactorOperator : public SidedOperator<SC> {
 public:
  using typename SidedOperator<SC>::Pair;

  FactorOperator(Teuchos::RCP<IlutPair<SC>> pair, Factor factor)
      : pair_(std::move(pair)), factor_(factor) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return pair_->map(); }

  // Each side preconditions with the factor on its own left, and recovers with the other.
  void applyToSides(const typename Pair::Arguments& arguments) const override {
    typename Pair::Arguments first, second;
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (arguments[side].in == nullptr) continue;
      if (factor_ == Factor::Both) {
        first[side] = {arguments[side].in, &between_.like(side, *arguments[side].in)};
        second[side] = {first[side].out, arguments[side].out};
      } else {
        const bool preconditions = (factor_ == Factor::Left) == (side == Belos::PrimarySide);
        (preconditions ? first : second)[side] = arguments[side];
      }
    }
    pair_->precondition(first);
    pair_->recover(second);
  }

  double applyCost() const override { return pair_->sweepCost(); }

  Teuchos::RCP<Pair> fuseWith(const Operator<SC>& A, const Operator<SC>& right) const override {
    const auto* other = dynamic_cast<const FactorOperator*>(&right);
    const bool isSplit = other != nullptr && other->pair_ == pair_ && factor_ == Factor::Left &&
                         other->factor_ == Factor::Right;
    const auto* matrix = isSplit ? plainMatrixOn(*pair_->map(), A) : nullptr;
    if (matrix == nullptr) return Teuchos::null;
    pair_->setMatrix(*matrix);
    return pair_;
  }

  Teuchos::RCP<Pair> fuseAlone(const Operator<SC>& A, bool isLeft) const override {
    return OneSidedPair<SC>::of(A, *this, isLeft);
  }

 private:
  Teuchos::RCP<IlutPair<SC>> pair_;
  Factor factor_;
  mutable SideScratch<SC> between_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_FACTOR_OPERATOR_HPP
