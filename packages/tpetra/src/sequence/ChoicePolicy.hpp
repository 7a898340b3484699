/// \file
/// \brief Weighs ILUT, multigrid and direct factors, by their predicted work over the sequence.
#ifndef RBICG_CHOICE_POLICY_HPP
#define RBICG_CHOICE_POLICY_HPP

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "ilut/IlutForecast.hpp"
#include "multigrid/MultigridForecast.hpp"
#include "sequence/SolveForecast.hpp"

namespace RBiCG::Details {

/// \brief Counts in, decisions out. Work is in passes over one vector, as in PreconditionerCosts.
///
/// It follows one iterative preconditioner at a time, ILUT or multigrid, which is called `current`.
class ChoicePolicy {
 public:
  /// \brief Direct factors, with the work that it takes to find out more about them.
  struct Direct {
    PreconditionerCosts costs;
    double analysis = 0;
  };

  /// \param productWork Of multiplying by A and its adjoint.
  /// \param vectorBytes Of one vector on one rank.
  void setSizes(double productWork, double vectorBytes) {
    productWork_ = productWork;
    negligibleWork_ = kNegligibleBytes / vectorBytes;
  }

  /// \param step Its change from the one before, relative to the size of the rows; none for the
  /// first.
  void noteNewMatrix(std::optional<double> step) {
    ++numMatrices_;
    if (step) usualStep_ = (usualStep_.value_or(*step) + *step) / 2;
  }

  /// \brief Before each solve.
  /// \param systemsLeft This one included; 0 if that is not known.
  /// \param numColumns The systems that this solve has.
  void lookAhead(int systemsLeft, int numColumns = 1) {
    // A sequence is as likely to be in its first half as in its second.
    horizon_ = systemsLeft > 0 ? systemsLeft : std::max({kUsualLength, numSolves_, numColumns});
  }

  /// \brief ILUT is about to be tried.
  void expectOfIlut(IlutOutlook outlook) {
    constexpr std::array kIterations{kUsualIlutIterations, kUncertainIlutIterations,
                                     kDoubtfulIlutIterations};
    expect(kIterations.at(static_cast<std::size_t>(outlook)), kRecyclingGain);
    isMultigrid_ = false;
  }
  /// \brief Multigrid is about to be tried.
  void expectOfMultigrid(const Prospect& multigrid) {
    expect(multigrid.iterations, 1);
    isMultigrid_ = true;
  }

  /// \brief A solve has converged.
  void noteSolve(const PreconditionerCosts& current, int iterations) {
    ++numSolves_;
    spent_ += iterations * iterationWork(current);
    // The mean leans towards the recent solves.
    usualIterations_ =
        usualIterations_ ? (*usualIterations_ + iterations) / 2 : laterShare_ * iterations;
  }

  /// \brief The work of one iteration with a preconditioner of these costs.
  double iterationWork(const PreconditionerCosts& costs) const {
    return costs.apply + productWork_ + kVectorWork;
  }

  /// \brief What the rest of the sequence takes with the current preconditioner.
  struct Remainder {
    double work = 0;
    bool isObserved = false;  ///< Whether that rests on iterations that were taken.
  };

  /// \brief Before a solve.
  /// \param isDue Whether it would have to be computed first.
  Remainder remainderWith(const PreconditionerCosts& current, bool isDue) const {
    const double iterations = usualIterations_.value_or(expectedIterations_);
    return {(isDue ? current.setup : 0) + horizon_ * iterations * iterationWork(current),
            usualIterations_.has_value()};
  }

  /// \brief During a solve.
  Remainder remainderWith(const PreconditionerCosts& current, const SolveForecast& forecast) const {
    // Forecasts from the start of a solve are too gloomy, so it is trusted as far as it has come.
    const double remaining = std::min<double>(forecast.remaining(), forecast.done());
    const double later = laterShare_ * (forecast.done() + remaining);
    return {
        (remaining + (horizon_ - 1) * usualIterations_.value_or(later)) * iterationWork(current),
        true};
  }

  // Before any solve both sides get the benefit of the doubt. A preconditioner that works is left
  // only for a sure gain.
  bool prefersDirect(const Remainder& current, const Direct& direct) const {
    const double margin = usualIterations_ && isMultigrid_ ? kMarginOfSureGain : 1;
    return margin * workWith(direct, current.isObserved ? kFastStep : kSlowStep) +
               (isMultigrid_ ? 0 : negligibleWork_) <
           current.work;
  }
  bool prefersMultigrid(const Remainder& ilut, const Prospect& multigrid) const {
    return (ilut.isObserved ? kMarginOfSureGain : 1) * workWith(multigrid) + negligibleWork_ <
           ilut.work;
  }
  /// \brief After ILUT has failed.
  bool prefersDirect(const Prospect& multigrid, const Direct& direct) const {
    return workWith(direct, kSlowStep) < workWith(multigrid) + negligibleWork_;
  }

  /// \brief Whether multigrid takes so many iterations that its coarse levels are of no use.
  static bool hasMultigridFailed(const SolveForecast& forecast) {
    // The pace shows within the length of three sound solves.
    constexpr int kLeastTrial = 40, kLongestSolve = 400;
    return forecast.done() >= kLeastTrial && forecast.done() + forecast.remaining() > kLongestSolve;
  }

  /// \brief The same where the user has chosen it, and giving up ends the solve.
  static bool isMultigridHopeless(const SolveForecast& forecast) {
    // Thin plates stand still for over a hundred iterations, and then converge.
    constexpr int kLeastTrial = 250;
    return forecast.done() >= kLeastTrial && isHopeless(forecast);
  }

  /// \brief Whether a solve has all but stopped gaining.
  static bool isHopeless(const SolveForecast& forecast) {
    // Sound solves of high-contrast problems stand still for some tens of iterations at first.
    constexpr int kLongestPlateau = 60;
    constexpr int kHopelessLength = 1000;
    return forecast.done() >= kLongestPlateau && forecast.remaining() > kHopelessLength;
  }

  /// \brief Whether ILUT is getting nowhere, and has had its share of what the next choice costs.
  bool isUseless(const PreconditionerCosts& ilut, const SolveForecast& forecast,
                 double nextSetup) const {
    // One that has solved a system of this sequence is borne with for longer.
    constexpr double kShareIfUnproven = 0.25;
    const double share = numSolves_ > 0 ? 1 : kShareIfUnproven;
    return forecast.willMissLimit() ||
           (isHopeless(forecast) && forecast.done() * iterationWork(ilut) >= share * nextSetup);
  }

  /// \brief Whether an analysis is small beside the work so far. It can then replace the estimate
  /// for direct factors, which is far too high for a graph with hubs.
  bool canAffordAnalysis(double analysis) const {
    constexpr double kLargestShare = 0.05;
    return spent_ > negligibleWork_ && analysis < kLargestShare * spent_;
  }

  /// \brief After ILUT has failed: whether to try fuller incomplete factors before direct ones.
  static bool prefersFullerIlut(const PreconditionerCosts& failed,
                                const PreconditionerCosts& direct) {
    // Fuller factors take about ten times the work, and help in about one case of three.
    constexpr double kExpectedRatio = 30;
    return kExpectedRatio * failed.setup < direct.setup;
  }

  /// \brief Where rounding has stopped a solve, direct factors may gain a digit. Not at any price.
  bool isWorthALastDigit(const PreconditionerCosts& current, const Direct& direct) const {
    return direct.analysis + direct.costs.setup <
           negligibleWork_ + current.setup + kUsualIlutIterations * iterationWork(current);
  }

 private:
  // About a twentieth of a second. For less than that, the method of the paper is not given up.
  static constexpr double kNegligibleBytes = 1e9;
  // The updates and inner products of an iteration, with a recycle space half of the time.
  static constexpr double kVectorWork = 50;
  static constexpr double kMarginOfSureGain = 2;
  static constexpr int kUsualLength = 10;
  // Of a sequence on which ILUT works well. Assuming that, it gets its chance.
  static constexpr double kUsualIlutIterations = 40;
  // Allowing for the odd matrix on which it fails although a patch of it looked well.
  static constexpr double kUncertainIlutIterations = 60;
  // Where it may well fail, and then has to be replaced anyway.
  static constexpr double kDoubtfulIlutIterations = 200;
  // The iterations of later solves with ILUT, over those of the first.
  static constexpr double kRecyclingGain = 0.7;
  // Until a second matrix shows how fast they change: as in time steps, or as in design steps.
  static constexpr double kSlowStep = 0.005, kFastStep = 0.1;

  // What direct factors take for a matrix, beyond one step: new ones, or more steps with the old.
  static double workForNewMatrix(double setup, double stepWork, double change) {
    // A step of refinement leaves about this many times the change, and a solve needs eight digits.
    constexpr double kErrorForChange = 4, kDigits = 8;
    // Old factors serve until the changes add up to about this.
    constexpr double kBearableChange = 0.1;
    if (kErrorForChange * change >= 1) return setup;
    const double steps = std::max(kDigits / -std::log10(kErrorForChange * change), 1.0);
    return std::min(setup, (steps - 1) * stepWork + setup * change / kBearableChange);
  }

  double workWith(const Direct& direct, double assumedStep) const {
    const double setup = direct.costs.setup;
    const double step = iterationWork(direct.costs);
    const double newMatrices = (horizon_ - 1.0) * std::min(numMatrices_ / (numSolves_ + 1.0), 1.0);
    const double later =
        newMatrices * workForNewMatrix(setup, step, usualStep_.value_or(assumedStep));
    return direct.analysis + setup + horizon_ * step + later;
  }
  double workWith(const Prospect& prospect) const {
    return prospect.costs.setup + horizon_ * prospect.iterations * iterationWork(prospect.costs);
  }

  void expect(double iterations, double laterShare) {
    expectedIterations_ = iterations;
    laterShare_ = laterShare;
    usualIterations_.reset();
  }

  double productWork_ = 0, negligibleWork_ = 0;
  int numSolves_ = 0, numMatrices_ = 0, horizon_ = kUsualLength;
  double expectedIterations_ = kUsualIlutIterations, laterShare_ = kRecyclingGain;
  std::optional<double> usualIterations_, usualStep_;
  double spent_ = 0;
  bool isMultigrid_ = false;
};

}  // namespace RBiCG::Details

#endif  // RBICG_CHOICE_POLICY_HPP
