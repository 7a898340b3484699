/// \file
/// \brief Weighs preconditioners by their predicted work over the sequence.
#ifndef RBICG_CHOICE_POLICY_HPP
#define RBICG_CHOICE_POLICY_HPP

#include <algorithm>
#include <climits>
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
  /// \param life The solves after which a new size or pattern is likely to end the choice.
  explicit ChoicePolicy(int life = INT_MAX) : life_(life) {}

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
    horizon_ = std::min(horizon_, std::max({life_ - numSolves_, numSolves_, demands.numColumns}));
  }

  /// \brief Another preconditioner is about to be tried.
  void expect(const Forecast& forecast) {
    expected_ = forecast;
    usualIterations_.reset();
    renewalWork_ = solvesWithCurrent_ = 0;
  }
  const Forecast& expected() const { return expected_; }

  /// \brief A solve has converged.
  void noteSolve(const PreconditionerCosts& current, int iterations, double decades = kDigits) {
    ++solvesWithCurrent_;

    usualShare_ = (usualShare_ + std::clamp(decades, 1.0, kMostDigits) / kDigits) / 2;
    ++numSolves_;
    spent_ += iterations * iterationWork(current);
    // The mean leans towards the recent solves.
    usualIterations_ = (usualIterations_.value_or(iterations) + iterations) / 2;
  }

  /// \brief The current one has not lasted.
  void noteRenewal(const PreconditionerCosts& current) { renewalWork_ += renewalOf(current); }

  /// \brief The forecast that the current one would have deserved.
  Forecast experienceWith(const PreconditionerCosts& current) const {
    const bool isKnown = usualIterations_ && !expected_.isExact();
    return {current, expected_.strength,
            isKnown ? *usualIterations_ / usualShare_ : expected_.iterations};
  }

  /// \brief The work of one iteration with a preconditioner of these costs.
  double iterationWork(const PreconditionerCosts& costs) const {
    // A recycle space adds at most as many vectors again, and only behind a dear apply.
    return costs.apply + productWork_ + kVectorWork + std::min(costs.apply / 2, kVectorWork);
  }

  /// \brief A gain that no user would notice.
  double negligibleWork() const { return negligibleWork_; }

  /// \brief What the rest of the sequence would take with another preconditioner.
  double workWith(const Forecast& other) const {
    const double step = iterationWork(other.costs);
    const double iterations = std::max(other.iterations * usualShare_, 1.0);
    const double newMatrices = (horizon_ - 1.0) * std::min(numMatrices_ / (numSolves_ + 1.0), 1.0);
    return other.analysis + other.costs.setup + horizon_ * iterations * step +
           newMatrices * workForNewMatrix(other, step);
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
    return {(isDue ? current.setup : 0) + horizon_ * iterations * iterationWork(current) +
                futureRenewals(),
            usualIterations_.has_value()};
  }

  /// \brief During a solve.
  Remainder remainderWith(const PreconditionerCosts& current, const SolveForecast& forecast) const {
    // Forecasts from the start of a solve are too gloomy, so it is trusted as far as it has come.
    const double remaining = std::min<double>(forecast.remaining(), forecast.done());
    const double later = forecast.done() + remaining;
    return {
        (remaining + (horizon_ - 1) * usualIterations_.value_or(later)) * iterationWork(current) +
            futureRenewals(),
        true};
  }

  /// \brief A forecast must win clearly against iterations that were taken.
  bool prefers(const Forecast& other, const Remainder& current) const {
    constexpr double kMarginOfSureGain = 2;
    return (current.isObserved && (!other.isExact() || other.analysis > 0) ? kMarginOfSureGain
                                                                           : 1) *
               workWith(other) <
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

  /// \brief Whether a solve is getting nowhere, and has had its share of the next choice's cost.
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

  /// \brief After rounding has stopped a solve, a last digit is worth as much as the solve.
  bool isWorthALastDigit(const PreconditionerCosts& current, const Forecast& other) const {
    return other.isExact() &&
           other.analysis + other.costs.setup <
               negligibleWork_ + current.setup + expected_.iterations * iterationWork(current);
  }

 private:
  // About a twentieth of a second. For less than that, the method of the paper is not given up.
  static constexpr double kNegligibleBytes = 1e9;
  // The updates and inner products of an iteration.
  static constexpr double kVectorWork = 25;
  static constexpr int kUsualLength = 10;
  // Of a solve from a zero guess to the default tolerance, and of any solve.
  static constexpr double kDigits = 8, kMostDigits = 12;
  // Until a second matrix shows how fast they change, they are taken to be those of time steps.
  static constexpr double kAssumedStep = 0.005;

  // Whether a solve has all but stopped gaining.
  static bool isHopeless(const SolveForecast& forecast) {
    // Sound solves of high-contrast problems stand still for some tens of iterations at first.
    constexpr int kLongestPlateau = 60;
    constexpr int kHopelessLength = 1000;
    return forecast.done() >= kLongestPlateau && forecast.remaining() > kHopelessLength;
  }

  static double renewalOf(const PreconditionerCosts& costs) {
    return costs.update > 0 ? costs.update : costs.setup;
  }

  double futureRenewals() const { return (horizon_ - 1) * renewalWork_ / (solvesWithCurrent_ + 1); }

  // Its share of the renewals, and for exact factors the steps that old ones add.
  double workForNewMatrix(const Forecast& other, double stepWork) const {
    // A step of refinement leaves about this many times the change.
    constexpr double kErrorForChange = 4;
    // Exact factors, and others, serve until the changes add up to about this.
    constexpr double kBearableIfExact = 0.1, kBearableChange = 0.5;
    const double change = usualStep_.value_or(kAssumedStep), renewal = renewalOf(other.costs);
    if (!other.isExact()) return renewal * std::min(change / kBearableChange, 1.0);
    if (kErrorForChange * change >= 1) return renewal;
    const double steps =
        std::max(usualShare_ * kDigits / -std::log10(kErrorForChange * change), 1.0);
    return std::min(renewal, (steps - 1) * stepWork + renewal * change / kBearableIfExact);
  }

  double productWork_ = 0, negligibleWork_ = 0;
  int life_;
  int numSolves_ = 0, numMatrices_ = 1, horizon_ = kUsualLength;
  Forecast expected_;
  std::optional<double> usualIterations_, usualStep_;
  double usualShare_ = 1;  // Of kDigits, that the solves have to gain after their guesses.
  double spent_ = 0;
  double renewalWork_ = 0, solvesWithCurrent_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_CHOICE_POLICY_HPP
