/// \file
/// \brief What the RBiCG and RBiCGStab solver managers have in common.
#ifndef BELOS_RECYCLING_SOL_MGR_HPP
#define BELOS_RECYCLING_SOL_MGR_HPP

#include <algorithm>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "BelosSolverManager.hpp"
#include "control/BelosProblemSolver.hpp"
#include "control/BelosSequenceLink.hpp"
#include "control/BelosWarnings.hpp"
#include "kernels/BelosMaskedTraps.hpp"

namespace Belos {

/// \brief Parameters, statistics, and the recycle space between solves.
///
/// A solver from Belos::SolverFactory can be cast to this class.
template <class SC, class MV, class OP>
class RecyclingSolMgr : public SolverManager<SC, MV, OP> {
 public:
  /// \brief The type of norms.
  using MagnitudeType = Details::Magnitude<SC>;

  /// \brief Solves the right-hand sides in turn, each recycling from the last, or in groups where
  /// "Solve Columns Together" allows that.
  ///
  /// Whatever the outcome, the problem's solutions are the best that were found.
  /// \return Converged if all true residuals pass, or only rounding keeps them from it; see
  ///         caveatOf(). Otherwise getStatus() and getResult() say why not.
  /// \throws LinearProblemError if the problem is not set, or its parts do not fit each other.
  /// \throws AdjointError if an adjoint that is needed is missing or wrong.
  ReturnType solve() override {
    forgetSystems();
    return resume();
  }

  /// \brief Goes on with what the last solve() left unsolved, as after a change of preconditioner.
  ///
  /// The problem must have the same systems. They keep their scales, and one "Maximum Iterations"
  /// and one record of statistics cover both calls.
  ReturnType resume() {
    if (problem_.is_null() || !problem_->isProblemSet()) {
      throw LinearProblemError(prefix() +
                               ": the problem is not set; call setProblem() on the "
                               "manager and on the problem.");
    }
    solveProblem();
    return getStatus() == SolveStatus::Converged ? Converged : Unconverged;
  }

  /// \brief Why the last solve() ended: Converged, or the reason of its first failure.
  SolveStatus getStatus() const {
    for (const SolveStatistics& column : statistics_) {
      if (column.status != SolveStatus::Converged) return column.status;
    }
    return statistics_.empty() ? SolveStatus::Stopped : SolveStatus::Converged;
  }

  /// \brief One record for each right-hand side of the last solve().
  const std::vector<SolveStatistics>& getStatistics() const { return statistics_; }

  /// \brief The last solve() as a whole. With a "Preconditioner Type", it has the preconditioner's
  /// name, the seconds of its set-up, and the diagnosis of a failure.
  const SystemResult& getResult() const { return result_; }

  /// \brief The estimate of c^H A^-1 b for one column; see SolveStatistics::bilinearForm.
  SC getBilinearForm(int column = 0) const {
    const std::complex<double> value = statistics_.at(column).bilinearForm;
    if constexpr (Teuchos::ScalarTraits<SC>::isComplex) {
      return SC(value);
    } else {
      return static_cast<SC>(value.real());
    }
  }

  /// \brief The iterations of the last solve(), summed over its right-hand sides.
  int getNumIters() const override {
    int sum = 0;
    for (const SolveStatistics& column : statistics_) sum += column.iterations;
    return sum;
  }

  /// \brief The largest scaled true residual of the last solve(), over both systems.
  MagnitudeType achievedTol() const override {
    double worst = 0;
    for (const auto& column : statistics_) {
      worst = std::max({worst, column.residual, column.dualResidual});
    }
    return static_cast<MagnitudeType>(worst);
  }

  /// \brief Whether rounding errors kept a true residual from passing.
  bool isLOADetected() const override {
    return std::any_of(statistics_.begin(), statistics_.end(), [](const SolveStatistics& column) {
      return column.status == SolveStatus::Stagnation;
    });
  }

  /// \brief A copy of the space that the next solve would start with.
  ///
  /// With a "Preconditioner Type", it is in the coordinates of x and y, here and below.
  RecycleSpace<SC, MV> getRecycleSpace() const {
    return link_.buildsPreconditioner() ? state()->spaceInUserCoordinates() : state()->space();
  }

  /// \brief Forgets all that was recycled, and copies in the first "Num Recycled Blocks" vectors.
  ///
  /// A space that does not fit the next problem's vectors is dropped then.
  /// \throws std::invalid_argument if the space holds NaN or Inf.
  void setRecycleSpace(const RecycleSpace<SC, MV>& space);

  /// \brief Keeps the recycle space across a change of the preconditioners.
  ///
  /// Call it before the change with the map from the solver's coordinates to the user's, and after
  /// the change with the map back.
  /// \param change Applies the map of one side, in place.
  void changeCoordinates(const std::function<void(SystemSide, MV&)>& change);

  /// \brief Changes the parameters that the list names; the others keep their values.
  ///
  /// If any entry is invalid, nothing changes.
  /// \throws Teuchos::Exceptions::InvalidParameter
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& params) override;

  /// \brief The defaults, with documentation and validators.
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    if (validParameters_.is_null()) validParameters_ = listOf(Details::RecyclingOptions());
    return validParameters_;
  }

  /// \brief All parameters in effect.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override {
    if (currentParameters_.is_null()) currentParameters_ = listOf(options_);
    return currentParameters_;
  }

  /// \brief The recycle space stays.
  void setProblem(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem) override {
    problem_ = problem;
  }

  /// \brief The problem that was set.
  const LinearProblem<SC, MV, OP>& getProblem() const override {
    if (problem_.is_null()) throw LinearProblemError(prefix() + ": no problem has been set.");
    return *problem_;
  }

  /// \brief A test that sees every iteration. If it passes, the solve ends as Stopped.
  void setDebugStatusTest(const Teuchos::RCP<StatusTest<SC, MV, OP>>& test) override {
    observers_.debugTest = test;
  }

  /// \brief A second convergence test for the primary system, or null.
  ///
  /// With AND or SEQ, it must pass as well as the solver's own. With OR it suffices, so that
  /// Converged then need not mean "Convergence Tolerance".
  void setUserConvStatusTest(const Teuchos::RCP<StatusTest<SC, MV, OP>>& test,
                             const typename StatusTestCombo<SC, MV, OP>::ComboType& combo =
                                 StatusTestCombo<SC, MV, OP>::SEQ) override {
    observers_.convergenceTest = test;
    observers_.combo = combo;
  }

  /// \brief Replaces the monitor, which may be empty.
  void setProgressMonitor(const ProgressMonitor& monitor) { observers_.monitor = monitor; }

  /// \brief `Problem` sets the problem again; `RecycleSubspace` forgets all that was recycled.
  void reset(const ResetType type) override {
    if ((type & Belos::Problem) != 0 && !problem_.is_null()) problem_->setProblem();
    if ((type & Belos::RecycleSubspace) != 0) state()->startWith({});
  }

  /// \brief The timer of whole solves, followed by those of their parts.
  Teuchos::Array<Teuchos::RCP<Teuchos::Time>> getTimers() const {
    return Teuchos::tuple(timers_.total, timers_.apply, timers_.projection, timers_.vectorUpdate,
                          timers_.spaceSetup, timers_.spaceUpdate, timers_.solutions,
                          timers_.trueResiduals);
  }

  /// \brief A short name, for output.
  std::string description() const override {
    return prefix() + "<" + Teuchos::ScalarTraits<SC>::name() +
           ">{Num Blocks = " + std::to_string(options_.cycleLength) +
           ", Num Recycled Blocks = " + std::to_string(options_.recycleDimension) + "}";
  }

  /// \cond
  using State = Details::SequenceState<SC, MV, OP>;
  using Source = std::shared_ptr<PreconditionerSource<SC, MV, OP>>;

  /// The way in for the library's own fronts. It leaves the problem that was set as it is.
  /// \param source Takes the place of the systems' preconditioners. May be null.
  const SystemResult& solveSystems(const Details::Systems<MV, OP>& systems, const Source& source) {
    forgetSystems();
    solveWithSource(systems, source);
    return result_;
  }

  /// The same behind the source's present offer, where there is no matrix to renew that from.
  const SystemResult& solveBehindOffer(const Details::Systems<MV, OP>& systems,
                                       PreconditionerSource<SC, MV, OP>& source) {
    const Details::MaskedTraps masked;
    forgetSystems();
    const MV& rhs = systems.anyRhs();
    publish(solveInTries(*link_.stateFor(rhs), systems, &source, observers_.monitor, false), rhs);
    return result_;
  }

  std::shared_ptr<State> state() const {
    return !problem_.is_null() && problem_->isProblemSet() ? link_.stateFor(*problem_->getRHS())
                                                           : link_.lastState();
  }
  void setSpaceInUserCoordinates(const RecycleSpace<SC, MV>& space) {
    const Details::MaskedTraps masked;
    (space.empty() ? state() : link_.stateFor(*space.basis()))->setSpaceInUserCoordinates(space);
  }
  /// \endcond

 protected:
  /// \cond
  /// \param adjointFree As for IterationSet.
  RecyclingSolMgr(std::string name, std::unique_ptr<RecyclingIteration<SC, MV, OP>> adjointFree)
      : name_(std::move(name)),
        timers_(options_.timerLabel, name_),
        printer_(Teuchos::rcp(new OutputManager<SC>(options_.verbosity, options_.outputStream))),
        solver_(name_, std::move(adjointFree)) {}

  /// Overrides what a kind of solver does not leave to the user.
  virtual void constrain(Details::RecyclingOptions& /*options*/) const {}
  /// The problem as a dual one, or null if it is the primary system alone.
  virtual const DualLinearProblem<SC, MV, OP>* dualProblem() const {
    const auto* dual = dynamic_cast<const DualLinearProblem<SC, MV, OP>*>(problem_.get());
    return dual != nullptr && !dual->getDualRHS().is_null() ? dual : nullptr;
  }

  std::string prefix() const { return "Belos::" + name_ + "SolMgr"; }
  /// \endcond

 private:
  using MVT = MultiVecTraits<SC, MV>;
  using Posed = Details::PosedProblem<SC, MV, OP>;

  Teuchos::RCP<const Teuchos::ParameterList> listOf(Details::RecyclingOptions options) const {
    constrain(options);
    return Teuchos::rcp(new Teuchos::ParameterList(Details::writeOptions(options, name_)));
  }

  void requireFit(const LinearProblem<SC, MV, OP>& problem) const {
    const MV& X = *problem.getLHS();
    const MV& B = *problem.getRHS();
    if (MVT::GetNumberVecs(X) != MVT::GetNumberVecs(B) ||
        !RecyclingKernels<SC, MV>::haveSameLayout(X, B)) {
      throw LinearProblemError(
          prefix() +
          ": the solution and the right-hand side differ in size or distribution. "
          "The operator's domain and range maps must be the same.");
    }
    // Preconditioners are not asked: some of Ifpack2's name the maps of their local factors.
    if (!Details::mapsWithin(*problem.getOperator(), B)) {
      throw LinearProblemError(
          prefix() + ": the operator's domain and range maps must be that of the right-hand side.");
    }
  }

  void forgetSystems() {
    statistics_.clear();
    result_ = {};
    solver_.forgetSystems();
  }

  void solveProblem();
  void solveWithSource(Details::Systems<MV, OP> systems, const Source& callersSource);
  SystemResult solveInTries(State& state, const Details::Systems<MV, OP>& systems,
                            PreconditionerSource<SC, MV, OP>* source,
                            const ProgressMonitor& monitor, bool mayRenew = true);
  void publish(SystemResult result, const MV& vectors);

  std::string name_;
  Details::RecyclingOptions options_;
  Details::RecyclingTimers timers_;
  Teuchos::RCP<OutputManager<SC>> printer_;
  Details::ProblemSolver<SC, MV, OP> solver_;
  Details::SequenceLink<SC, MV, OP> link_;
  Teuchos::RCP<LinearProblem<SC, MV, OP>> problem_;
  Details::Observers<SC, MV, OP> observers_;
  std::vector<SolveStatistics> statistics_;
  SystemResult result_;
  mutable Teuchos::RCP<const Teuchos::ParameterList> validParameters_, currentParameters_;
};

// These are not inline, so that an `extern template` spares its users their compilation.

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::setParameters(
    const Teuchos::RCP<Teuchos::ParameterList>& params) {
  Details::RecyclingOptions next =
      params.is_null() ? options_ : Details::readOptions(options_, *params, prefix());
  constrain(next);
  link_.setOptions(next);
  if (next.timerLabel != options_.timerLabel) {
    timers_ = Details::RecyclingTimers(next.timerLabel, name_);
  }
  options_ = next;
  printer_ = Teuchos::rcp(new OutputManager<SC>(options_.verbosity, options_.outputStream));
  currentParameters_ = Teuchos::null;
  for (const std::string& warning : std::exchange(options_.warnings, {}))
    Details::warn(*printer_, prefix() + ": " + warning, true);
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::setRecycleSpace(const RecycleSpace<SC, MV>& space) {
  if (link_.buildsPreconditioner()) return setSpaceInUserCoordinates(space);
  const Details::MaskedTraps masked;
  Details::requireFinite(space);
  (space.empty() ? state() : link_.stateFor(*space.basis()))->startWith(space);
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::changeCoordinates(
    const std::function<void(SystemSide, MV&)>& change) {
  const Details::MaskedTraps masked;
  if (!link_.buildsPreconditioner()) state()->changeCoordinates(change);
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::solveProblem() {
  const Details::MaskedTraps masked;
  const auto* dual = dualProblem();
  requireFit(*problem_);
  const Details::Systems<MV, OP> systems = Details::systemsOf(*problem_);
  if (link_.buildsPreconditioner() ||
      (link_.standInFor(systems).source &&
       Details::ProblemOperators<SC, MV, OP>(*problem_).arePlain())) {
    Details::requireOwnOperator(*problem_, prefix());
    return solveWithSource(systems, nullptr);
  }
  const auto state = link_.stateFor(*problem_->getRHS());
  state->adoptCoordinatesOf(nullptr);
  const auto columns = Details::timed(timers_.total, [&] {
    return solver_.solve({options_, timers_, printer_, observers_, *state, statistics_}, problem_,
                         dual);
  });
  publish(Details::summaryOf(columns), *problem_->getRHS());
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::solveWithSource(Details::Systems<MV, OP> systems,
                                                  const Source& callersSource) {
  const Details::MaskedTraps masked;
  const auto state = link_.stateFor(systems.anyRhs());
  const Source source = link_.sourceFor(*state, systems, callersSource);
  // Status tests expect the primary system to be the user's.
  const auto adjoint = source && !systems.isApproximated() && !observers_.hasTests()
                           ? source->adjointInSequence(*systems.A)
                           : Teuchos::null;
  if (!adjoint.is_null())
    systems = {adjoint, {systems.x[1], systems.x[0]}, {systems.b[1], systems.b[0]}};
  SystemResult result = solveInTries(
      *state, systems, source.get(),
      adjoint.is_null() ? observers_.monitor : Details::withSidesExchanged(observers_.monitor));
  if (!adjoint.is_null()) Details::exchangeSides(result);
  if (!result.note.empty()) {
    const bool isStandIn = !callersSource && !link_.buildsPreconditioner();
    Details::warn(*printer_, prefix() + ": " + result.note, isStandIn);
  }
  if (!result.diagnosis.empty())
    Details::warn(*printer_, prefix() + ": " + result.diagnosis, false);
  publish(std::move(result), systems.anyRhs());
}

template <class SC, class MV, class OP>
SystemResult RecyclingSolMgr<SC, MV, OP>::solveInTries(State& state,
                                                       const Details::Systems<MV, OP>& systems,
                                                       PreconditionerSource<SC, MV, OP>* source,
                                                       const ProgressMonitor& monitor,
                                                       bool mayRenew) {
  const auto problem = Teuchos::rcp(new Posed(systems.A, systems.x, systems.b));
  const std::unique_ptr<Posed, void (*)(Posed*)> untilReturn(
      problem.get(), [](Posed* posed) { posed->release(); });
  requireFit(*problem);
  const bool hasDual = !systems.b[DualSide].is_null();
  const auto tryOnce = [&](const Details::Supervision& supervision) {
    const Teuchos::TimeMonitor timing(*timers_.total);
    state.adoptCoordinatesOf(source);
    if (source == nullptr)
      problem->setPreconditioners(systems.left, systems.right);
    else
      problem->setPreconditioners(source->offer().left, source->offer().right);
    if (observers_.hasTests()) problem->setProblem();  // They may scale by its initial residuals.
    Details::Observers<SC, MV, OP> observers = observers_;
    observers.monitor = monitor;
    observers.supervision = supervision;
    auto columns = solver_.solve(
        {options_, timers_, printer_, observers, state, statistics_, systems.isApproximated()},
        problem, hasDual ? problem.get() : nullptr);
    problem->setPreconditioners(Teuchos::null, Teuchos::null);  // The source may free them next.
    return columns;
  };
  if (source == nullptr || !mayRenew) return Details::summaryOf(tryOnce({}));

  SolveTask<MV, OP> task = Details::taskFor<SC>(systems);
  task.iterationLimit = options_.maxIterations;
  task.canRefine = !systems.isApproximated() && !observers_.hasTests();
  task.appliesAdjointAlone = hasDual && solver_.takesSidesInTurn();
  task.beforeRenewal = [&] { state.leaveCoordinates(); };
  return Details::solveInTries(*source, task, tryOnce);
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::publish(SystemResult result, const MV& vectors) {
  statistics_.assign(result.columns.begin(), result.columns.end());
  Details::shareAmongColumns(result);
  result_ = std::move(result);
  if (printer_->isVerbosity(TimingDetails))
    Teuchos::TimeMonitor::summarize(Details::commOf(vectors).ptr(),
                                    printer_->stream(TimingDetails));
}

}  // namespace Belos

#endif  // BELOS_RECYCLING_SOL_MGR_HPP
