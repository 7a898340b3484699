/// \file
/// \brief Solves all columns of a problem, with the preconditioners that it has.
#ifndef BELOS_PROBLEM_SOLVER_HPP
#define BELOS_PROBLEM_SOLVER_HPP

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "BelosAdjointCheck.hpp"
#include "control/BelosAdjacentColumns.hpp"
#include "control/BelosColumnsTogether.hpp"
#include "control/BelosExchangedPair.hpp"

namespace Belos::Details {

/// \brief c^H x + y^H (b - A x), where the two sides were solved in turn.
template <class SC, class MV, class OP>
void addBilinearForms(const ProblemOperators<SC, MV, OP>& operators, const BySide<const MV*>& x,
                      const BySide<const MV*>& b, std::vector<SolveStatistics>& columns) {
  for (int j = 0; j < static_cast<int>(columns.size()) && b[PrimarySide] != nullptr; ++j) {
    const auto of = [&](const MV* vectors) { return columnOf<SC>(*vectors, j); };
    const auto primary = of(x[PrimarySide]), rhs = of(b[PrimarySide]);
    const auto dual = of(x[DualSide]), dualRhs = of(b[DualSide]);
    const auto residual = MultiVecTraits<SC, MV>::Clone(*rhs, 1);
    operators.apply(ProblemPart::Matrix, PrimarySide, *primary, *residual);
    VectorPass<SC, MV> pass;
    pass.update(*residual, SC(-1)).plus(SC(1), *rhs);
    const auto& direct = pass.products({*dualRhs}, {*primary});
    const auto& correction = pass.products({*dual}, {*residual});
    pass.runUnchecked();
    columns[j].bilinearForm = direct(0) + correction(0);
  }
}

/// \brief For forms that the residuals have ended. The error of c^H A^-1 b is then about their
/// product times ||c|| ||x||, which a far smaller form cannot afford.
template <class SC, class MV>
void markSmallForms(const MV& x, const MV& c, double tolerance,
                    std::vector<SolveStatistics>& columns) {
  using MVT = MultiVecTraits<SC, MV>;
  std::vector<typename Teuchos::ScalarTraits<SC>::magnitudeType> normsOfX(MVT::GetNumberVecs(x)),
      normsOfC(normsOfX.size());
  MVT::MvNorm(x, normsOfX);
  MVT::MvNorm(c, normsOfC);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    SolveStatistics& column = columns[j];
    const bool hasPassed = column.bilinearFormError && *column.bilinearFormError <= tolerance;
    const double error = column.residual * column.dualResidual * normsOfX[j] * normsOfC[j];
    column.isFormTooSmall = !hasPassed && error > tolerance * std::abs(column.bilinearForm);
  }
}

/// \brief Owns the work vectors, and the records by which one try goes on from the last.
template <class SC, class MV, class OP>
class ProblemSolver {
 public:
  using Problem = LinearProblem<SC, MV, OP>;

  /// \brief The manager's objects.
  struct Setup {
    const RecyclingOptions& options;
    const RecyclingTimers& timers;
    Teuchos::RCP<OutputManager<SC>> printer;
    Observers<SC, MV, OP> observers;
    SequenceState<SC, MV, OP>& state;
    std::vector<SolveStatistics>& statistics;  ///< Gets each column as it ends.
    bool isApproximated = false;  ///< The preconditioner is built from another matrix than A.
  };

  /// \param adjointFree As for IterationSet.
  ProblemSolver(const std::string& name,
                std::unique_ptr<RecyclingIteration<SC, MV, OP>> adjointFree)
      : name_(name), iterations_(name, std::move(adjointFree)) {}

  /// \brief The next call of solve() is for new systems.
  void forgetSystems() { records_ = {}; }

  /// \brief Whether a dual system gets a solve of its own, after the primary one.
  bool takesSidesInTurn() const { return !iterations_.needsAdjoints(); }

  /// \param dual The same problem, or null if it has no dual system.
  /// \return For each column that has been begun, the record of all calls.
  std::vector<SolveStatistics> solve(const Setup& setup, const Teuchos::RCP<Problem>& problem,
                                     const DualLinearProblem<SC, MV, OP>* dual) {
    const bool hasPrimary = dual == nullptr || dual->hasPrimary();
    const AdjacentColumns<SC, MV, OP> adjacent(*problem);
    Call call{setup,
              problem,
              setup.state.fitTo(*problem->getRHS()),
              {problem->getLHS().get()},
              {problem->getRHS().get()}};
    if (dual != nullptr) {
      call.x[DualSide] = dual->getDualLHS().get();
      call.b[DualSide] = dual->getDualRHS().get();
    }
    std::vector<SolveStatistics> columns = dual != nullptr && takesSidesInTurn()
                                               ? solveSidesInTurn(call, hasPrimary)
                                               : solveColumns(call, PrimarySide);
    for (std::size_t j = 0; j < columns.size() && !hasPrimary; ++j)
      columns[j].residualHistory.clear();
    const RecyclingOptions& options = setup.options;
    if (dual != nullptr && hasPrimary && options.convergenceTest == ConvergenceTest::BilinearForm)
      markSmallForms<SC>(*call.x[PrimarySide], *call.b[DualSide], options.tolerance, columns);
    return columns;
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;
  using Pair = PreconditionedPair<SC, MV>;
  using Solve = RecyclingSolve<SC, MV, OP>;

  struct Call {
    Setup setup;
    Teuchos::RCP<Problem> problem;
    Teuchos::RCP<MV> scratch;
    BySide<MV*> x;
    BySide<const MV*> b;

    // That side becomes the primary one.
    Call onlySide(SystemSide side) const {
      Call call{setup, problem, scratch, {x[side]}, {b[side]}};
      if (side == DualSide)
        call.setup.observers.monitor = withSidesExchanged(setup.observers.monitor);
      return call;
    }

    // The next solve only measures its guess, and the reason for the stop stays as it is.
    void stopAtOnce() {
      setup.observers.monitor = [](const SolveProgress& /*progress*/) { return true; };
      setup.observers.supervision = {};
    }
  };

  // What a solve starts with: a near inverse in the user's coordinates, or the preconditioned pair.
  struct Route {
    Recycler<SC, MV>& recycler;
    Pair& pair;
    NearInverse<MV>* inverse;
  };

  std::vector<SolveStatistics> solveSidesInTurn(Call& call, bool hasPrimary) {
    std::vector<SolveStatistics> columns;
    if (hasPrimary) columns = solveColumns(call.onlySide(PrimarySide), PrimarySide);
    if (hasPrimary && columns.back().status == SolveStatus::Stopped) call.stopAtOnce();
    if (!hasPrimary && records_[DualSide].empty()) call.setup.state.shareSpaceWithAdjoint();
    columns = joinSides(columns, solveColumns(call.onlySide(DualSide), DualSide));
    if (hasPrimary)
      addBilinearForms(ProblemOperators<SC, MV, OP>(*call.problem), {call.x[0], call.x[1]}, call.b,
                       columns);
    return columns;
  }

  std::vector<SolveStatistics> solveColumns(Call call, SystemSide orientation) {
    const auto& [options, timers, printer, observers, state, statistics, isApproximated] =
        call.setup;
    const auto oriented = [&](const Teuchos::RCP<Pair>& pair) {
      return orientation == PrimarySide ? pair : ExchangedPair<SC, MV>::of(pair);
    };
    auto pair = oriented(timed(timers.apply, [&] { return fusedPairOf(*call.problem); }));
    // With an operator that ignores the mode, this would solve A y = c and report convergence.
    if (orientation == DualSide && pair.is_null() && options.checkAdjoint)
      requireAdjointOf<SC, MV, OP>(call.problem->getOperator(), *call.scratch, prefix() + ": ");
    iterations_.setProblem(call.problem, !pair.is_null(), options, timers);
    const auto inTurn = oriented(Teuchos::rcp(new MatrixPair<SC, MV, OP>(*call.problem)));
    Pair* together = pair.is_null() ? nullptr : pair->withoutPreconditioners();
    Pair& matrix = together != nullptr ? *together : *inTurn;
    const ProblemOperators<SC, MV, OP> operators(*call.problem, orientation);
    {
      const Teuchos::TimeMonitor monitor(*timers.trueResiduals);
      matrix.updateFields(state.fields());
      for (const SystemSide side : kBothSides) {
        if (call.b[side] != nullptr) systems_[side].allocate(*call.scratch);
        systems_[side].setOperators(matrix, state.fields(), options);
      }
      if (pair.is_null()) pair = pairForHugeRows(call, matrix);
    }
    if (pair.is_null())
      pair = oriented(Teuchos::rcp(new ComposedPair<SC, MV, OP>(*call.problem, call.scratch)));
    return solveEachColumn(
        call, orientation, *pair,
        {options, timers, printer, observers, name_, iterations_, systems_, operators, matrix,
         state.experience(orientation), isApproximated, pair->costInVectors()});
  }

  // Each product with rows that a penalty has made huge would magnify their rounding errors beyond
  // all else, so their weights serve as the preconditioner where there is none.
  Teuchos::RCP<Pair> pairForHugeRows(const Call& call, Pair& matrix) {
    using Weights = RowWeights<SC, MV>;
    if (call.problem->isLeftPrec() || call.problem->isRightPrec() ||
        call.setup.observers.hasTests() ||
        call.setup.options.explicitScaling == ResidualScaling::None ||
        !LocalEntries<SC, MV>::areAtHand(*call.scratch))
      return Teuchos::null;
    const Weights weights =
        Weights::forHugeRows(systems_[PrimarySide].gauge().classes(*call.scratch));
    if (weights.classes == nullptr) return Teuchos::null;
    return Teuchos::rcp(
        new WeightedPair<SC, MV>(matrix, nullptr, {weights, Weights()}, {Weights(), weights}));
  }

  NearInverse<MV>* inverseIn(Pair& pair, const Setup& setup) const {
    NearInverse<MV>* inverse =
        setup.observers.hasTests() || setup.isApproximated ? nullptr : pair.nearInverse();
    return inverse != nullptr && iterations_.canRefineWith(*inverse) &&
                   (inverse->isNearlyExact() || setup.options.isAdaptive())
               ? inverse
               : nullptr;
  }

  std::vector<SolveStatistics> solveEachColumn(Call& call, SystemSide orientation, Pair& pair,
                                               const typename Solve::Context& context) {
    Recycler<SC, MV> noSpace({}, context.options);
    const Route usual{context.experience.recycler, pair, nullptr};
    NearInverse<MV>* inverse = inverseIn(pair, call.setup);
    const Route route = inverse != nullptr ? Route{noSpace, context.matrix, inverse} : usual;
    ColumnsTogether<SC, MV, OP> groups(context, route.recycler, route.pair, route.inverse,
                                       pair.columnsAtOnce(), call.x, call.b);
    std::vector<SolveRecord>& records = records_[orientation];
    std::vector<SolveStatistics>& columns = call.setup.statistics;
    columns.clear();
    for (const SolveRecord& record : records) columns.push_back(record.statistics);

    for (int column = 0; column < MVT::GetNumberVecs(*call.b[PrimarySide]); ++column) {
      const auto j = static_cast<std::size_t>(column);
      SolveRecord record = j < records.size() ? records[j] : groups.headStartAfter(columns);
      if (groups.isInterruptedAt(column)) call.stopAtOnce();
      if (record.statistics.status == SolveStatus::Converged) continue;
      call.problem->setLSIndex({column});
      record = solveColumn(call, orientation, context, route, column, record);
      if (inverse != nullptr && record.statistics.status == SolveStatus::Breakdown &&
          !record.statistics.isLimitedByRounding)
        record = solveColumn(call, orientation, context, usual, column, record);
      call.problem->setCurrLS();
      records.resize(std::max(records.size(), j + 1));
      columns.resize(records.size());
      columns[j] = (records[j] = record).statistics;
      report(*context.printer, columns[j], column);
      if (columns[j].status == SolveStatus::Stopped) break;
    }
    return columns;
  }

  static SolveRecord solveColumn(const Call& call, SystemSide orientation,
                                 const typename Solve::Context& context, const Route& route,
                                 int column, const SolveRecord& record) {
    BySide<Teuchos::RCP<MV>> x{call.problem->getCurrLHSVec()};
    BySide<Teuchos::RCP<const MV>> b{call.problem->getCurrRHSVec()};
    for (const SystemSide side : kBothSides) {
      // Status tests read the primary system through the problem's own views.
      if (call.b[side] == nullptr || (side == PrimarySide && orientation == PrimarySide)) continue;
      x[side] = columnOf<SC>(*call.x[side], column);
      b[side] = columnOf<SC>(*call.b[side], column);
    }
    return Solve(context, route.recycler, route.pair, route.inverse, record)
        .solve({x[0].get(), x[1].get()}, {b[0].get(), b[1].get()});
  }

  std::string prefix() const { return "Belos::" + name_ + "SolMgr"; }

  void report(OutputManager<SC>& printer, const SolveStatistics& result, int column) const {
    const std::string caveat = caveatOf(result);
    const bool isNotable = result.status != SolveStatus::Converged || !caveat.empty();
    const MsgType level = isNotable && printer.isVerbosity(Warnings) ? Warnings : FinalSummary;
    if (!printer.isVerbosity(level)) return;
    printer.stream(level) << prefix() << ": right-hand side " << column << ": "
                          << toString(result.status) << " after " << result.iterations
                          << " iterations, residual " << result.residual << ", dual residual "
                          << result.dualResidual << ", recycle dimension "
                          << result.recycleDimension << (caveat.empty() ? "" : ". ") << caveat
                          << std::endl;
  }

  std::string name_;
  IterationSet<SC, MV, OP> iterations_;
  BySide<TrueSystem<SC, MV, OP>> systems_{TrueSystem<SC, MV, OP>(PrimarySide),
                                          TrueSystem<SC, MV, OP>(DualSide)};
  BySide<std::vector<SolveRecord>> records_;  // By orientation.
};

}  // namespace Belos::Details

#endif  // BELOS_PROBLEM_SOLVER_HPP
