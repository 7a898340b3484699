/// \file
/// \brief Judges one system by its true residual.
#ifndef BELOS_SIDE_PROGRESS_HPP
#define BELOS_SIDE_PROGRESS_HPP

#include <algorithm>
#include <cmath>

#include "BelosRecyclingOptions.hpp"
#include "BelosStatusTestSideResNorm.hpp"
#include "BelosTrueSystem.hpp"

namespace Belos::Details {

/// \brief Says when a system is solved, when to iterate on, and when iterating cannot help.
///
/// The iteration sees only preconditioned residuals. Each look at the true one measures their
/// ratio, from which follows the preconditioned residual at which to look next.
template <class SC, class MV, class OP>
class SideProgress {
 public:
  enum class State { Absent, Open, Converged, Stalled };

  SideProgress(SystemSide side, TrueSystem<SC, MV, OP>& system, const RecyclingOptions& options)
      : system_(system),
        options_(options),
        test_(Teuchos::rcp(new StatusTestSideResNorm<SC, MV, OP>(side))) {}

  State state() const { return state_; }
  bool isOpen() const { return state_ == State::Open; }
  const Teuchos::RCP<StatusTestSideResNorm<SC, MV, OP>>& test() const { return test_; }

  /// \brief The scaled true residual of the user's solution.
  double achieved() const {
    if (state_ == State::Absent || system_.bestNorm() == 0) return 0;
    return system_.bestNorm() / explicitScale_;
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
  void judgeGuess() {
    fixExplicitScale(0);
    if (system_.bestNorm() == 0 || (options_.explicitTest && passesExplicitly())) close();
  }

  /// \brief Judges the guess from the preconditioned norms of b and of the residual.
  void setScales(double rhsNorm, double residualNorm) {
    fixExplicitScale(residualNorm);
    const double scale = scaleFor(options_.implicitScaling, rhsNorm, residualNorm, residualNorm);
    test_->defineScaleForm(UserProvided, TwoNorm, scale > 0 ? scale : 1);
    test_->setTolerance(options_.tolerance);
    test_->setRestingValue(residualNorm / test_->scale());
    if (options_.explicitTest ? passesExplicitly() : passesImplicitly(residualNorm)) close();
  }

  /// \brief May find that the system has stalled.
  /// \param residualNorm The preconditioned residual that the run starts from.
  void startRun(double residualNorm) {
    // Where the two norms weigh the rows differently, the true residual can lag by many digits.
    const bool hasImproved =
        system_.bestNorm() < 0.5 * bestAtStart_ || residualNorm < 0.1 * leastAtStart_;
    fruitlessRuns_ = hasImproved ? 0 : fruitlessRuns_ + (needsRestart_ ? 1 : 0);
    if (fruitlessRuns_ == 2) state_ = State::Stalled;
    leastAtStart_ = std::min(leastAtStart_, residualNorm);
    bestAtStart_ = system_.bestNorm();
    anchor_ = {system_.residualNorm(), residualNorm};
    needsRestart_ = false;
    if (options_.explicitTest && residualNorm <= test_->getTolerance() * test_->scale()) {
      aimAtTrueResidual(residualNorm);
    }
  }

  /// \brief Tries the system's candidate, whose recursive residual norm is `residualNorm`.
  void judgeCandidate(double residualNorm, double noiseLevel, IterationFault fault) {
    const bool isFinal = !options_.explicitTest && passesImplicitly(residualNorm);
    system_.tryCandidate(isFinal);
    if (isFinal || (options_.explicitTest && passesExplicitly())) return close();

    // Once the true residual stops following the recursive one, only a restart reconnects them.
    if (system_.residualNorm() < 0.5 * anchor_.trueNorm) {
      anchor_ = {system_.residualNorm(), residualNorm};
    }
    isChasing_ = isChasing_ || passesImplicitly(residualNorm);
    // After a divergence the noise covers everything, and the same start would diverge again.
    needsRestart_ = (residualNorm <= noiseLevel && fault != IterationFault::Diverged) ||
                    residualNorm < 0.01 * anchor_.recursiveNorm ||
                    (fault == IterationFault::Stalled && isChasing_);
    if (options_.explicitTest && residualNorm <= test_->getTolerance() * test_->scale()) {
      aimAtTrueResidual(residualNorm);
    }
  }

  /// \brief The powers of ten between the residual that the run starts from and its goal.
  double decadesToGo() const {
    return isOpen() ? std::log10(anchor_.recursiveNorm / (test_->getTolerance() * test_->scale()))
                    : -HUGE_VAL;
  }

  /// \brief Whether the recurrences of this run have lost touch with the true residual.
  bool needsRestart() const { return isOpen() && needsRestart_; }
  /// \brief Whether the system has stalled before its residual was even half of b. That takes a
  /// singular matrix or a failed preconditioner, and is not the fault of rounding.
  bool isStalledFarOff() const {
    return state_ == State::Stalled && 2 * system_.bestNorm() > system_.rhsNorm();
  }
  /// \brief Whether the last run brought nothing. After one more such run, the system has stalled.
  bool isOnLastTry() const { return isOpen() && fruitlessRuns_ > 0; }
  /// \brief Whether the preconditioned residual has passed, and only the true one is missing.
  bool isChasing() const { return isOpen() && isChasing_; }

 private:
  struct Anchor {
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

  bool passesExplicitly() const { return achieved() <= options_.tolerance; }
  bool passesImplicitly(double norm) const { return norm <= options_.tolerance * test_->scale(); }

  void close() {
    state_ = State::Converged;
    if (test_->history().empty()) test_->setRestingValue(achieved());
  }

  // The margin keeps a wandering ratio from costing many looks.
  void aimAtTrueResidual(double residualNorm) {
    const double missing = options_.tolerance * explicitScale_ / system_.residualNorm();
    test_->setTolerance(0.7 * missing * residualNorm / test_->scale());
  }

  TrueSystem<SC, MV, OP>& system_;
  const RecyclingOptions& options_;
  Teuchos::RCP<StatusTestSideResNorm<SC, MV, OP>> test_;
  State state_ = State::Absent;
  double explicitScale_ = 0;
  double bestAtStart_ = 0;
  Anchor anchor_;
  double leastAtStart_ = HUGE_VAL;  // Preconditioned, over all runs.
  int fruitlessRuns_ = 0;
  bool needsRestart_ = false;
  bool isChasing_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_SIDE_PROGRESS_HPP
