/// \file
/// \brief Judges one system by its true residual.
#ifndef BELOS_SIDE_PROGRESS_HPP
#define BELOS_SIDE_PROGRESS_HPP

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "BelosRecyclingStatistics.hpp"
#include "BelosStatusTestSideResNorm.hpp"
#include "control/BelosTrueSystem.hpp"
#include "parameters/BelosRecyclingOptions.hpp"

namespace Belos::Details {

/// \brief A solve from a residual of rounding errors that gains this much shows whether they can be
/// lowered, also where its own norm weighs the rows differently.
inline constexpr double kGainOfRefinement = 1e-3;

/// \brief Where the relative error of a system's last candidate can be had from.
enum class ErrorSource {
  Progress,       ///< How far the solution has moved while its residual fell.
  Residual,       ///< M^-1 r over x, where the preconditioner is a near inverse.
  ResidualAndRhs  ///< The same over M^-1 b if that is less, as it is where x has run off.
};

/// \brief Gives nothing where the source cannot tell.
using ErrorEstimator = std::function<std::optional<double>(ErrorSource)>;

/// \brief Says when a system is solved, when to iterate on, and when iterating cannot help.
///
/// The iteration sees only preconditioned residuals. Each look at the true one measures their
/// ratio, from which follows the preconditioned residual at which to look next.
///
/// The true residual must pass as it is and balanced; see ResidualBalance. Where the error can be
/// estimated, the solve goes on until that is small as well, or stops falling.
template <class SC, class MV, class OP>
class SideProgress {
 public:
  enum class State { Absent, Open, Converged, Stalled };

  SideProgress(SystemSide side, TrueSystem<SC, MV, OP>& system, const RecyclingOptions& options,
               ErrorEstimator estimator)
      : system_(system),
        options_(options),
        estimator_(std::move(estimator)),
        test_(Teuchos::rcp(new StatusTestSideResNorm<SC, MV, OP>(side))) {}

  State state() const { return state_; }
  bool isOpen() const { return state_ == State::Open; }
  const Teuchos::RCP<StatusTestSideResNorm<SC, MV, OP>>& test() const { return test_; }

  /// \brief The scaled true residual of the user's solution.
  double achieved() const {
    const ResidualReading& best = system_.best();
    if (state_ == State::Absent || best.plain == 0) return 0;
    return (state_ == State::Converged ? best.plain : best.worst()) / explicitScale_;
  }

  /// \brief Adds what is known of the solution's accuracy.
  void addTo(SolveStatistics& statistics) const {
    if (state_ == State::Absent) return;
    if (error_) {
      // A later estimate can miss what the iteration has ceased to gain on.
      const double error = std::max(*error_, magnification_ * relativeResidual());
      statistics.estimatedError = std::max(error, statistics.estimatedError.value_or(0));
      statistics.isInaccurate = statistics.isInaccurate ||
                                error > std::max(tolerance(), kMisleading * relativeResidual());
    }
    statistics.isLimitedByRounding =
        statistics.isLimitedByRounding || isLimitedByRounding(system_.best());
  }

  /// \brief The largest true residual that passes.
  double threshold() const { return tolerance() * explicitScale_; }

  /// \brief The preconditioned residual norm at which the true one is to be looked at next.
  double goal() const { return test_->getTolerance() * test_->scale(); }

  /// \brief The scaled preconditioned norms, with those of the solve that this one resumes.
  std::vector<double> historyAfter(const std::vector<double>& earlier) const {
    if (state_ == State::Absent) return {};
    std::vector<double> history = test_->history();
    if (history.empty()) history.assign(std::max<std::size_t>(earlier.size(), 1), achieved());
    if (!earlier.empty()) std::copy(earlier.begin(), earlier.end() - 1, history.begin());
    return history;
  }

  /// \brief Call before the system is attached, which may throw.
  /// \param explicitScale That of the solve which this one resumes, or 0.
  void open(double explicitScale) {
    state_ = State::Open;
    explicitScale_ = explicitScale;
  }

  /// \brief What divides the true residual, or 0 if that is not known yet.
  double explicitScale() const { return explicitScale_; }

  /// \brief Judges the guess by what is known without the preconditioners.
  /// \param isResumed Whether it comes from an earlier part of this solve.
  /// \param earlierError What that part has estimated.
  void judgeGuess(bool isResumed, std::optional<double> earlierError) {
    fixExplicitScale(0);
    if (system_.best().plain == 0) return close();
    if (isResumed || boundsBackwardError() || explicitScale_ == 0 || isSmall(system_.best().plain))
      system_.examineGuess();
    if (!options_.explicitTest || !passes(system_.best())) return;
    error_ = earlierError;
    hasPassed_ = isErrorTooLarge();
    if (!hasPassed_) judgeError(ErrorSource::Residual);
  }

  /// \brief The solver's own guess is the last solution, of the same system.
  void judgeRepeatedSolution(std::optional<double> error) {
    MultiVecTraits<SC, MV>::MvInit(system_.candidate(), SC(0));
    system_.tryCandidate();
    if (!passes(system_.current())) return;
    system_.keepCandidate();
    error_ = error;
    if (!isErrorTooLarge()) close();
  }

  /// \brief Judges the guess from the preconditioned norms of b and of the residual.
  void setScales(double rhsNorm, double residualNorm) {
    fixExplicitScale(residualNorm);
    const double scale = scaleFor(options_.implicitScaling, rhsNorm, residualNorm, residualNorm);
    test_->defineScaleForm(UserProvided, TwoNorm, scale > 0 ? scale : 1);
    test_->setTolerance(tolerance());
    test_->setIdleValue(residualNorm / test_->scale());
    if (options_.explicitTest ? !hasPassed_ && passes(system_.best())
                              : passesImplicitly(residualNorm))
      close();
  }

  /// \brief May find that the system has stalled.
  /// \param residualNorm The preconditioned residual that the run starts from.
  void startRun(double residualNorm) {
    // Where the two norms weigh the rows differently, the true residual can lag by many digits.
    const bool hasImproved = shortfallOf(system_.best()) < kGain * bestAtStart_ ||
                             residualNorm < kPreconditionedGain * leastAtStart_;
    fruitlessRuns_ = hasImproved ? 0 : fruitlessRuns_ + (needsRestart_ ? 1 : 0);
    if (fruitlessRuns_ == kMostFruitlessRuns) state_ = State::Stalled;
    leastAtStart_ = std::min(leastAtStart_, residualNorm);
    bestAtStart_ = shortfallOf(system_.best());
    lastGain_ = {shortfallOf(system_.current()), residualNorm};
    needsRestart_ = false;
    const bool isRefinement = isLimitedByRounding(system_.current());
    roundingErrorsAtStart_ = isRefinement ? system_.current().plain : HUGE_VAL;
    if (!options_.explicitTest) return;
    if (std::exchange(hasOtherNorm_, false) || residualNorm <= goal())
      aimAtTrueResidual(residualNorm);
    if (isRefinement) test_->setTolerance(kGainOfRefinement * residualNorm / test_->scale());
  }

  /// \brief Before a restart whose residuals are weighted or projected differently.
  void noteOtherNorm() {
    hasOtherNorm_ = true;
    leastAtStart_ = HUGE_VAL;
  }

  /// \brief The run that has just been started must cut its residual by this factor at least.
  void requireGain(double factor) {
    test_->setTolerance(std::min(goal(), factor * lastGain_.recursiveNorm) / test_->scale());
  }

  /// \brief After the system has tried a candidate, whose recursive residual norm is
  /// `residualNorm`.
  void judgeCandidate(double residualNorm, double noiseLevel, IterationFault fault) {
    const bool isFinal =
        test_->isAcceptedByUser() || (!options_.explicitTest && passesImplicitly(residualNorm));
    if (isFinal) return accept();
    judgeReading(ErrorSource::Progress);
    if (!isOpen()) return;

    // Once the true residual stops following the recursive one, only a restart helps.
    const ResidualReading& reading = system_.current();
    if (shortfallOf(reading) < kGain * lastGain_.trueNorm)
      lastGain_ = {shortfallOf(reading), residualNorm};
    hasPassedImplicitly_ = hasPassedImplicitly_ || passesImplicitly(residualNorm);
    // After a divergence the noise covers everything, and the same start would diverge again.
    needsRestart_ = (residualNorm <= noiseLevel && fault != IterationFault::Diverged) ||
                    residualNorm < kGap * lastGain_.recursiveNorm ||
                    (fault == IterationFault::Stalled && hasPassedImplicitly_) ||
                    (isLimitedByRounding(reading) && !isSmall(kGain * reading.plain));
    if (options_.explicitTest && residualNorm <= goal()) aimAtTrueResidual(residualNorm);
  }

  /// \brief Closes the side if the candidate that the system has just tried is good enough.
  void judgeReading(ErrorSource source) {
    const ResidualReading& reading = system_.current();
    if (!options_.explicitTest) return;
    if (passes(reading)) {
      system_.keepCandidate();
      return judgeError(source);
    }
    // A step of refinement from a residual of rounding errors has not lowered them. They vary by
    // chance, so on the last try it must beat the best residual as well.
    const bool isAtFloor =
        reading.plain >
        kGain * std::min(roundingErrorsAtStart_, isOnLastTry() ? bestAtStart_ : HUGE_VAL);
    if (!isAtFloor || !isLimitedByRounding(reading) || !isAccurateDespiteRounding(reading)) return;
    // The solution that the refinement started from is as accurate, and may have the smaller
    // residual.
    system_.best().plain == roundingErrorsAtStart_ ? close() : accept();
  }

  /// \brief The user's solution is good enough as it is.
  void close() {
    state_ = State::Converged;
    if (test_->history().empty()) test_->setIdleValue(achieved());
  }

  /// \brief The solve ends. A residual that has passed counts, whatever the error.
  void settle() {
    if (hasPassed_ && passes(system_.best())) close();
  }

  /// \brief Whether a class of rows that the plain residual hides is what keeps the side open.
  bool isUnbalanced() const {
    return isOpen() && system_.current().isUnbalanced && !isSmall(system_.current().excess);
  }

  /// \brief Whether more than rounding errors are left in the true residual.
  bool hasExcess() const { return !isSmall(system_.current().excess); }

  void requestRestart() { needsRestart_ = true; }

  /// \brief Of the solution, if it has been estimated.
  const std::optional<double>& error() const { return error_; }

  /// \brief The powers of ten between the residual that the run starts from and its goal.
  double decadesToGo() const {
    return isOpen() ? std::log10(lastGain_.recursiveNorm / goal()) : -HUGE_VAL;
  }

  /// \brief Whether the recurrences of this run no longer follow the true residual.
  bool needsRestart() const { return isOpen() && needsRestart_; }
  /// \brief Whether the system has stalled before its residual was even half of b. That takes a
  /// singular matrix or a failed preconditioner, and is not the fault of rounding.
  bool isStalledFarOff() const {
    return state_ == State::Stalled && system_.best().plain > kGain * system_.rhsNorm();
  }
  /// \brief Whether the last run brought nothing. After one more such run, the system has stalled.
  bool isOnLastTry() const { return isOpen() && fruitlessRuns_ > 0; }
  /// \brief Whether the preconditioned residual has passed, and only the true one is missing.
  bool lacksOnlyTrueResidual() const { return isOpen() && hasPassedImplicitly_; }

 private:
  // A true residual has improved once it is halved; less can be rounding.
  static constexpr double kGain = 0.5;
  // The preconditioned residual at a restart varies more than that by chance.
  static constexpr double kPreconditionedGain = 0.1;
  // The first of them may have failed by its recycle space, so the second goes without.
  static constexpr int kMostFruitlessRuns = 2;
  // If the recursive residual falls by this while the true one does not improve, they have parted.
  static constexpr double kGap = 0.01;
  // The ratio of the two residuals wanders. Aiming below the tolerance saves many looks.
  static constexpr double kAim = 0.7;
  // An error that exceeds the residual by this factor would surprise a user.
  static constexpr double kMisleading = 1000;

  struct Norms {
    double trueNorm = 0;
    double recursiveNorm = 0;
  };

  double scaleFor(ResidualScaling scaling, double rhs, double initial,
                  double preconditioned) const {
    if (scaling == ResidualScaling::Rhs) return rhs;
    if (scaling == ResidualScaling::InitialResidual) return initial;
    return scaling == ResidualScaling::None ? 1 / system_.unit() : preconditioned;
  }

  void fixExplicitScale(double preconditionedNorm) {
    if (explicitScale_ > 0) return;
    explicitScale_ = scaleFor(options_.explicitScaling, system_.rhsNorm(), system_.initialNorm(),
                              preconditionedNorm);
  }

  bool boundsBackwardError() const {
    return options_.convergenceTest == ConvergenceTest::BackwardError;
  }

  // In the system's units, as all norms here are.
  double absoluteTolerance() const { return options_.absoluteTolerance / system_.unit(); }

  // The looser of the two tolerances, as a bound on the scaled residual.
  double tolerance() const {
    if (boundsBackwardError() || explicitScale_ == 0) return options_.tolerance;
    return std::max(options_.tolerance, absoluteTolerance() / explicitScale_);
  }

  double relativeResidual() const { return system_.best().plain / system_.rhsNorm(); }

  bool isSmall(double norm) const { return norm / explicitScale_ <= tolerance(); }

  bool passes(const ResidualReading& reading) const {
    if (test_->isRefusedByUser()) return false;
    if (boundsBackwardError())
      return reading.backward <= options_.tolerance || reading.plain <= absoluteTolerance();
    return isSmall(reading.plain) && isSmall(reading.excess);
  }

  bool isLimitedByRounding(const ResidualReading& reading) const {
    return !boundsBackwardError() && isSmall(reading.excess) && !isSmall(reading.plain);
  }

  // An absolute tolerance or one on the backward error promises nothing about the error.
  double largestError() const {
    if (boundsBackwardError() || options_.explicitScaling == ResidualScaling::None ||
        !options_.isShared())
      return HUGE_VAL;
    return kToleranceSlack * threshold() / system_.rhsNorm();
  }

  bool isErrorTooLarge() const { return error_ && !(*error_ <= largestError()); }

  // The residual passes.
  void judgeError(ErrorSource source) {
    const bool wasTooLarge = std::exchange(hasPassed_, true) && isErrorTooLarge();
    // No step can lower an error that rounding has caused, or tell how large it is.
    const bool isFinal = system_.current().excess == 0;
    if (!isFinal || wasTooLarge) {
      if (const auto error = estimator_(isFinal ? ErrorSource::Residual : source))
        error_ = std::max<double>(*error, kEpsilon<SC>);
    }
    if (!isFinal && error_) magnification_ = std::max(magnification_, *error_ / relativeResidual());
    if (isFinal || !isErrorTooLarge()) return close();
    if (!wasTooLarge)
      lastGain_.trueNorm = bestAtStart_ = HUGE_VAL;  // They were of another measure.
  }

  // The huge solution of a singular system has nothing but rounding errors in its residual, too.
  bool isAccurateDespiteRounding(const ResidualReading& reading) {
    constexpr double kTwoDigits = 1e-2;
    if (test_->isRefusedByUser()) return false;
    const std::optional<double> error = estimator_(ErrorSource::ResidualAndRhs);
    const bool isAccurate =
        (reading.passesInBetterUnits(threshold()) && error.value_or(0) < kTwoDigits) ||
        (error && *error <= kToleranceSlack * threshold() / system_.rhsNorm());
    if (isAccurate) error_ = error;
    return isAccurate;
  }

  // What must still fall, in units in which threshold() passes.
  double shortfallOf(const ResidualReading& reading) const {
    if (boundsBackwardError() && reading.backward != HUGE_VAL)
      return reading.backward * explicitScale_;
    if (!isSmall(reading.excess)) return reading.excess;
    return hasPassed_ && isErrorTooLarge() ? threshold() * *error_ / largestError() : reading.plain;
  }

  void accept() {
    system_.keepCandidate();
    close();
  }

  bool passesImplicitly(double norm) const {
    return norm <= tolerance() * test_->scale() && !test_->isRefusedByUser();
  }

  void aimAtTrueResidual(double residualNorm) {
    const double gain = kAim * threshold() / shortfallOf(system_.current());
    test_->setTolerance(gain * residualNorm / test_->scale());
  }

  TrueSystem<SC, MV, OP>& system_;
  const RecyclingOptions& options_;
  ErrorEstimator estimator_;
  Teuchos::RCP<StatusTestSideResNorm<SC, MV, OP>> test_;
  State state_ = State::Absent;
  double explicitScale_ = 0;
  double bestAtStart_ = 0;
  Norms lastGain_;  // At the start of the run, or when the true residual last improved.
  double leastAtStart_ = HUGE_VAL;           // Preconditioned, over all runs.
  double roundingErrorsAtStart_ = HUGE_VAL;  // The run's first residual, if it had nothing else.
  std::optional<double> error_;
  double magnification_ = 0;  // The largest ratio of an estimated error to its residual.
  int fruitlessRuns_ = 0;
  bool hasPassed_ = false;  // The true residual has.
  bool hasOtherNorm_ = false;
  bool needsRestart_ = false;
  bool hasPassedImplicitly_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_SIDE_PROGRESS_HPP
