/// \file
/// \brief Judges one system by its true residual.
#ifndef BELOS_SIDE_PROGRESS_HPP
#define BELOS_SIDE_PROGRESS_HPP

#include <algorithm>
#include <cmath>
#include <vector>

#include "BelosStatusTestSideResNorm.hpp"
#include "control/BelosTrueSystem.hpp"
#include "parameters/BelosRecyclingOptions.hpp"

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
    return (state_ == State::Converged ? system_.bestPlainNorm() : system_.bestNorm()) /
           explicitScale_;
  }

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
    test_->setIdleValue(residualNorm / test_->scale());
    if (options_.explicitTest ? passesExplicitly() : passesImplicitly(residualNorm)) close();
  }

  /// \brief May find that the system has stalled.
  /// \param residualNorm The preconditioned residual that the run starts from.
  void startRun(double residualNorm) {
    // Where the two norms weigh the rows differently, the true residual can lag by many digits.
    const bool hasImproved = system_.bestNorm() < kGain * bestAtStart_ ||
                             residualNorm < kPreconditionedGain * leastAtStart_;
    fruitlessRuns_ = hasImproved ? 0 : fruitlessRuns_ + (needsRestart_ ? 1 : 0);
    if (fruitlessRuns_ == kMostFruitlessRuns) state_ = State::Stalled;
    leastAtStart_ = std::min(leastAtStart_, residualNorm);
    bestAtStart_ = system_.bestNorm();
    lastGain_ = {system_.residualNorm(), residualNorm};
    needsRestart_ = false;
    if (options_.explicitTest && residualNorm <= goal()) {
      aimAtTrueResidual(residualNorm);
    }
  }

  /// \brief Tries the system's candidate, whose recursive residual norm is `residualNorm`.
  void judgeCandidate(double residualNorm, double noiseLevel, IterationFault fault) {
    const bool isFinal =
        test_->isAcceptedByUser() || (!options_.explicitTest && passesImplicitly(residualNorm));
    system_.tryCandidate(isFinal);
    if (isFinal || (options_.explicitTest && passesExplicitly())) return close();

    // Once the true residual stops following the recursive one, only a restart helps.
    if (system_.residualNorm() < kGain * lastGain_.trueNorm) {
      lastGain_ = {system_.residualNorm(), residualNorm};
    }
    hasPassedImplicitly_ = hasPassedImplicitly_ || passesImplicitly(residualNorm);
    // After a divergence the noise covers everything, and the same start would diverge again.
    needsRestart_ = (residualNorm <= noiseLevel && fault != IterationFault::Diverged) ||
                    residualNorm < kGap * lastGain_.recursiveNorm ||
                    (fault == IterationFault::Stalled && hasPassedImplicitly_);
    if (options_.explicitTest && residualNorm <= goal()) {
      aimAtTrueResidual(residualNorm);
    }
  }

  /// \brief The powers of ten between the residual that the run starts from and its goal.
  double decadesToGo() const {
    return isOpen() ? std::log10(lastGain_.recursiveNorm / goal()) : -HUGE_VAL;
  }

  /// \brief Whether the recurrences of this run no longer follow the true residual.
  bool needsRestart() const { return isOpen() && needsRestart_; }
  /// \brief Whether the system has stalled before its residual was even half of b. That takes a
  /// singular matrix or a failed preconditioner, and is not the fault of rounding.
  bool isStalledFarOff() const {
    return state_ == State::Stalled && system_.bestNorm() > kGain * system_.rhsNorm();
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

  bool passesExplicitly() const {
    return achieved() <= options_.tolerance && !test_->isRefusedByUser();
  }
  bool passesImplicitly(double norm) const {
    return norm <= options_.tolerance * test_->scale() && !test_->isRefusedByUser();
  }

  void close() {
    state_ = State::Converged;
    if (test_->history().empty()) test_->setIdleValue(achieved());
  }

  void aimAtTrueResidual(double residualNorm) {
    const double missing = options_.tolerance * explicitScale_ / system_.residualNorm();
    test_->setTolerance(kAim * missing * residualNorm / test_->scale());
  }

  TrueSystem<SC, MV, OP>& system_;
  const RecyclingOptions& options_;
  Teuchos::RCP<StatusTestSideResNorm<SC, MV, OP>> test_;
  State state_ = State::Absent;
  double explicitScale_ = 0;
  double bestAtStart_ = 0;
  Norms lastGain_;  // At the start of the run, or when the true residual last improved.
  double leastAtStart_ = HUGE_VAL;  // Preconditioned, over all runs.
  int fruitlessRuns_ = 0;
  bool needsRestart_ = false;
  bool hasPassedImplicitly_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_SIDE_PROGRESS_HPP
