/// \file
/// \brief One solve: runs of an iteration, and the recovery between them.
#ifndef BELOS_RECYCLING_SOLVE_HPP
#define BELOS_RECYCLING_SOLVE_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "BelosSequenceState.hpp"
#include "control/BelosFormTest.hpp"
#include "control/BelosIterationSet.hpp"
#include "control/BelosRecoveryLadder.hpp"
#include "control/BelosRunStarter.hpp"
#include "control/BelosSideProgress.hpp"
#include "control/BelosStoppingTests.hpp"
#include "control/BelosWorkingOperators.hpp"

namespace Belos::Details {

/// \brief How a solve ended, with all that it takes to resume it.
struct SolveRecord {
  SolveStatistics statistics;
  BySide<double> explicitScales{};
  BySide<std::optional<std::vector<double>>> references{};  ///< See TrueSystem::reference().
  bool isFromGroup = false;  ///< A group has iterated until the error was small.

  bool hasBegun() const { return !statistics.residualHistory.empty(); }
};

/// \brief Solves one pair of systems, and lives no longer than that.
///
/// A run is the recurrences from one start. Most solves are a single run. solve() reads from top to
/// bottom: attach(), then run() and recover() in turn, then the Recycler learns.
template <class SC, class MV, class OP>
class RecyclingSolve {
 public:
  using Iter = RecyclingIteration<SC, MV, OP>;

  /// \brief The manager's objects that a solve works with.
  struct Context {
    const RecyclingOptions& options;
    const RecyclingTimers& timers;
    Teuchos::RCP<OutputManager<SC>> printer;
    const Observers<SC, MV, OP>& observers;
    std::string solverName;
    IterationSet<SC, MV, OP>& iterations;
    BySide<TrueSystem<SC, MV, OP>>& systems;
    const ProblemOperators<SC, MV, OP>& operators;
    PreconditionedPair<SC, MV>& matrix;  ///< Without preconditioners.
    Experience<SC, MV, OP>& experience;
    bool isApproximated;  ///< The preconditioner is that of another matrix, and so no near inverse.
    double applyCost;     ///< Of A with the preconditioners, in passes over a vector.
  };

  /// \param inverse If not null, the solve refines with it, and `pair` has no preconditioners.
  /// \param earlier What has been done on these systems so far, if anything.
  RecyclingSolve(const Context& context, Recycler<SC, MV>& recycler,
                 PreconditionedPair<SC, MV>& pair, NearInverse<MV>* inverse, SolveRecord earlier)
      : context_(context),
        recycler_(recycler),
        earlier_(std::move(earlier)),
        systems_(context.systems),
        progress_{{progressOf(PrimarySide), progressOf(DualSide)}},
        operators_(pair, inverse, context.experience.nullSpace, systems_, progress_),
        tests_(context.options, {progress_[PrimarySide].test(), progress_[DualSide].test()},
               recycler, context.observers, context.printer, context.solverName),
        statistics_(earlier_.statistics) {}

  /// \param x,b Null on the dual side if there is no dual system.
  SolveRecord solve(const BySide<MV*>& x, const BySide<const MV*>& b) {
    try {
      statistics_.status = SolveStatus::Converged;
      if (attach(x, b)) {
        begin();
        statistics_.status = settled(runUntilDone());
        if (statistics_.status != SolveStatus::Breakdown) learn();
      }
      if (b[DualSide] != nullptr) {
        statistics_.bilinearForm = systems_[PrimarySide].bilinearForm(*b[DualSide], *x[DualSide]);
      }
    } catch (const NotFiniteError&) {
      statistics_.status = SolveStatus::NotFinite;
      keepSoundIterates();
    }
    return {summary(),
            {progress_[PrimarySide].explicitScale(), progress_[DualSide].explicitScale()},
            {systems_[PrimarySide].reference(), systems_[DualSide].reference()}};
  }

 private:
  using Progress = SideProgress<SC, MV, OP>;

  // The normal equations converge at once or very slowly, and these steps tell which.
  static constexpr int kBriefStallLimit = 5;
  // Once only the true residuals are missing, halving them takes far less than the whole solve
  // before, and this many steps more.
  static constexpr int kStallLimitMargin = 50;
  // What it costs to find that exact factors have no null space.
  static constexpr int kStepsOfNullSearch = 3;
  // A run that has halved its residuals was not in vain, however it ended.
  static constexpr double kDecadesOfProgress = 0.3;

  Iter& iteration() { return fallback_ ? *fallback_ : *usual_; }
  const MV& layout() { return systems_[PrimarySide].residual(); }
  bool isOpen(SystemSide side) const { return progress_[side].isOpen(); }
  bool isAnyOpen() const { return isOpen(PrimarySide) || isOpen(DualSide); }

  Progress progressOf(SystemSide side) {
    return {side, systems_[side], context_.options,
            [this, side](ErrorSource source) { return estimateError(side, source); }};
  }

  std::optional<double> estimateError(SystemSide side, ErrorSource source) {
    auto& system = systems_[side];
    MV& change = system.scratch();
    // The error falls about as the residual does, if that has fallen far enough to show how.
    constexpr double kLeastFall = 0.5;
    const double reduction =
        source == ErrorSource::Progress ? iteration().subtractMilestone(side, system.update()) : 1;
    if (reduction < kLeastFall) {
      typename PreconditionedPair<SC, MV>::Arguments arguments;
      arguments[side] = {&system.update(), &change};
      operators_.pair().recover(arguments);
      return reduction / (1 - reduction) * system.relativeSizeOf(change);
    }
    if (operators_.inverse() == nullptr || (usual_ == nullptr && earlier_.isFromGroup))
      return std::nullopt;
    const auto sizeOfInverseOf = [&](const MV& vector) {
      operators_.applyInverse(side, vector, change);
      return system.relativeSizeOf(change);
    };
    const double error = sizeOfInverseOf(system.residual());
    if (source != ErrorSource::ResidualAndRhs) return error;
    return error / std::min(sizeOfInverseOf(system.scaledRhs()), 1.0);
  }

  // Returns whether anything is left to solve.
  bool attach(const BySide<MV*>& x, const BySide<const MV*>& b) {
    const Teuchos::TimeMonitor monitor(*context_.timers.trueResiduals);
    bool isFinite = true;
    for (const SystemSide side : kBothSides) {
      if (b[side] == nullptr) continue;
      progress_[side].open(earlier_.explicitScales[side]);
      try {
        systems_[side].attach(*x[side], *b[side], earlier_.references[side], earlier_.hasBegun());
        progress_[side].judgeGuess(earlier_.hasBegun(), earlier_.statistics.estimatedError);
      } catch (const NotFiniteError&) {
        isFinite = false;  // The other side still gets its residual reported.
      }
    }
    if (!isFinite) throw NotFiniteError();
    if (b[DualSide] != nullptr && systems_[DualSide].rhsNorm() > 0 && !isOpen(DualSide))
      context_.iterations.requireAdjoints(layout());
    return isAnyOpen();
  }

  void begin() {
    const bool hasDual = progress_[DualSide].state() != Progress::State::Absent;
    operators_.avoidKnownNullSpace();
    NearInverse<MV>* inverse = operators_.inverse();
    const bool mayUseSpace =
        inverse == nullptr && (operators_.pair().nearInverse() == nullptr ||
                               context_.isApproximated || !context_.options.isAdaptive());
    recycler_.beginSolve(context_.options, context_.timers, mayUseSpace);
    usual_ = inverse != nullptr
                 ? &context_.iterations.refinementWith(*inverse)
                 : &context_.iterations.first(recycler_.plansNewSpace(), hasDual, layout());
    if (context_.iterations.needsAdjoints() && inverse == nullptr && !usual_->solvesDualSystem())
      warn() << "an operator has no adjoint, so BiCGStab solves this system.\n";
    if (context_.options.convergenceTest == ConvergenceTest::BilinearForm && hasDual &&
        systems_[PrimarySide].rhsNorm() > 0 && systems_[DualSide].rhsNorm() > 0)
      form_.emplace(context_.options.tolerance, systems_, progress_);
    usual_->allocate(layout());
    usual_->resetNumIters(statistics_.iterations);
    if (earlier_.hasBegun()) noteRestart("the solve is resumed");
  }

  RunStarter<SC, MV, OP> starter() {
    return {operators_.pair(), systems_, progress_, context_.timers};
  }

  SolveStatus runUntilDone() {
    starter().precondition(iteration(), true);
    if (!isAnyOpen()) return SolveStatus::Converged;
    if (context_.options.maxIterations <= statistics_.iterations)
      return SolveStatus::IterationLimit;
    if (!earlier_.hasBegun()) predict();
    if (!isAnyOpen()) return SolveStatus::Converged;
    activateSpace();

    for (unsigned seed = 0;; ++seed) {
      RunStarter<SC, MV, OP> start = starter();
      const Remedy remedy =
          start.pair(iteration(), ladder_.remedy(isOpen(PrimarySide) && isOpen(DualSide)), seed);
      if (fallback_) usual_->continueCountsOf(*fallback_);
      fallback_ = fallbackFor(remedy, *usual_);
      run(start.solving(), remedy);
      const char* reason = reasonForRestart();
      if (const auto end = recover(remedy)) return *end;

      prepareInverseForRestart();
      starter().precondition(iteration(), false);
      if (!isAnyOpen()) return finalStatus();
      noteRestart(reason);
      if (progress_[PrimarySide].isOnLastTry() || progress_[DualSide].isOnLastTry())
        prepareLastTry();
    }
  }

  // A nearly singular projection and a blind shadow both look just like stagnation.
  void prepareLastTry() {
    recycler_.suspendSpace();
    if (iteration().fault() == IterationFault::Stalled) ladder_.noteStandstill();
  }

  void predict() {
    prediction_ = timed(context_.timers.solutions, [&] {
      return context_.experience.predictor.predict(context_.options, context_.matrix, systems_,
                                                   progress_);
    });
    statistics_.recycledSolutions = prediction_.numSolutions;
    if (!prediction_.leastGain[PrimarySide] && !prediction_.leastGain[DualSide]) return;
    starter().precondition(iteration(), false);
    for (const SystemSide side : kBothSides) {
      if (const auto gain = prediction_.leastGain[side]) progress_[side].requireGain(*gain);
    }
  }

  void activateSpace() {
    const double decades =
        std::max(progress_[PrimarySide].decadesToGo(), progress_[DualSide].decadesToGo());
    auto& idle = systems_[PrimarySide];
    if (!recycler_.activateSpace(operators_.pair(), decades, iteration().solvesDualSystem(),
                                 idle.update(), idle.candidate())) {
      warn() << "the recycle space is that of another operator, and is dropped.\n";
    }
  }

  // Iterates until the true residuals pass or the recurrences must restart.
  void run(const BySide<bool>& solving, Remedy remedy) {
    SpaceBuilder<SC, MV>* builder = fallback_ ? nullptr : recycler_.builderForRun(layout());
    solving_ = solving;
    firstIterationOfRun_ = iteration().getNumIters();
    iteration().setStatusTest(tests_.forRunFrom(iteration().getNumIters()));
    iteration().setTimers(context_.timers);
    for (const SystemSide side : kBothSides) iteration().setUnit(side, systems_[side].unit());
    iteration().setIterationLimit(context_.options.maxIterations);
    iteration().initialize({&operators_.pair(), &recycler_.projector(), builder, solving});
    do {
      iteration().setStallLimit(stallLimit(remedy));
      if (form_) form_->aim(iteration());
      for (const SystemSide side : kBothSides) iteration().setGoal(side, progress_[side].goal());
      isIterating_ = true;
      if (context_.observers.hasTests() && iteration().isSolving(PrimarySide)) {
        systems_[PrimarySide].showBaseDuring([&] { iterate(); });
      } else {
        iterate();
      }
      isIterating_ = false;
      if (form_) form_->restoreGoals();
      judgeBestUpdates();
      if (form_) form_->look(iteration());
    } while (canContinueRun());
    if (builder != nullptr && !isSpaceHarmful()) recycler_.finishBuilding();
  }

  void iterate() {
    do iteration().iterate();
    while (tests_.hasOnlyPaused());
  }

  // The steps in which a run must halve its residuals.
  int stallLimit(Remedy remedy) {
    if (remedy == Remedy::BriefFallback) return kBriefStallLimit;
    const bool lacksOnlyTrueResiduals =
        std::all_of(kBothSides.begin(), kBothSides.end(), [&](SystemSide side) {
          return !solving_[side] || !isOpen(side) || progress_[side].lacksOnlyTrueResidual();
        });
    if (!lacksOnlyTrueResiduals) return std::numeric_limits<int>::max();
    if (firstPassAt_ == 0) firstPassAt_ = iteration().getNumIters();
    return firstPassAt_ + kStallLimitMargin;
  }

  void judgeBestUpdates() {
    const Teuchos::TimeMonitor monitor(*context_.timers.trueResiduals);
    VectorPass<SC, MV> pass;
    typename PreconditionedPair<SC, MV>::Arguments arguments;
    for (const SystemSide side : kBothSides) {
      if (!iteration().isSolving(side)) continue;
      // That test has judged the current update, and no other.
      if (progress_[side].test()->hasPassedUserTest()) iteration().takeCurrentAsBest(side);
      iteration().formBestUpdate(side, pass, systems_[side].update());
      arguments[side] = {&systems_[side].update(), &systems_[side].candidate()};
    }
    pass.run();
    operators_.pair().recover(arguments);
    for (const SystemSide side : kBothSides) {
      if (iteration().isSolving(side))
        arguments[side] = systems_[side].gauge().argumentsFor(systems_[side].formCandidate());
    }
    const bool hasTerms = context_.matrix.applyWithTerms(arguments);
    for (const SystemSide side : kBothSides) {
      if (!iteration().isSolving(side)) continue;
      systems_[side].readCandidate(hasTerms);
      progress_[side].judgeCandidate(iteration().bestResidualNorm(side),
                                     iteration().noiseLevel(side), iteration().fault());
      hasUpdate_[side] = true;
      if (!isOpen(side)) iteration().stopSolving(side);
      if (needsBalancing(side)) progress_[side].requestRestart();
    }
  }

  // Refinement minimizes the residual, and so neglects the rows that its norm hides.
  bool needsBalancing(SystemSide side) const {
    return operators_.hasExactInverse() && !operators_.isBalanced() &&
           progress_[side].isUnbalanced();
  }

  void prepareInverseForRestart() {
    if (operators_.inverse() == nullptr) return;
    if (needsBalancing(PrimarySide) || needsBalancing(DualSide) || operators_.isBalanced())
      operators_.balanceRows();
    if (progress_[PrimarySide].isOnLastTry() || progress_[DualSide].isOnLastTry() ||
        iteration().getNumIters() - firstIterationOfRun_ > kStepsOfNullSearch)
      avoidNullSpace();
    context_.iterations.setInverse(*operators_.inverse());
  }

  bool avoidNullSpace() {
    if (!operators_.hasExactInverse() || !operators_.seekNullSpace()) return false;
    for (const SystemSide side : kBothSides) {
      if (!isOpen(side)) continue;
      operators_.removeNullPart(side);
      progress_[side].noteOtherNorm();
    }
    return true;
  }

  // The rounding errors of A z can exceed b, and then no multiple of z lowers the residual. Yet z
  // may be the solution, as in inverse iteration, or where the rows with a b are the small ones.
  void tryWholeCorrection(SystemSide side) {
    auto& system = systems_[side];
    const ResidualReading before = system.current();
    system.rebase();
    operators_.applyInverse(side, system.residual(), system.candidate());
    system.tryCandidate();
    if (!(system.current().excess < before.excess || system.current().balanced < before.balanced))
      return system.dropCandidate();
    keepIfOnlyRoundingSpoils(side);

    progress_[side].judgeReading(ErrorSource::Residual);
    if (isOpen(side) && system.current().plain > before.plain) operators_.balanceRows();
  }

  // Where no residual has gained anything, rounding may be all that spoils the last one.
  void keepIfOnlyRoundingSpoils(SystemSide side) {
    auto& system = systems_[side];
    if (2 * system.best().plain > system.rhsNorm() &&
        system.current().excess < system.best().excess)
      system.keepCandidate();
  }

  // After refinement has broken down. Returns whether another run is worth it.
  bool mendRefinement(bool madeProgress) {
    if (madeProgress) return true;
    if (std::exchange(hasTriedWholeCorrection_, true)) return avoidNullSpace();
    for (const SystemSide side : kBothSides) {
      if (isOpen(side)) tryWholeCorrection(side);
    }
    return true;
  }

  bool isRunSolved() {
    return !iteration().isSolving(PrimarySide) && !iteration().isSolving(DualSide);
  }

  // Whether a recursive residual no longer follows its true one.
  bool hasResidualGap() const {
    return std::any_of(kBothSides.begin(), kBothSides.end(), [&](SystemSide side) {
      return solving_[side] && progress_[side].needsRestart();
    });
  }

  bool canContinueRun() {
    return !isRunSolved() && iteration().fault() == IterationFault::None && !tests_.isAtLimit() &&
           !tests_.isSpaceLagging() && !tests_.isInterrupted() && !hasResidualGap();
  }

  bool isSpaceHarmful() {
    const IterationFault fault = iteration().fault();
    return recycler_.isSpaceActive() && !isRunSolved() &&
           (tests_.isSpaceLagging() || fault == IterationFault::Diverged ||
            fault == IterationFault::PivotBreakdown);
  }

  const char* reasonForRestart() {
    if (isRunSolved()) return "the other system is next";
    if (isSpaceHarmful()) return "the recycle space does harm, and is dropped";
    if (hasResidualGap()) return "the true residual no longer follows the recursive one";
    return iteration().fault() == IterationFault::Exhausted ? "the search space is used up"
                                                            : "a breakdown";
  }

  // Decides what follows a run: the end of the solve, or nothing for another run.
  std::optional<SolveStatus> recover(Remedy remedy) {
    if (isRunSolved()) {
      ladder_.resetFailures();
      if (recycler_.isSpaceActive() || !fallback_)
        recycler_.noteSolvedRun(tests_.curve(), operators_.pair());
    } else if (tests_.isInterrupted()) {
      return SolveStatus::Stopped;
    } else if (isSpaceHarmful()) {
      recycler_.dropHarmfulSpace(iteration().solvesDualSystem());
    } else if (!hasResidualGap() && !tests_.isAtLimit() && !chooseNextRemedy(remedy)) {
      return SolveStatus::Breakdown;
    }
    if (!isAnyOpen()) return finalStatus();
    if (tests_.isAtLimit()) return SolveStatus::IterationLimit;
    return std::nullopt;
  }

  // After a breakdown. Returns false if there is none.
  bool chooseNextRemedy(Remedy used) {
    bool madeProgress = tests_.curve().work() > 0 && tests_.curve().decades() > kDecadesOfProgress;
    for (const SystemSide side : kBothSides) {
      madeProgress = madeProgress || (solving_[side] && !isOpen(side));
    }
    if (operators_.hasExactInverse()) return mendRefinement(madeProgress);
    // A side that finished in one step is no breakdown.
    if (iteration().fault() == IterationFault::Exhausted && madeProgress) return true;
    // The remedies are other shadows.
    if (!iteration().needsShadow()) return madeProgress;
    if (!madeProgress && used >= Remedy::OwnShadow && recycler_.isSpaceActive()) {
      recycler_.dropHarmfulSpace(iteration().solvesDualSystem());
    }
    if (!madeProgress && switchToSturdierIteration()) return true;
    return ladder_.climb(used, iteration().fault(), madeProgress, iteration().solvesDualSystem());
  }

  bool switchToSturdierIteration() {
    if (std::exchange(hasSoughtSturdier_, true)) return false;
    Iter* sturdier = context_.iterations.sturdierThan(*usual_, layout());
    if (sturdier == nullptr) return false;
    sturdier->allocate(layout());
    sturdier->continueCountsOf(iteration());
    usual_ = sturdier;
    return true;
  }

  SolveStatus finalStatus() const {
    if (progress_[PrimarySide].isStalledFarOff() || progress_[DualSide].isStalledFarOff()) {
      return SolveStatus::Breakdown;
    }
    const bool isStalled = progress_[PrimarySide].state() == Progress::State::Stalled ||
                           progress_[DualSide].state() == Progress::State::Stalled;
    return isStalled ? SolveStatus::Stagnation : SolveStatus::Converged;
  }

  SolveStatus settled(SolveStatus status) {
    if (status == SolveStatus::Converged || status == SolveStatus::Stopped) return status;
    for (const SystemSide side : kBothSides) {
      progress_[side].settle();
      if (operators_.hasExactInverse() && (isOpen(side) || progress_[side].isStalledFarOff()))
        keepIfOnlyRoundingSpoils(side);
    }
    return isAnyOpen() ? status : finalStatus();
  }

  void learn() {
    recycler_.endSolve();
    const Teuchos::TimeMonitor monitor(*context_.timers.solutions);
    BySide<bool> isSolved{};
    for (const SystemSide side : kBothSides)
      isSolved[side] = hasUpdate_[side] && progress_[side].state() == Progress::State::Converged;
    context_.experience.predictor.learn(
        context_.options, prediction_, systems_, progress_, isSolved,
        {iteration().getNumIters(), context_.applyCost, context_.matrix.costInVectors()});
  }

  // The iterates from before a NaN are sound. They count if the operator still works.
  void keepSoundIterates() {
    try {
      if (isIterating_) judgeBestUpdates();
    } catch (const NotFiniteError&) {
      // The user's vectors keep the last solutions that could be measured.
    }
  }

  std::ostream& warn() const {
    return context_.printer->stream(Warnings) << "Belos::" << context_.solverName << ": ";
  }

  void noteRestart(const char* reason) {
    ++statistics_.restarts;
    warn() << "restarting after iteration " << iteration().getNumIters() << ": " << reason << ".\n";
  }

  SolveStatistics summary() {
    if (usual_ != nullptr) {
      statistics_.iterations = iteration().getNumIters();
      statistics_.compositeSteps += iteration().getNumCompositeSteps();
      recycler_.addTo(statistics_, earlier_.hasBegun());
    }
    statistics_.estimatedError.reset();
    statistics_.bilinearFormError = form_ ? form_->error() : std::nullopt;
    statistics_.isInaccurate = statistics_.isLimitedByRounding = false;
    for (const Progress& side : progress_) side.addTo(statistics_);
    statistics_.residual = progress_[PrimarySide].achieved();
    statistics_.dualResidual = progress_[DualSide].achieved();
    statistics_.residualHistory = progress_[PrimarySide].historyAfter(statistics_.residualHistory);
    statistics_.dualResidualHistory =
        progress_[DualSide].historyAfter(statistics_.dualResidualHistory);
    statistics_.ritzValues = recycler_.ritzValues();
    return statistics_;
  }

  Context context_;
  Recycler<SC, MV>& recycler_;
  SolveRecord earlier_;
  BySide<TrueSystem<SC, MV, OP>>& systems_;
  BySide<Progress> progress_;
  WorkingOperators<SC, MV, OP> operators_;
  StoppingTests<SC, MV, OP> tests_;
  SolveStatistics statistics_;
  typename Predictor<SC, MV, OP>::Prediction prediction_;
  RecoveryLadder ladder_;
  std::optional<FormTest<SC, MV, OP>> form_;
  Iter* usual_ = nullptr;
  std::unique_ptr<Iter> fallback_;  // Stands in for the usual iteration during one run.
  bool hasSoughtSturdier_ = false, hasTriedWholeCorrection_ = false;
  int firstIterationOfRun_ = 0;
  int firstPassAt_ = 0;  // The iteration at which the preconditioned residuals first passed.
  BySide<bool> solving_{}, hasUpdate_{};
  bool isIterating_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLING_SOLVE_HPP
