/// \file
/// \brief Weighs preconditioners by their predicted work over the sequence.
#ifndef RBICG_CHOICE_POLICY_HPP
#define RBICG_CHOICE_POLICY_HPP

#include <algorithm>
#include <cmath>
#include <optional>

#include "preconditioner/Candidate.hpp"
#include "sequence/SolveForecast.hpp"

namespace RBiCG::Details {

/// \brief Counts in, decisions out. Work is in passes over one vector, as in PreconditionerCosts.
///
/// It follows one preconditioner at a time, whose costs are called `current`.
class ChoicePolicy {
 public:
  /// \param productWork Of multiplying by A and its adjoint.
  /// \param vectorBytes Of one vector on one rank.
  void setSizes(double productWork, double vectorBytes) {
    productWork_ = productWork;
    negligibleWork_ = kNegligibleBytes / vectorBytes;
  }

  /// \param step Its change from the one before, relative to the size of the rows.
  void noteNewMatrix(double step) {
    ++numMatrices_;
    usualStep_ = (usualStep_.value_or(step) + step) / 2;
  }

  /// \brief Before each solve.
  void lookAhead(const SolveDemands& demands) {
    // A sequence is as likely to be in its first half as in its second.
    horizon_ = demands.systemsLeft > 0 ? demands.systemsLeft
                                       : std::max({kUsualLength, numSolves_, demands.numColumns});
  }

  /// \brief Another preconditioner is about to be tried.
  void expect(const Forecast& forecast) {
    expected_ = forecast;
    usualIterations_.reset();
  }
  const Forecast& expected() const { return expected_; }

  /// \brief A solve has converged.
  void noteSolve(const PreconditionerCosts& current, int iterations) {
    ++numSolves_;
    spent_ += iterations * iterationWork(current);
    // The mean leans towards the recent solves.
    usualIterations_ = (usualIterations_.value_or(iterations) + iterations) / 2;
  }

  /// \brief The work of one iteration with a preconditioner of these costs.
  double iterationWork(const PreconditionerCosts& costs) const {
    return costs.apply + productWork_ + kVectorWork;
  }

  /// \brief A gain that no user would notice.
  double negligibleWork() const { return negligibleWork_; }

  /// \brief What the rest of the sequence would take with another preconditioner.
  double workWith(const Forecast& other) const {
    const double step = iterationWork(other.costs);
    const double work = other.analysis + other.costs.setup + horizon_ * other.iterations * step;
    if (!other.isExact()) return work;
    const double newMatrices = (horizon_ - 1.0) * std::min(numMatrices_ / (numSolves_ + 1.0), 1.0);
    return work + newMatrices *
                      workForNewMatrix(other.costs.setup, step, usualStep_.value_or(kAssumedStep));
  }

  /// \brief The same with the current one.
  struct Remainder {
    double work = 0;
    bool isObserved = false;  ///< Whether that rests on iterations that were taken.
  };

  /// \brief Before a solve.
  /// \param isDue Whether it would have to be computed first.
  Remainder remainderWith(const PreconditionerCosts& current, bool isDue) const {
    const double iterations = usualIterations_.value_or(expected_.iterations);
    return {(isDue ? current.setup : 0) + horizon_ * iterations * iterationWork(current),
            usualIterations_.has_value()};
  }

  /// \brief During a solve.
  Remainder remainderWith(const PreconditionerCosts& current, const SolveForecast& forecast) const {
    // Forecasts from the start of a solve are too gloomy, so it is trusted as far as it has come.
    const double remaining = std::min<double>(forecast.remaining(), forecast.done());
    const double later = forecast.done() + remaining;
    return {
        (remaining + (horizon_ - 1) * usualIterations_.value_or(later)) * iterationWork(current),
        true};
  }

  /// \brief Iterations that were taken are surer than those of a forecast, which must then win
  /// clearly.
  bool prefers(const Forecast& other, const Remainder& current) const {
    constexpr double kMarginOfSureGain = 2;
    return (current.isObserved && !other.isExact() ? kMarginOfSureGain : 1) * workWith(other) <
           current.work;
  }

  /// \brief Whether a scalable preconditioner takes so many iterations that it is of no use.
  static bool hasFailedToScale(const SolveForecast& forecast) {
    // The pace shows within the length of three sound solves.
    constexpr int kLeastTrial = 40, kLongestSolve = 400;
    return forecast.done() >= kLeastTrial && forecast.done() + forecast.remaining() > kLongestSolve;
  }

  /// \brief Whether to end a solve although there is no other preconditioner to try.
  static bool isFutile(PreconditionerStrength strength, const SolveForecast& forecast) {
    // Exact factors that have not solved a system in two runs of refinement never will.
    constexpr int kMostExactSteps = 50;
    // Behind multigrid, thin plates stand still for over a hundred iterations, and then converge.
    constexpr int kLeastTrial = 250;
    if (strength == PreconditionerStrength::Exact) return forecast.done() >= kMostExactSteps;
    return strength == PreconditionerStrength::Scalable && forecast.done() >= kLeastTrial &&
           isHopeless(forecast);
  }

  /// \brief Whether a solve is getting nowhere, and has had its share of what the next choice
  /// costs.
  bool isUseless(const PreconditionerCosts& current, const SolveForecast& forecast,
                 double nextSetup) const {
    constexpr double kShareOfNextSetup = 0.25;
    return forecast.willMissLimit() ||
           (expected_.strength == PreconditionerStrength::Scalable && hasFailedToScale(forecast)) ||
           (isHopeless(forecast) &&
            forecast.done() * iterationWork(current) >= kShareOfNextSetup * nextSetup);
  }

  /// \brief Whether an analysis is small beside the work so far. It can then replace the estimate
  /// for direct factors, which is far too high for a graph with hubs.
  bool canAffordAnalysis(double analysis) const {
    constexpr double kLargestShare = 0.05;
    return spent_ > negligibleWork_ && analysis < kLargestShare * spent_;
  }

  /// \brief Where rounding has stopped a solve, exact factors may gain a digit, for the price of a
  /// solve.
  bool isWorthALastDigit(const PreconditionerCosts& current, const Forecast& other) const {
    return other.isExact() &&
           other.analysis + other.costs.setup <
               negligibleWork_ + current.setup + expected_.iterations * iterationWork(current);
  }

 private:
  // About a twentieth of a second. For less than that, the method of the paper is not given up.
  static constexpr double kNegligibleBytes = 1e9;
  // The updates and inner products of an iteration, with a recycle space half of the time.
  static constexpr double kVectorWork = 50;
  static constexpr int kUsualLength = 10;
  // Until a second matrix shows how fast they change, they are taken to be those of time steps.
  static constexpr double kAssumedStep = 0.005;

  // Whether a solve has all but stopped gaining.
  static bool isHopeless(const SolveForecast& forecast) {
    // Sound solves of high-contrast problems stand still for some tens of iterations at first.
    constexpr int kLongestPlateau = 60;
    constexpr int kHopelessLength = 1000;
    return forecast.done() >= kLongestPlateau && forecast.remaining() > kHopelessLength;
  }

  // What exact factors take for a matrix, beyond one step: new ones, or more steps with the old.
  static double workForNewMatrix(double setup, double stepWork, double change) {
    // A step of refinement leaves about this many times the change, and a solve needs eight digits.
    constexpr double kErrorForChange = 4, kDigits = 8;
    // Old factors serve until the changes add up to about this.
    constexpr double kBearableChange = 0.1;
    if (kErrorForChange * change >= 1) return setup;
    const double steps = std::max(kDigits / -std::log10(kErrorForChange * change), 1.0);
    return std::min(setup, (steps - 1) * stepWork + setup * change / kBearableChange);
  }

  double productWork_ = 0, negligibleWork_ = 0;
  int numSolves_ = 0, numMatrices_ = 1, horizon_ = kUsualLength;
  Forecast expected_;
  std::optional<double> usualIterations_, usualStep_;
  double spent_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_CHOICE_POLICY_HPP
