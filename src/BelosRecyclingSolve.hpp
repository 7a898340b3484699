/// \file
/// \brief One solve: runs of an iteration, and the recovery between them.
#ifndef BELOS_RECYCLING_SOLVE_HPP
#define BELOS_RECYCLING_SOLVE_HPP

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "BelosOutputManager.hpp"
#include "BelosProgressMonitor.hpp"
#include "BelosRecoveryLadder.hpp"
#include "BelosRecycler.hpp"
#include "BelosRecyclingStatistics.hpp"
#include "BelosRunStarter.hpp"
#include "BelosSideProgress.hpp"
#include "BelosStatusTestCombo.hpp"
#include "BelosStatusTestMaxIters.hpp"
#include "BelosStatusTestOutputFactory.hpp"
#include "BelosStatusTestWatchdog.hpp"

namespace Belos::Details {

/// \brief How a solve ended, with all that it takes to resume it.
struct SolveRecord {
  SolveStatistics statistics;
  BySide<double> explicitScales{};

  bool hasBegun() const { return !statistics.residualHistory.empty(); }
};

/// \brief Solves one pair of systems, and lives no longer than that.
///
/// A run is the recurrences from one start. Most solves are a single run.
template <class SC, class MV, class OP>
class RecyclingSolve {
 public:
  using Iter = RecyclingIteration<SC, MV, OP>;
  using Test = StatusTest<SC, MV, OP>;

  /// \brief What the manager lends.
  struct Context {
    const RecyclingOptions& options;
    const RecyclingTimers& timers;
    Teuchos::RCP<OutputManager<SC>> printer;
    Teuchos::RCP<Test> debugTest;
    const ProgressMonitor& monitor;
    std::string solverName;
    Recycler<SC, MV>& recycler;
    BySide<TrueSystem<SC, MV, OP>>& systems;
  };

  /// \brief How to solve.
  struct Method {
    PreconditionedPair<SC, MV>* pair = nullptr;
    RecyclePlan plan;
    Iter* iteration = nullptr;
    std::function<Iter*()> rescue;  ///< If set, may offer a sturdier iteration after a breakdown.
  };

  /// \param earlier What has been done on these systems so far, if anything.
  RecyclingSolve(const Context& context, SolveRecord earlier)
      : context_(context),
        earlier_(std::move(earlier)),
        recycler_(context.recycler),
        systems_(context.systems),
        progress_{{{PrimarySide, systems_[PrimarySide], context.options},
                   {DualSide, systems_[DualSide], context.options}}},
        statistics_(earlier_.statistics) {
    statistics_.restarts += earlier_.hasBegun() ? 1 : 0;
    makeStatusTests();
  }

  /// \param x,b Null on the dual side if there is no dual system.
  /// \param chooseMethod Called only if there is something to solve. It may use the iterations'
  ///        vectors, but not those of the systems.
  template <class ChooseMethod>
  SolveRecord solve(const OP& A, const BySide<MV*>& x, const BySide<const MV*>& b,
                    ChooseMethod&& chooseMethod) {
    try {
      if (attach(A, x, b)) {
        method_ = chooseMethod();
        statistics_.status = runUntilDone();
        if (statistics_.status != SolveStatus::Breakdown) learn();
      } else {
        statistics_.status = SolveStatus::Converged;
      }
      if (b[DualSide] != nullptr) {
        statistics_.bilinearForm = systems_[PrimarySide].bilinearForm(*b[DualSide], *x[DualSide]);
      }
    } catch (const NotFiniteError&) {
      statistics_.status = SolveStatus::NotFinite;
      salvage();
    }
    return {summary(), {progress_[0].explicitScale(), progress_[1].explicitScale()}};
  }

 private:
  using Progress = SideProgress<SC, MV, OP>;
  using Combo = StatusTestCombo<SC, MV, OP>;

  Iter& iteration() { return fallback_ ? *fallback_ : *method_.iteration; }
  bool isOpen(SystemSide side) const { return progress_[side].isOpen(); }
  bool isAnyOpen() const { return isOpen(PrimarySide) || isOpen(DualSide); }
  bool hasSpace() const { return recycler_.projector.rank() > 0; }

  void makeStatusTests() {
    const RecyclingOptions& options = context_.options;
    limit_ = Teuchos::rcp(new StatusTestMaxIters<SC, MV, OP>(std::max(options.maxIterations, 1)));
    residuals_ = Teuchos::rcp(new Combo(Combo::AND, progress_[0].test(), progress_[1].test()));
    // The User style dereferences this map, whose default is null.
    const auto taggedTests = Teuchos::rcp(new std::map<std::string, Teuchos::RCP<Test>>);
    const auto output =
        StatusTestOutputFactory<SC, MV, OP>(options.outputStyle, taggedTests)
            .create(context_.printer, Teuchos::rcp(new Combo(Combo::OR, limit_, residuals_)),
                    options.outputFrequency, Passed + Failed + Undefined);
    output->setSolverDesc(context_.solverName);
    // Knowing nothing better, a space may take about a third of the iteration limit, unless
    // that is so low that it says nothing about the problem.
    const double decadesWanted = std::clamp(-std::log10(options.tolerance), 1.0, 16.0);
    watchdog_ = Teuchos::rcp(new StatusTestWatchdog<SC, MV, OP>(
        recycler_.policy, std::max(options.maxIterations, 500) / (4 * decadesWanted),
        options.isShared() ? HUGE_VAL : options.maxIterations));
    stop_ = Teuchos::rcp(new Combo(Combo::OR, output, watchdog_));
    if (!context_.debugTest.is_null()) interruptions_.push_back(context_.debugTest);
    if (context_.monitor) {
      interruptions_.push_back(Teuchos::rcp(new StatusTestMonitor<SC, MV, OP>(
          context_.monitor, {progress_[0].test(), progress_[1].test()})));
    }
    for (const auto& test : interruptions_) {
      test->reset();
      stop_->addStatusTest(test);
    }
  }

  // Returns whether anything is left to solve.
  bool attach(const OP& A, const BySide<MV*>& x, const BySide<const MV*>& b) {
    const Teuchos::TimeMonitor monitor(*context_.timers.trueResiduals);
    recycler_.projector.deactivate();
    recycler_.builder->next().clear();
    bool isFinite = true;
    for (const SystemSide side : kBothSides) {
      if (b[side] == nullptr) continue;
      progress_[side].open(earlier_.explicitScales[side]);
      try {
        systems_[side].attach(A, *x[side], *b[side]);
        progress_[side].judgeGuess();
      } catch (const NotFiniteError&) {
        isFinite = false;  // The other side still gets its residual reported.
      }
    }
    if (!isFinite) throw NotFiniteError();
    return isAnyOpen();
  }

  SolveStatus runUntilDone() {
    iteration().allocate(systems_[PrimarySide].residual());
    iteration().resetNumIters(statistics_.iterations);
    RunStarter<SC, MV, OP> starter(*method_.pair, systems_, progress_, context_.timers);
    starter.precondition(iteration(), true);
    if (!isAnyOpen()) return SolveStatus::Converged;
    if (context_.options.maxIterations <= statistics_.iterations)
      return SolveStatus::IterationLimit;
    prepareRecycling();

    for (unsigned seed = 0;; ++seed, ++statistics_.restarts) {
      const Remedy remedy =
          starter.pair(iteration(), ladder_.remedy(isOpen(PrimarySide) && isOpen(DualSide)), seed);
      if (fallback_) method_.iteration->continueCountsOf(*fallback_);
      fallback_ = fallbackFor(remedy, *method_.iteration);
      run(starter.solving(), remedy);
      if (const auto end = recover(remedy)) return *end;

      starter.precondition(iteration(), false);
      if (!isAnyOpen()) return finalStatus();
      // A nearly singular projection looks just like stagnation.
      if (progress_[PrimarySide].isOnLastTry() || progress_[DualSide].isOnLastTry()) {
        recycler_.projector.deactivate();
      }
    }
  }

  SolveStatus finalStatus() const {
    if (progress_[PrimarySide].isStalledFarOff() || progress_[DualSide].isStalledFarOff()) {
      return SolveStatus::Breakdown;
    }
    const bool isStalled = progress_[PrimarySide].state() == Progress::State::Stalled ||
                           progress_[DualSide].state() == Progress::State::Stalled;
    return isStalled ? SolveStatus::Stagnation : SolveStatus::Converged;
  }

  void prepareRecycling() {
    BySide<MV*> residuals{}, updates{};
    for (const SystemSide side : kBothSides) {
      if (!isOpen(side) || !method_.plan.useSolutions) continue;
      residuals[side] = &iteration().residual(side);
      updates[side] = &iteration().update(side);
      statistics_.recycledSolutions =
          std::max(statistics_.recycledSolutions, recycler_.solutions.size(side));
    }
    double decades =
        std::max(progress_[PrimarySide].decadesToGo(), progress_[DualSide].decadesToGo());
    if (statistics_.recycledSolutions > 0) {
      const Teuchos::TimeMonitor monitor(*context_.timers.solutions);
      const double reduction =
          recycler_.solutions.improveGuesses(*method_.pair, residuals, updates);
      recycler_.policy.noteSolutions(reduction);
      decades += std::log10(reduction);
    }
    if (method_.plan.useSpace && recycler_.policy.isTooShort(context_.options, decades)) {
      method_.plan.buildSpace = false;
      noteDimension(recycler_.projector.size());
    } else if (method_.plan.useSpace) {
      const Teuchos::TimeMonitor monitor(*context_.timers.spaceSetup);
      auto& idle = systems_[PrimarySide];
      if (!recycler_.activateSpace(*method_.pair, context_.options, iteration().solvesDualSystem(),
                                   idle.update(), idle.candidate())) {
        dropSpace();
      }
      noteDimension(recycler_.projector.rank());
    }
  }

  void noteDimension(int dimension) {
    if (!earlier_.hasBegun()) statistics_.recycleDimension = dimension;
  }

  // Iterates until the true residuals pass or the recurrences must restart.
  void run(const BySide<bool>& solving, Remedy remedy) {
    // The first run that yields a space has the say; later ones are short or troubled.
    const bool builds =
        method_.plan.buildSpace && !fallback_ && recycler_.builder->next().size() == 0;
    if (builds) {
      recycler_.builder->begin(recycler_.projector, context_.options, *recycler_.layout,
                               recycler_.scratch);
    }
    solving_ = solving;
    iteration().setStatusTest(stop_);
    iteration().setTimers(context_.timers);
    iteration().setIterationLimit(context_.options.maxIterations);
    watchdog_->startRun(iteration().getNumIters(), hasSpace());
    iteration().initialize(
        {method_.pair, &recycler_.projector, builds ? recycler_.builder.get() : nullptr, solving});
    do {
      iteration().setPatience(patience(remedy));
      for (const SystemSide side : kBothSides) {
        const auto& test = *progress_[side].test();
        iteration().setGoal(side, test.getTolerance() * test.scale());
      }
      isIterating_ = true;
      iteration().iterate();
      isIterating_ = false;
      judgeBestUpdates();
    } while (canContinueRun());

    if (builds && !isSpaceToBlame()) {
      timed(context_.timers.spaceUpdate, [&] { recycler_.builder->finish(); });
    }
  }

  // The steps in which a run must halve its residuals.
  int patience(Remedy remedy) {
    if (remedy == Remedy::BriefFallback) return 5;
    const bool isChasing = std::all_of(kBothSides.begin(), kBothSides.end(), [&](SystemSide side) {
      return !solving_[side] || !isOpen(side) || progress_[side].isChasing();
    });
    if (!isChasing) return std::numeric_limits<int>::max();
    if (chasingFrom_ == 0) chasingFrom_ = iteration().getNumIters();
    return chasingFrom_ + 50;
  }

  void judgeBestUpdates() {
    const Teuchos::TimeMonitor monitor(*context_.timers.trueResiduals);
    VectorPass<SC, MV> pass;
    typename PreconditionedPair<SC, MV>::Arguments arguments;
    for (const SystemSide side : kBothSides) {
      if (!iteration().isSolving(side)) continue;
      iteration().formBestUpdate(side, pass, systems_[side].update());
      arguments[side] = {&systems_[side].update(), &systems_[side].candidate()};
    }
    pass.run();
    method_.pair->recover(arguments);
    for (const SystemSide side : kBothSides) {
      if (!iteration().isSolving(side)) continue;
      progress_[side].judgeCandidate(iteration().bestResidualNorm(side),
                                     iteration().noiseLevel(side), iteration().fault());
      hasUpdate_[side] = true;
      if (!isOpen(side)) iteration().stopSolving(side);
    }
  }

  bool isRunSolved() {
    return !iteration().isSolving(PrimarySide) && !iteration().isSolving(DualSide);
  }
  bool isStopped() const {
    return std::any_of(interruptions_.begin(), interruptions_.end(),
                       [](const auto& test) { return test->getStatus() == Passed; });
  }
  bool needsRestart(SystemSide side) const {
    return solving_[side] && progress_[side].needsRestart();
  }

  bool canContinueRun() {
    return !isRunSolved() && iteration().fault() == IterationFault::None &&
           limit_->getStatus() != Passed && watchdog_->getStatus() != Passed && !isStopped() &&
           !needsRestart(PrimarySide) && !needsRestart(DualSide);
  }

  bool isSpaceToBlame() {
    const IterationFault fault = iteration().fault();
    return hasSpace() && !isRunSolved() &&
           (watchdog_->getStatus() == Passed || fault == IterationFault::Diverged ||
            fault == IterationFault::PivotBreakdown);
  }

  // Decides what follows a run: the end of the solve, or nothing for another run.
  std::optional<SolveStatus> recover(Remedy remedy) {
    if (isRunSolved()) {
      ladder_.forgive();
      if (hasSpace()) {
        recycler_.policy.noteRecycledRun(watchdog_->curve(), recycler_.projector.rank(),
                                         method_.pair->costInVectors());
      } else if (!fallback_) {
        recycler_.policy.notePlainRun(watchdog_->curve());
      }
    } else if (isStopped()) {
      return SolveStatus::Stopped;
    } else if (isSpaceToBlame()) {
      blameSpace();
    } else if (!needsRestart(PrimarySide) && !needsRestart(DualSide) &&
               limit_->getStatus() != Passed && !climbLadder(remedy)) {
      return SolveStatus::Breakdown;
    }
    if (!isAnyOpen()) return finalStatus();
    if (limit_->getStatus() == Passed) return SolveStatus::IterationLimit;
    return std::nullopt;
  }

  bool climbLadder(Remedy remedy) {
    bool madeProgress = watchdog_->curve().work() > 0 && watchdog_->curve().decades() > 0.3;
    for (const SystemSide side : kBothSides) {
      madeProgress = madeProgress || (solving_[side] && !isOpen(side));
    }
    // A side that finished in one step is no breakdown.
    if (iteration().fault() == IterationFault::Exhausted && madeProgress) return true;
    // The remedies are other shadows.
    if (!iteration().needsShadow()) return madeProgress;
    context_.printer->stream(Warnings)
        << "Belos::" << context_.solverName << ": restarting after a breakdown in iteration "
        << iteration().getNumIters() << ".\n";
    if (!madeProgress && remedy >= Remedy::OwnShadow && hasSpace()) blameSpace();
    if (!madeProgress && switchToRescue()) return true;
    return ladder_.climb(remedy, iteration().fault(), madeProgress, iteration().solvesDualSystem());
  }

  bool switchToRescue() {
    Iter* rescue = method_.rescue ? std::exchange(method_.rescue, nullptr)() : nullptr;
    if (rescue == nullptr) return false;
    rescue->allocate(systems_[PrimarySide].residual());
    rescue->continueCountsOf(iteration());
    method_.iteration = rescue;
    return true;
  }

  void blameSpace() {
    recycler_.policy.noteHarm();
    dropSpace();
  }

  void dropSpace() {
    context_.printer->stream(Warnings)
        << "Belos::" << context_.solverName << ": going on without the recycle space after "
        << iteration().getNumIters() << " iterations.\n";
    statistics_.spaceDropped = true;
    recycler_.builder->next().clear();
    // A frozen space cannot be replaced, so it is kept for the next solve.
    if (context_.options.updateFrequency > 0) {
      recycler_.projector.clear();
      method_.plan.buildSpace = context_.options.isShared() || iteration().solvesDualSystem();
    }
    recycler_.projector.deactivate();
  }

  void learn() {
    statistics_.spaceUpdated = recycler_.adoptNextSpace();
    const Teuchos::TimeMonitor monitor(*context_.timers.solutions);
    for (const SystemSide side : kBothSides) {
      if (!hasUpdate_[side] || progress_[side].state() != Progress::State::Converged ||
          !method_.plan.keepSolution) {
        continue;
      }
      recycler_.solutions.remember(side, systems_[side].update(), context_.options.solutionsKept(),
                                   context_.options.tolerance);
    }
  }

  // The iterates from before a NaN are sound. They count if the operator still works.
  void salvage() {
    try {
      if (isIterating_) judgeBestUpdates();
    } catch (const NotFiniteError&) {
      // The user's vectors keep the last solutions that could be measured.
    }
  }

  SolveStatistics summary() {
    if (method_.iteration != nullptr) {
      statistics_.iterations = std::max(statistics_.iterations, iteration().getNumIters());
      statistics_.compositeSteps += iteration().getNumCompositeSteps();
    }
    statistics_.residual = progress_[PrimarySide].achieved();
    statistics_.dualResidual = progress_[DualSide].achieved();
    statistics_.residualHistory = historyOf(PrimarySide, statistics_.residualHistory);
    statistics_.dualResidualHistory = historyOf(DualSide, statistics_.dualResidualHistory);
    statistics_.ritzValues = recycler_.projector.ritzValues();
    return statistics_;
  }

  std::vector<double> historyOf(SystemSide side, const std::vector<double>& earlier) const {
    if (progress_[side].state() == Progress::State::Absent) return {};
    std::vector<double> history = progress_[side].test()->history();
    if (history.empty())
      history.assign(std::max<std::size_t>(earlier.size(), 1), progress_[side].achieved());
    if (!earlier.empty()) std::copy(earlier.begin(), earlier.end() - 1, history.begin());
    return history;
  }

  Context context_;
  SolveRecord earlier_;
  Recycler<SC, MV>& recycler_;
  BySide<TrueSystem<SC, MV, OP>>& systems_;
  BySide<Progress> progress_;
  Teuchos::RCP<StatusTestMaxIters<SC, MV, OP>> limit_;
  Teuchos::RCP<StatusTestWatchdog<SC, MV, OP>> watchdog_;
  Teuchos::RCP<Combo> residuals_, stop_;
  std::vector<Teuchos::RCP<Test>> interruptions_;
  Method method_;
  RecoveryLadder ladder_;
  std::unique_ptr<Iter> fallback_;  // Stands in for the method's iteration during one run.
  int chasingFrom_ = 0;  // The iteration at which the preconditioned residuals first passed.
  BySide<bool> solving_{}, hasUpdate_{};
  bool isIterating_ = false;
  SolveStatistics statistics_;
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLING_SOLVE_HPP
