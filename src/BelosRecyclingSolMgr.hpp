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
#include "control/BelosAdjacentColumns.hpp"
#include "control/BelosColumnsTogether.hpp"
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
  /// \return Converged if all true residuals pass, or only rounding keeps an accurate solution's
  /// from
  ///         it; see caveatOf(). Otherwise getStatus() says why not.
  /// \throws LinearProblemError if the problem is not set, or its parts do not fit each other.
  /// \throws AdjointError if an adjoint that is needed is missing or wrong.
  ReturnType solve() override {
    statistics_.clear();
    records_.clear();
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
    {
      const Details::MaskedTraps masked;
      const Teuchos::TimeMonitor monitor(*timers_.total);
      solveColumns();
    }
    if (printer_->isVerbosity(TimingDetails)) {
      Teuchos::TimeMonitor::summarize(Details::commOf(*layout_).ptr(),
                                      printer_->stream(TimingDetails));
    }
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
  RecycleSpace<SC, MV> getRecycleSpace() const { return recycler_.copyOfSpace(); }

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
    if ((type & Belos::RecycleSubspace) != 0) startRecycling({}, options_);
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

 protected:
  /// \cond
  /// \param adjointFree As for IterationSet.
  RecyclingSolMgr(std::string name, std::unique_ptr<RecyclingIteration<SC, MV, OP>> adjointFree)
      : name_(std::move(name)),
        timers_(options_.timerLabel, name_),
        printer_(Teuchos::rcp(new OutputManager<SC>(options_.verbosity, options_.outputStream))),
        iterations_(name_, std::move(adjointFree)),
        recycler_({}, options_) {}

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
  using Recycler = Details::Recycler<SC, MV>;

  Teuchos::RCP<const Teuchos::ParameterList> listOf(Details::RecyclingOptions options) const {
    constrain(options);
    return Teuchos::rcp(new Teuchos::ParameterList(Details::writeOptions(options, name_)));
  }

  using Solve = Details::RecyclingSolve<SC, MV, OP>;

  void requireFit() const {
    const MV& X = *problem_->getLHS();
    const MV& B = *problem_->getRHS();
    if (MVT::GetNumberVecs(X) != MVT::GetNumberVecs(B) ||
        !RecyclingKernels<SC, MV>::haveSameLayout(X, B)) {
      throw LinearProblemError(
          prefix() +
          ": the solution and the right-hand side differ in size or distribution. "
          "The operator's domain and range maps must be the same.");
    }
    // Preconditioners are not asked: some of Ifpack2's name the maps of their local factors.
    if (!Details::mapsWithin(*problem_->getOperator(), B)) {
      throw LinearProblemError(
          prefix() + ": the operator's domain and range maps must be that of the right-hand side.");
    }
  }

  void allocateFor(const MV& rhs, bool hasDual) {
    const bool isOtherLayout =
        !layout_.is_null() && !RecyclingKernels<SC, MV>::haveSameLayout(*layout_, rhs);
    if (isOtherLayout || !recycler_.fits(rhs)) startRecycling({}, options_);
    if (layout_.is_null()) layout_ = MVT::Clone(rhs, 1);
    systems_[PrimarySide].allocate(rhs);
    if (hasDual) systems_[DualSide].allocate(rhs);
  }

  void solveColumns();

  void startRecycling(const RecycleSpace<SC, MV>& space, const Details::RecyclingOptions& options) {
    recycler_ = Recycler(space, options);
    predictor_ = {};
    nullSpace_ = {};
    fields_ = {};
    layout_ = Teuchos::null;
  }

  // What a solve starts with: a near inverse in the user's coordinates, or the preconditioned pair.
  struct Route {
    Recycler& recycler;
    PreconditionedPair<SC, MV>& pair;
    NearInverse<MV>* inverse;
  };

  Route routeFor(PreconditionedPair<SC, MV>& pair, PreconditionedPair<SC, MV>& matrix,
                 Recycler& noSpace) {
    NearInverse<MV>* inverse = observers_.hasTests() ? nullptr : pair.nearInverse();
    if (inverse == nullptr || !iterations_.canRefineWith(*inverse) ||
        !(inverse->isNearlyExact() || options_.isAdaptive()))
      return {recycler_, pair, nullptr};
    return {noSpace, matrix, inverse};
  }

  // Each product with rows that a penalty has made huge would magnify their rounding errors beyond
  // all else, so their weights serve as the preconditioner where there is none.
  Teuchos::RCP<PreconditionedPair<SC, MV>> unfusedPair(PreconditionedPair<SC, MV>& matrix) {
    using Weights = Details::RowWeights<SC, MV>;
    if (!problem_->isLeftPrec() && !problem_->isRightPrec() && !observers_.hasTests() &&
        options_.explicitScaling != Details::ResidualScaling::None &&
        Details::LocalEntries<SC, MV>::areAtHand(*layout_)) {
      const Weights weights = Weights::forHugeRows(systems_[PrimarySide].gauge().classes(*layout_));
      if (weights.classes != nullptr) {
        return Teuchos::rcp(new Details::WeightedPair<SC, MV>(matrix, nullptr, {weights, Weights()},
                                                              {Weights(), weights}));
      }
    }
    return Teuchos::rcp(new Details::ComposedPair<SC, MV, OP>(*problem_, layout_));
  }

  Details::SolveRecord solveColumn(const typename Solve::Context& context, const Route& route,
                                   PreconditionedPair<SC, MV>& pair,
                                   const DualLinearProblem<SC, MV, OP>* dual, int column,
                                   Details::SolveRecord record) {
    const auto x = problem_->getCurrLHSVec();
    const auto b = problem_->getCurrRHSVec();
    Teuchos::RCP<MV> y;
    Teuchos::RCP<const MV> c;
    if (dual != nullptr) {
      y = Details::columnOf<SC>(*dual->getDualLHS(), column);
      c = Details::columnOf<SC>(*dual->getDualRHS(), column);
    }
    const BySide<MV*> solutions{x.get(), y.get()};
    const BySide<const MV*> rightHandSides{b.get(), c.get()};
    record = Solve(context, route.recycler, route.pair, route.inverse, record)
                 .solve(solutions, rightHandSides);
    if (route.inverse == nullptr || record.statistics.status != SolveStatus::Breakdown ||
        record.statistics.isLimitedByRounding)
      return record;
    return Solve(context, recycler_, pair, nullptr, record).solve(solutions, rightHandSides);
  }

  void report(const SolveStatistics& result, int column) {
    const std::string caveat = caveatOf(result);
    const bool isNotable = result.status != SolveStatus::Converged || !caveat.empty();
    const MsgType level = isNotable && printer_->isVerbosity(Warnings) ? Warnings : FinalSummary;
    if (!printer_->isVerbosity(level)) return;
    printer_->stream(level) << prefix() << ": right-hand side " << column << ": "
                            << toString(result.status) << " after " << result.iterations
                            << " iterations, residual " << result.residual << ", dual residual "
                            << result.dualResidual << ", recycle dimension "
                            << result.recycleDimension << (caveat.empty() ? "" : ". ") << caveat
                            << std::endl;
  }

  std::string name_;
  Details::RecyclingOptions options_;
  Details::RecyclingTimers timers_;
  Teuchos::RCP<OutputManager<SC>> printer_;
  Details::IterationSet<SC, MV, OP> iterations_;
  Recycler recycler_;
  Details::Predictor<SC, MV, OP> predictor_;
  Details::NullSpace<SC, MV> nullSpace_;
  Fields fields_;
  Teuchos::RCP<MV> layout_;  // One vector like those of the last solve, free for any use.
  BySide<Details::TrueSystem<SC, MV, OP>> systems_{Details::TrueSystem<SC, MV, OP>(PrimarySide),
                                                   Details::TrueSystem<SC, MV, OP>(DualSide)};
  Teuchos::RCP<LinearProblem<SC, MV, OP>> problem_;
  Details::Observers<SC, MV, OP> observers_;
  std::vector<SolveStatistics> statistics_;
  std::vector<Details::SolveRecord> records_;  // For resume().
  mutable Teuchos::RCP<const Teuchos::ParameterList> validParameters_, currentParameters_;
};

// These are not inline, so that an `extern template` spares its users their compilation.

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::setParameters(
    const Teuchos::RCP<Teuchos::ParameterList>& params) {
  Details::RecyclingOptions next =
      params.is_null() ? options_ : Details::readOptions(options_, *params, prefix());
  constrain(next);
  const auto storageOf = [](const Details::RecyclingOptions& options) {
    return std::tuple(options.recycleDimension, options.method, options.solutionsKept());
  };
  if (storageOf(next) != storageOf(options_)) startRecycling(getRecycleSpace(), next);
  if (next.timerLabel != options_.timerLabel) {
    timers_ = Details::RecyclingTimers(next.timerLabel, name_);
  }
  options_ = next;
  printer_ = Teuchos::rcp(new OutputManager<SC>(options_.verbosity, options_.outputStream));
  currentParameters_ = Teuchos::null;
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::setRecycleSpace(const RecycleSpace<SC, MV>& space) {
  const Details::MaskedTraps masked;
  for (const auto& basis : {space.basis(), space.dualBasis()}) {
    if (basis.is_null()) continue;
    std::vector<MagnitudeType> norms(space.dimension());
    MVT::MvNorm(*basis, norms);
    if (!std::all_of(norms.begin(), norms.end(), [](auto norm) { return std::isfinite(norm); })) {
      throw std::invalid_argument(prefix() + ": the recycle space holds NaN or Inf.");
    }
  }
  startRecycling(space, options_);
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::changeCoordinates(
    const std::function<void(SystemSide, MV&)>& change) {
  const Details::MaskedTraps masked;
  recycler_.changeCoordinates(change);
}

template <class SC, class MV, class OP>
void RecyclingSolMgr<SC, MV, OP>::solveColumns() {
  const auto* dual = dualProblem();
  requireFit();
  const Details::ProblemOperators<SC, MV, OP> operators(*problem_);
  const Details::AdjacentColumns<SC, MV, OP> adjacent(*problem_);
  const MV& rhs = *problem_->getRHS();
  allocateFor(rhs, dual != nullptr);

  auto pair = Details::timed(timers_.apply, [&] { return Details::fusedPairOf(*problem_); });
  iterations_.setProblem(problem_, !pair.is_null(), options_, timers_);
  Details::MatrixPair<SC, MV, OP> inTurn(*problem_);
  auto* together = pair.is_null() ? nullptr : pair->withoutPreconditioners();
  PreconditionedPair<SC, MV>& matrix = together != nullptr ? *together : inTurn;
  Details::timed(timers_.trueResiduals, [&] { matrix.updateFields(fields_); });
  for (auto& system : systems_) system.setOperators(operators, matrix, fields_, options_);
  if (pair.is_null())
    pair = Details::timed(timers_.trueResiduals, [&] { return unfusedPair(matrix); });
  Details::Observers<SC, MV, OP> observers = observers_;
  const typename Solve::Context context{options_, timers_,     printer_,  observers,
                                        name_,    iterations_, systems_,  operators,
                                        matrix,   predictor_,  nullSpace_};
  Recycler noSpace({}, options_);
  const Route route = routeFor(*pair, matrix, noSpace);
  Details::ColumnsTogether<SC, MV, OP> groups(
      context, route.recycler, route.pair, route.inverse, pair->columnsAtOnce(),
      {problem_->getLHS().get(), dual != nullptr ? dual->getDualLHS().get() : nullptr},
      {&rhs, dual != nullptr ? dual->getDualRHS().get() : nullptr});
  for (int column = 0; column < MVT::GetNumberVecs(rhs); ++column) {
    const auto j = static_cast<std::size_t>(column);
    Details::SolveRecord record =
        j < records_.size() ? records_[j] : groups.headStartAfter(statistics_);
    if (groups.isInterruptedAt(column))
      observers.monitor = [](const SolveProgress& /*progress*/) { return true; };
    if (record.statistics.status == SolveStatus::Converged) continue;
    problem_->setLSIndex({column});
    record = solveColumn(context, route, *pair, dual, column, record);
    problem_->setCurrLS();
    statistics_.resize(std::max(statistics_.size(), j + 1));
    records_.resize(statistics_.size());
    statistics_[j] = record.statistics;
    records_[j] = record;
    report(record.statistics, column);
    if (record.statistics.status == SolveStatus::Stopped) break;
  }
}

}  // namespace Belos

#endif  // BELOS_RECYCLING_SOL_MGR_HPP
