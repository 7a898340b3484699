/// \file
/// \brief Decides, from iteration counts alone, when recycling is worth its cost.
#ifndef BELOS_RECYCLE_POLICY_HPP
#define BELOS_RECYCLE_POLICY_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "BelosRecyclingOptions.hpp"

// No decision looks at a clock: all ranks must agree, and runs must repeat.
namespace Belos::Details {

/// \brief Powers of ten gained against work done, over one run of an iteration.
///
/// Work is counted in BiCG iterations.
class ConvergenceCurve {
 public:
  void record(double work, double decades) {
    work_ = work;
    if (decades > this->decades()) milestones_.push_back({work, decades});
  }

  double work() const { return work_; }
  double decades() const { return milestones_.empty() ? 0 : milestones_.back().decades; }

  /// \brief The work after which this run had gained `decades`, or would have at its mean pace.
  double workToGain(double decades) const {
    for (const Milestone& milestone : milestones_) {
      if (milestone.decades >= decades) return milestone.work;
    }
    return work_ * decades / this->decades();
  }

 private:
  struct Milestone {
    double work;
    double decades;
  };
  std::vector<Milestone> milestones_;
  double work_ = 0;
};

/// \brief Rests something that did not pay, for longer each time.
class Backoff {
 public:
  Backoff(int firstRest, int longestRest) : first_(firstRest), longest_(longestRest) {}

  /// \brief Whether to go without it this time.
  bool takeRest() {
    if (left_ == 0) return false;
    --left_;
    return true;
  }
  void fail() { left_ = length_ = std::clamp(2 * length_, first_, longest_); }
  void succeed() { left_ = length_ = 0; }
  int restLeft() const { return left_; }
  bool hasFailed() const { return length_ > 0; }

 private:
  int first_;
  int longest_;
  int length_ = 0;
  int left_ = 0;
};

/// \brief What one solve is to do.
struct RecyclePlan {
  bool useSpace = false;
  bool buildSpace = false;
  bool useSolutions = false;
  bool keepSolution = false;
};

class RecyclePolicy {
 public:
  RecyclePlan plan(const RecyclingOptions& options, bool hasSpace) {
    if (options.recycleDimension == 0) return {};
    const bool adaptive = options.isAdaptive();
    const bool isDue = options.updateFrequency > 0 &&
                       (!hasSpace || solvesSinceUpdate_ + 1 >= options.updateFrequency);
    // A frozen space is the user's own choice.
    const bool rests = adaptive && options.updateFrequency > 0 && space_.takeRest();
    RecyclePlan plan;
    plan.useSpace = hasSpace && !rests;
    plan.buildSpace = isDue && !rests && !(adaptive && hasSpace && updates_.takeRest());
    plan.useSolutions = options.solutionsKept() > 0 && !(adaptive && solutions_.takeRest());
    plan.keepSolution = (adaptive ? solutions_.restLeft() : 0) < options.solutionsKept();
    ++solvesSinceUpdate_;
    return plan;
  }

  /// \brief The work by which a run with a space must have gained `decades`, or lose the space.
  /// \param fallbackPace Work per decade, for when no solve without a space has been seen.
  /// \param limit The work that the solve may take in all.
  double patience(double decades, double fallbackPace, double limit) const {
    if (!hasBaseline()) return 1.5 * fallbackPace * (decades + 1) + 20;
    // From a warm start, the first decade can take as long as a quarter of a whole run.
    const double least = 0.25 * baseline_.work() + 10;
    const double generous = std::max(1.5 * baseline_.workToGain(decades + 1) + 10, least);
    // Unless its gains so far put it clearly ahead, a run must leave room for a whole one.
    const double ahead = 0.7 * baseline_.workToGain(decades) + 10;
    return std::min(generous, std::max({least, ahead, limit - 1.3 * baseline_.work()}));
  }

  /// \brief Whether a solve with so little to gain would end before the space's images were ready.
  bool isTooShort(const RecyclingOptions& options, double decades) const {
    return options.isAdaptive() && hasBaseline() &&
           (decades <= 0 || baseline_.workToGain(decades) < 0.5 * options.recycleDimension);
  }

  void notePlainRun(const ConvergenceCurve& curve) {
    if (curve.decades() >= kTellingDecades) baseline_ = curve;
  }

  /// \param dimension Of the space.
  /// \param applyCost As PreconditionedPair::costInVectors().
  void noteRecycledRun(const ConvergenceCurve& curve, int dimension, double applyCost) {
    if (!hasBaseline() || curve.decades() < kTellingDecades) return;
    const double pace = curve.work() / curve.decades();
    if (pace > 1.2 * bestPace_) updates_.succeed();  // The space is going stale.
    bestPace_ = std::min(bestPace_, pace);

    const double withoutSpace = baseline_.workToGain(curve.decades());
    // In vectors moved. An image of the space costs about half an apply, as several go together.
    const double plainIteration = applyCost + 21;
    const double cost =
        curve.work() * (plainIteration + 3 * dimension) + 0.5 * dimension * applyCost;
    if (cost < withoutSpace * plainIteration) {
      strikes_ = 0;
      space_.succeed();
    } else if (++strikes_ >= 2 || space_.hasFailed() || withoutSpace < dimension) {
      space_.fail();  // A young space gets a second solve, unless the solves are too short anyway.
    }
  }

  void noteHarm() {
    if (++strikes_ >= 2) space_.fail();
  }

  void noteUpdate(const std::vector<std::complex<double>>& before,
                  const std::vector<std::complex<double>>& after) {
    solvesSinceUpdate_ = 0;
    bestPace_ = HUGE_VAL;
    // A conjugate pair at the edge comes and goes, so the counts may differ by one.
    const std::size_t common = std::min(before.size(), after.size());
    double change =
        common > 0 && std::max(before.size(), after.size()) <= common + 1 ? 0 : HUGE_VAL;
    for (std::size_t i = 0; i < common; ++i) {
      change += std::abs(std::log(std::abs(after[i]) / std::abs(before[i]))) / common;
    }
    if (change < kSettledChange) {
      updates_.fail();
    } else {
      updates_.succeed();
    }
  }

  /// \param reduction Of the initial residual, by the earlier solutions.
  void noteSolutions(double reduction) {
    if (reduction < 0.5) {
      solutions_.succeed();
    } else {
      solutions_.fail();
    }
  }

 private:
  bool hasBaseline() const { return baseline_.decades() > 0; }

  // Shorter runs say more about their right-hand side than about the space.
  static constexpr double kTellingDecades = 2;
  // Mean relative change of the Ritz values.
  static constexpr double kSettledChange = 0.05;

  ConvergenceCurve baseline_;
  Backoff space_{8, 64};
  Backoff updates_{2, 16};
  Backoff solutions_{1, 32};
  int strikes_ = 0;
  int solvesSinceUpdate_ = 0;
  double bestPace_ = HUGE_VAL;
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLE_POLICY_HPP
