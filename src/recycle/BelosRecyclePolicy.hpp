/// \file
/// \brief Decides, from iteration counts alone, when recycling is worth its cost.
#ifndef BELOS_RECYCLE_POLICY_HPP
#define BELOS_RECYCLE_POLICY_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "parameters/BelosRecyclingOptions.hpp"
#include "recycle/BelosBackoff.hpp"
#include "recycle/BelosConvergenceCurve.hpp"

namespace Belos::Details {

/// \brief What one solve is to do.
struct RecyclePlan {
  bool useSpace = false;
  bool buildSpace = false;
};

/// \brief No decision looks at a clock: all ranks must agree, and runs must repeat.
///
/// The baseline is the last run without a space.
class RecyclePolicy {
 public:
  RecyclePlan plan(const RecyclingOptions& options, bool hasSpace) {
    if (options.recycleDimension == 0) return {};
    const bool adaptive = options.isAdaptive();
    const bool isDue = options.updateFrequency > 0 &&
                       (!hasSpace || solvesSinceUpdate_ + 1 >= options.updateFrequency);
    // A frozen space is the user's own choice.
    const bool skipsSpace = adaptive && options.updateFrequency > 0 && space_.skipsThisSolve();
    RecyclePlan plan;
    plan.useSpace = hasSpace && !skipsSpace;
    plan.buildSpace = isDue && !skipsSpace && !(adaptive && hasSpace && updates_.skipsThisSolve());
    ++solvesSinceUpdate_;
    return plan;
  }

  /// \brief The work by which a run with a space must have gained `decades`, or lose the space.
  double allowedWork(const RecyclingOptions& options, double decades) const {
    if (!hasBaseline()) return kBearableLag * assumedPace(options) * (decades + 1) + 2 * kSlack;
    const double usual = kBearableLag * baseline_.workToGain(decades + 1) + kSlack;
    if (options.isShared()) return usual;
    // Two-Sided can diverge late. Unless it is clearly ahead, it must leave room for a whole run.
    const double whileAhead = kClearLead * baseline_.workToGain(decades) + kSlack;
    const double room = options.maxIterations - kBearableLag * baseline_.work();
    return std::min(usual, std::max(whileAhead, room));
  }

  /// \brief Whether a solve with so little to gain would end before the space's images were ready.
  bool isTooShort(const RecyclingOptions& options, double decades) const {
    return options.isAdaptive() && hasBaseline() &&
           (decades <= 0 ||
            baseline_.workToGain(decades) < kAppliesForImage * options.recycleDimension);
  }

  void notePlainRun(const ConvergenceCurve& curve) {
    if (curve.decades() >= kLeastDecades) baseline_ = curve;
  }

  /// \param dimension Of the space.
  /// \param applyCost As PreconditionedPair::costInVectors().
  void noteRecycledRun(const ConvergenceCurve& curve, int dimension, double applyCost) {
    if (!hasBaseline() || curve.decades() < kLeastDecades) return;
    const double withoutSpace = baseline_.workToGain(curve.decades());
    const double plainIteration = applyCost + kVectorsInIteration;
    const double cost = curve.work() * (plainIteration + kVectorsForDirection * dimension) +
                        kAppliesForImage * dimension * applyCost;
    if (cost < withoutSpace * plainIteration) {
      failures_ = 0;
      space_.reset();
    } else if (++failures_ >= kMostFailures) {
      space_.pause();
    }
  }

  /// \brief A run had to give up its space.
  void noteHarm() {
    if (++failures_ >= kMostFailures) space_.pause();
  }

  /// \brief With the Ritz values of the old and the new space.
  void noteUpdate(const std::vector<std::complex<double>>& before,
                  const std::vector<std::complex<double>>& after) {
    solvesSinceUpdate_ = 0;
    // A conjugate pair at the edge comes and goes, so the counts may differ by one.
    const std::size_t common = std::min(before.size(), after.size());
    double change =
        common > 0 && std::max(before.size(), after.size()) <= common + 1 ? 0 : HUGE_VAL;
    for (std::size_t i = 0; i < common; ++i) {
      change += std::abs(std::log(std::abs(after[i]) / std::abs(before[i]))) / common;
    }
    change < kSettledChange ? updates_.pause() : updates_.reset();
  }

  /// \brief The preconditioner is new, so a space that had settled may move again.
  void noteRenewal() { updates_.reset(); }

 private:
  // Shorter runs say more about their right-hand side than about the space.
  static constexpr double kLeastDecades = 2;
  // Two runs of BiCG on like systems can differ by this factor, and by this many iterations more.
  static constexpr double kBearableLag = 1.5, kSlack = 10;
  // Of the baseline's work: a lead that chance does not give.
  static constexpr double kClearLead = 0.7;
  // The vectors that an iteration moves beside the apply, and those that each direction adds.
  static constexpr double kVectorsInIteration = 21, kVectorsForDirection = 3;
  // An image of the space costs less than an apply, as several go through the factors together.
  static constexpr double kAppliesForImage = 0.5;
  // A space from one solve is rough, so it gets a second solve to improve in.
  static constexpr int kMostFailures = 2;
  // The mean relative change of the Ritz values below which an update gains no iteration.
  static constexpr double kSettledChange = 0.05;

  bool hasBaseline() const { return baseline_.decades() > 0; }

  // Work for each decade. Knowing nothing better, a whole run takes a quarter of the iteration
  // limit.
  static double assumedPace(const RecyclingOptions& options) {
    constexpr double kShareOfLimit = 0.25;
    constexpr int kLeastMeaningfulLimit = 500;
    const double decades =
        std::clamp(-std::log10(options.tolerance), 1.0, ConvergenceCurve::kMostDecades);
    return kShareOfLimit * std::max(options.maxIterations, kLeastMeaningfulLimit) / decades;
  }

  // The first and the longest pause, in solves. The dearer a try is, the longer they are: a space
  // costs about a third of a solve, and an update a tenth.
  Backoff space_{8, 64};
  Backoff updates_{2, 16};
  ConvergenceCurve baseline_;
  int failures_ = 0;
  int solvesSinceUpdate_ = 0;
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLE_POLICY_HPP
