/// \file
/// \brief The order in which remedies for a breakdown are tried.
#ifndef BELOS_RECOVERY_LADDER_HPP
#define BELOS_RECOVERY_LADDER_HPP

#include <memory>

#include "iteration/BelosNormalEquationsIter.hpp"
#include "iteration/BelosSquaredBiCGIter.hpp"

namespace Belos::Details {

/// \brief How a run starts. From OwnShadow on, it solves one system at a time.
enum class Remedy {
  None,           ///< Each system's residual is the other's shadow.
  Perturbed,      ///< The same, after the dual guess has been moved along the primary residual.
  OwnShadow,      ///< The residual is its own shadow.
  BriefFallback,  ///< The normal equations, for as long as they converge fast.
  RandomShadow,
  Fallback  ///< The normal equations or, without an adjoint, CGS.
};

class RecoveryLadder {
 public:
  /// \brief With one system left there is nothing to pair.
  Remedy remedy(bool bothOpen) const {
    return !bothOpen && remedy_ < Remedy::OwnShadow ? Remedy::OwnShadow : remedy_;
  }

  /// \brief A run with `used` ended in `fault`. A remedy that brought progress is used again.
  /// \return false if nothing is left to try.
  bool climb(Remedy used, IterationFault fault, bool madeProgress, bool hasAdjoint) {
    if (used == Remedy::None) {
      remedy_ = Remedy::Perturbed;
    } else if (used == Remedy::BriefFallback) {
      remedy_ = Remedy::RandomShadow;
    } else if (madeProgress) {
      failures_ = 0;
    } else if (used == Remedy::Perturbed) {
      remedy_ = Remedy::OwnShadow;
    } else if (used == Remedy::OwnShadow && hasAdjoint) {
      remedy_ = Remedy::BriefFallback;
    } else if (used == Remedy::OwnShadow) {
      // Only a serious breakdown comes from the shadow; the others come from the spectrum.
      remedy_ = fault == IterationFault::SeriousBreakdown ? Remedy::RandomShadow : Remedy::Fallback;
    } else {
      remedy_ = used == Remedy::Fallback ? Remedy::RandomShadow : Remedy::Fallback;
      ++failures_;
    }
    return failures_ < kLastTries;
  }

  /// \brief A run has stood still, without any breakdown. If A is block triangular, a shadow
  /// that is a residual can be blind to one block, whose residual then grows unchecked.
  void noteStandstill() { remedy_ = Remedy::RandomShadow; }

  /// \brief The next system gets its own tries.
  void resetFailures() { failures_ = 0; }

 private:
  // Of random shadows and the fallback in turn. Where both fail this often, A is singular.
  static constexpr int kLastTries = 5;

  Remedy remedy_ = Remedy::None;
  int failures_ = 0;
};

/// \brief The iteration that `remedy` puts in the place of `usual`, or null.
template <class SC, class MV, class OP>
std::unique_ptr<RecyclingIteration<SC, MV, OP>> fallbackFor(
    Remedy remedy, const RecyclingIteration<SC, MV, OP>& usual) {
  if (remedy != Remedy::BriefFallback && remedy != Remedy::Fallback) return nullptr;
  if (!usual.solvesDualSystem()) return std::make_unique<SquaredBiCGIter<SC, MV, OP>>(usual);
  return std::make_unique<NormalEquationsIter<SC, MV, OP>>(usual);
}

}  // namespace Belos::Details

#endif  // BELOS_RECOVERY_LADDER_HPP
