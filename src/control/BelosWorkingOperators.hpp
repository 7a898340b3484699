/// \file
/// \brief The operators that the runs of one solve work with.
#ifndef BELOS_WORKING_OPERATORS_HPP
#define BELOS_WORKING_OPERATORS_HPP

#include <memory>
#include <optional>

#include "control/BelosSideProgress.hpp"
#include "convergence/BelosNullSpace.hpp"
#include "convergence/BelosWeightedPair.hpp"

namespace Belos::Details {

/// \brief A preconditioned pair as it is; or a matrix with its near inverse, to which the solve can
/// add a projection off the null space, and weights for the rows.
template <class SC, class MV, class OP>
class WorkingOperators {
 public:
  using Pair = PreconditionedPair<SC, MV>;

  /// \param inverse If not null, `pair` has no preconditioners.
  WorkingOperators(Pair& pair, NearInverse<MV>* inverse, NullSpace<SC, MV>& nullSpace,
                   BySide<TrueSystem<SC, MV, OP>>& systems,
                   BySide<SideProgress<SC, MV, OP>>& progress)
      : pair_(pair),
        inverse_(inverse),
        nullSpace_(nullSpace),
        systems_(systems),
        progress_(progress) {}

  Pair& pair() { return weighted_ ? *weighted_ : unweightedPair(); }
  NearInverse<MV>* inverse() { return weighted_ ? weighted_.get() : unweightedInverse(); }
  bool hasExactInverse() const { return inverse_ != nullptr && inverse_->isNearlyExact(); }

  /// \brief At the start: takes the null vectors that are known, or that the inverse knows of.
  void avoidKnownNullSpace() {
    if (inverse_ == nullptr) return;
    if (nullSpace_.dimension() > 0) nullSpace_.verify(pair_, classes(), layout());
    nullSpace_.dimension() == 0 && inverse_->hasMetNullSpace() ? seekNullSpace() : avoidNullSpace();
  }

  /// \brief Once in a solve. Returns whether the next run will avoid a null space that it has
  /// found.
  bool seekNullSpace() {
    if (inverse_ == nullptr || regular_ || std::exchange(hasSought_, true)) return false;
    nullSpace_.find(pair_, *inverse_, classes(), layout());
    return avoidNullSpace();
  }

  /// \brief Takes out of the solution what the null space has added to it.
  void removeNullPart(SystemSide side) {
    auto& system = systems_[side];
    system.rebase();
    nullSpace_.removeFrom(side, system.base());
    system.dropCandidate();
  }

  /// \brief From the next run on, refinement minimizes the balanced residuals.
  void balanceRows() {
    typename WeightedPair<SC, MV>::Weights weights;
    for (const SystemSide side : kBothSides) {
      if (!progress_[side].isOpen() || systems_[side].current().backward == HUGE_VAL) continue;
      auto& gauge = systems_[side].gauge();
      weights[side] = {&gauge.classes(layout()), gauge.weights()};
      progress_[side].noteOtherNorm();
    }
    weighted_ =
        std::make_unique<WeightedPair<SC, MV>>(unweightedPair(), unweightedInverse(), weights);
  }

  bool isBalanced() const { return weighted_ != nullptr; }

  /// \brief Without the weights.
  void applyInverse(SystemSide side, const MV& in, MV& out) {
    typename Pair::Arguments arguments;
    arguments[side] = {&in, &out};
    unweightedInverse()->solve(arguments);
  }

 private:
  const MV& layout() { return systems_[PrimarySide].residual(); }
  Pair& unweightedPair() { return regular_ ? *regular_ : pair_; }
  NearInverse<MV>* unweightedInverse() { return regular_ ? &*regular_ : inverse_; }

  typename NullSpace<SC, MV>::Classes classes() {
    return {&systems_[PrimarySide].gauge().classes(layout()),
            &systems_[DualSide].gauge().classes(layout())};
  }

  // Only where the tolerance allows for the parts that are left unsolved.
  bool avoidNullSpace() {
    if (nullSpace_.dimension() == 0) return false;
    for (const SystemSide side : kBothSides) {
      if (progress_[side].isOpen() &&
          !(nullSpace_.unsolvablePartOf(side, systems_[side].scaledRhs()) <
            progress_[side].threshold()))
        return false;
    }
    regular_.emplace(pair_, *inverse_, nullSpace_, layout());
    weighted_.reset();
    return true;
  }

  Pair& pair_;
  NearInverse<MV>* inverse_;
  NullSpace<SC, MV>& nullSpace_;
  BySide<TrueSystem<SC, MV, OP>>& systems_;
  BySide<SideProgress<SC, MV, OP>>& progress_;
  std::optional<RegularPart<SC, MV>> regular_;
  std::unique_ptr<WeightedPair<SC, MV>> weighted_;
  bool hasSought_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_WORKING_OPERATORS_HPP
