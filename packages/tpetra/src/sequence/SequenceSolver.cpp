#include "RBiCG_SequenceSolver.hpp"

#include <optional>
#include <utility>

#include "RBiCG_Stopwatch.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "preconditioner/AdjointOperator.hpp"
#include "preconditioner/GivenPreconditioner.hpp"
#include "sequence/ColumnResults.hpp"
#include "sequence/KeptPreconditioner.hpp"
#include "sequence/StockSolver.hpp"

namespace RBiCG {
namespace {

struct SequenceOptions {
  std::string solverType = "RBiCG";
  std::string preconditionerType = "Auto";
  Teuchos::ParameterList solver, preconditioner;

  template <class Visitor>
  void visit(Visitor& v) {
    v.text("Solver Type", solverType,
           "RBiCG, BiCG, RBiCGStab, or any other name that Belos's factory knows.");
    v.sublist("Solver", solver);
    v.text("Preconditioner Type", preconditionerType,
           "Auto, ILUT, Multigrid, Direct, None, or another Ifpack2 name. Auto chooses among the "
           "next three. If the list sets a parameter of ILUT, the default is ILUT, and with a "
           "MueLu list it is Multigrid. Ifpack2 ILUT is the "
           "stock class, which is not split.");
    v.sublist("Preconditioner", preconditioner);
  }
};

// setProblem() would compute two initial residuals that the recycling solvers never read.
template <class SC>
struct ReadyProblem : DualProblem<SC>, Belos::Details::HasPlainApplies {
  using DualProblem<SC>::DualProblem;
  void markAsSet() { this->isSet_ = true; }

  // The solver holds on to its problem, which must not keep the matrix or old factors alive.
  void release() { this->A_ = this->LP_ = this->RP_ = Teuchos::null; }
};

template <class System>
auto operatorOf(const System& system) {
  return system.A.is_null() ? system.matrixFree : decltype(system.matrixFree)(system.A);
}

template <class SC>
void requireFit(const typename SequenceSolver<SC>::System& system) {
  if (system.A.is_null() == system.matrixFree.is_null() ||
      system.x.is_null() != system.b.is_null() || system.y.is_null() != system.c.is_null() ||
      (system.b.is_null() && system.c.is_null())) {
    throw InputError("a system needs A, with x and b, or y and c, or all four");
  }
  const auto map = operatorOf(system)->getDomainMap();
  if (!map->isSameAs(*operatorOf(system)->getRangeMap())) {
    throw InputError("the matrix's domain and range maps must be the same");
  }
  const MultiVector<SC>* vectors[] = {system.x.get(), system.b.get(), system.y.get(),
                                      system.c.get()};
  const std::size_t count = (system.b.is_null() ? system.c : system.b)->getNumVectors();
  for (int i = 0; i < 4; ++i) {
    if (vectors[i] == nullptr) continue;
    if (count == 0 || vectors[i]->getNumVectors() != count ||
        !vectors[i]->getMap()->isSameAs(*map)) {
      throw InputError(std::string(1, "xbyc"[i]) + " must be " +
                       (count <= 1 ? "one vector" : std::to_string(count) + " vectors") +
                       " on the matrix's domain map");
    }
  }
}

void mergeDual(Belos::SolveStatistics& primary, const Belos::SolveStatistics& dual) {
  if (primary.status == Belos::SolveStatus::Converged) primary.status = dual.status;
  primary.iterations += dual.iterations;
  primary.restarts += dual.restarts;
  primary.dualResidual = dual.residual;
  primary.dualResidualHistory = dual.residualHistory;
  Details::mergeAccuracy(primary, dual);
}

}  // namespace

template <class SC>
class SequenceSolver<SC>::State : private Details::ResumableSolve<SC> {
 public:
  using MV = MultiVector<SC>;
  using OP = Operator<SC>;
  using Adjoint = Details::AdjointOperator<SC>;
  using Kept = Details::KeptPreconditioner<SC>;

  State(const SequenceOptions& options, const Teuchos::RCP<DualPreconditioner<SC>>& own)
      : solverType(options.solverType),
        preconditioner(own.is_null() ? Kept(options.preconditionerType, options.preconditioner)
                                     : Kept(own, options.preconditioner)) {
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (side == Belos::DualSide && solvesPairs()) continue;
      recycling[side] = Belos::RBiCGSolverFactory<SC, MV, OP>::create(solverType);
      if (recycling[side].is_null()) stock[side].emplace(solverType);
    }
  }

  SystemResult solve(const System& system) {
    system_ = &system;
    isResumed_ = {};
    for (auto& runs : stockRuns_) runs.assign(numColumns(), {});
    const bool isGiven = system.A.is_null() || !system.preconditioner.is_null();
    SystemResult result = isGiven ? solveAsGiven() : preconditioner.solve(*system.A, *this);
    Details::addComplaints(complaints_, result);
    return result;
  }

  RecycleSpace<SC> space() const {
    if (pendingSpace) return *pendingSpace;
    if (isRecycling() && generation_ == kGiven) return recycling[0]->getRecycleSpace();
    if (!isRecycling() || generation_ != preconditioner.generation()) return {};
    if (isInUserCoordinates_) return recycling[0]->getRecycleSpace();
    return preconditioner.current().toUserCoordinates(recycling[0]->getRecycleSpace());
  }

  std::string solverType;
  Kept preconditioner;
  Belos::BySide<Teuchos::RCP<Belos::RecyclingSolMgr<SC, MV, OP>>> recycling;
  Belos::BySide<std::optional<Details::StockSolver<SC>>> stock;
  IterationCallback callback;
  std::optional<RecycleSpace<SC>> pendingSpace;  // Waits for the preconditioner.

 private:
  using Columns = std::vector<Belos::SolveStatistics>;

  static constexpr int kGiven = -1;  // A generation that the solver's own never has.

  SystemResult solveAsGiven() {
    using Kind = Details::PreconditionerKind;
    const Kind kind = Details::kindOf(preconditioner.type());
    if (system_->preconditioner.is_null() && kind != Kind::Auto && kind != Kind::None) {
      throw InputError("the preconditioner \"" + preconditioner.type() +
                       "\" needs the entries of A, which an operator does not have");
    }
    const Stopwatch clock;
    const Details::GivenPreconditioner<SC> M(system_->preconditioner);
    SystemResult result =
        Details::summaryOf(run(M, kGiven, [](const auto& /*progress*/) { return false; }));
    result.preconditioner = M.name();
    for (SystemResult& column : result.columns) Details::diagnoseFromStatus(column);
    Details::diagnoseFromStatus(result);
    result.solveSeconds = clock.seconds();
    Details::shareAmongColumns(result);
    return result;
  }

  Columns run(const DualPreconditioner<SC>& M, int generation,
              const Belos::ProgressMonitor& monitor) override {
    complaints_.assign(numColumns(), "");
    const bool isNewKind = std::exchange(generation_, generation) != generation;
    for (const auto& solver : recycling) {
      if (solver.is_null()) continue;
      if (isNewKind) solver->reset(Belos::RecycleSubspace);
      hasDualSpace_ = hasDualSpace_ && !isNewKind;
      solver->setProgressMonitor([this, monitor](const Belos::SolveProgress& progress) {
        if (callback) callback(progress.iterations);
        return monitor(progress);
      });
    }
    if (std::exchange(isInUserCoordinates_, false))
      changeCoordinates(M, &DualPreconditioner<SC>::toSolverCoordinates);
    if (const auto space = std::exchange(pendingSpace, std::nullopt)) {
      recycling[0]->setRecycleSpace(M.toSolverCoordinates(*space));
    }
    return solvesPairs() ? solvePairs(*system_, M) : solveSidesInTurn(*system_, M);
  }

  void prepareForRenewal(const DualPreconditioner<SC>& M, int generation) override {
    // Behind the other kinds, the solvers work in the user's coordinates.
    if (generation != generation_ || dynamic_cast<const SplitIlut<SC>*>(&M) == nullptr ||
        !solvesPairs() || isInUserCoordinates_)
      return;
    changeCoordinates(M, &DualPreconditioner<SC>::toUserCoordinates);
    isInUserCoordinates_ = true;
  }

  template <class Conversion>
  void changeCoordinates(const DualPreconditioner<SC>& M, Conversion conversion) {
    recycling[0]->changeCoordinates([&](Belos::SystemSide side, MV& vectors) {
      const auto basis = Teuchos::rcpFromRef(vectors);
      const bool isDual = side == Belos::DualSide;
      const RecycleSpace<SC> space =
          (M.*conversion)(RecycleSpace<SC>(basis, isDual ? basis : Teuchos::null, {}));
      vectors.assign(*(isDual ? space.dualBasis() : space.basis()));
    });
  }

  int numColumns() const override {
    return static_cast<int>((system_->b.is_null() ? system_->c : system_->b)->getNumVectors());
  }

  std::optional<int> iterationLimit() const override {
    if (recycling[0].is_null()) return std::nullopt;
    return recycling[0]->getCurrentParameters()->template get<int>("Maximum Iterations");
  }

  Details::Examination examineWith(const CrsMatrix<SC>& matrix, int column) const override {
    const auto of = [&](const Teuchos::RCP<const MV>& vectors) {
      return vectors.is_null() ? vectors : Belos::Details::columnOf<SC>(*vectors, column);
    };
    return Details::examine<SC>(matrix, {of(system_->x).get(), of(system_->y).get()},
                                {of(system_->b).get(), of(system_->c).get()});
  }

  bool solvesPairs() const {
    return dynamic_cast<const Solver<SC>*>(recycling[0].get()) != nullptr;
  }

  Columns solvePairs(const System& system, const DualPreconditioner<SC>& M) {
    if (!system.b.is_null()) {
      return runRecycling(Belos::PrimarySide,
                          {operatorOf(system), system.x, system.b, system.y, system.c}, M.left(),
                          M.right());
    }
    // With b = 0 the primary system is solved at once, and its side supplies the shadow residual.
    const auto zeros = [&] { return Teuchos::rcp(new MV(system.c->getMap(), numColumns())); };
    Columns columns =
        runRecycling(Belos::PrimarySide, {operatorOf(system), zeros(), zeros(), system.y, system.c},
                     M.left(), M.right());
    for (auto& column : columns) column.residualHistory.clear();
    return columns;
  }

  Columns solveSidesInTurn(const System& system, const DualPreconditioner<SC>& M) {
    Columns columns(numColumns());
    for (auto& column : columns) column.status = Belos::SolveStatus::Converged;
    if (!system.b.is_null())
      columns = solveOneSide(Belos::PrimarySide, operatorOf(system), M, system.x, system.b);
    if (system.c.is_null()) return columns;
    // A preconditioner that ignores the mode is merely a poor one here.
    if (!M.hasAdjoints()) {
      throw InputError("the preconditioner \"" + M.name() +
                       "\" has no adjoint, which the dual system needs");
    }
    if (!isResumed_[Belos::DualSide]) requireAdjoint(system);
    if (system.b.is_null() && isRecycling() && !hasDualSpace_) {
      if (const auto space = recycling[0]->getRecycleSpace(); !space.empty())
        recycling[1]->setRecycleSpace(space);
    }
    const Columns dual =
        solveOneSide(Belos::DualSide, Adjoint::of(operatorOf(system)), M, system.y, system.c);
    hasDualSpace_ = !dual.back().ritzValues.empty();
    columns.resize(std::min(columns.size(), dual.size()));
    for (std::size_t j = 0; j < columns.size(); ++j) {
      mergeDual(columns[j], dual[j]);
      if (system.b.is_null()) {
        columns[j].recycleDimension = dual[j].recycleDimension;
      } else {
        columns[j].bilinearForm = bilinearForm(system, static_cast<int>(j));
      }
    }
    return columns;
  }

  // These solvers accept any operator. With one that ignores the mode, they would solve A y = c and
  // report convergence.
  void requireAdjoint(const System& system) const {
    if (!system.A.is_null() && typeid(*system.A) == typeid(CrsMatrix<SC>)) return;
    if (isRecycling() && !recycling[0]->getCurrentParameters()->template get<bool>("Check Adjoint"))
      return;
    Belos::Details::requireAdjointOf<SC, MV, OP>(operatorOf(system), *system.c, "RBiCG: ");
  }

  bool isRecycling() const { return !recycling[0].is_null(); }

  Columns solveOneSide(Belos::SystemSide side, const Teuchos::RCP<const OP>& A,
                       const DualPreconditioner<SC>& M, const Teuchos::RCP<MV>& x,
                       const Teuchos::RCP<const MV>& b) {
    const bool isDual = side == Belos::DualSide;
    if (!stock[side]) {
      return runRecycling(side, {A, x, b}, isDual ? Adjoint::of(M.right()) : M.left(),
                          isDual ? Adjoint::of(M.left()) : M.right());
    }
    const bool isResumed = std::exchange(isResumed_[side], true);
    for (int j = 0; j < numColumns(); ++j) {
      Belos::SolveStatistics& all = stockRuns_[side][j];
      const Belos::SolveStatistics before = all;
      all = stock[side]->solve(A, isDual ? Adjoint::of(M.whole()) : M.whole(),
                               *Belos::Details::columnOf<SC>(*x, j),
                               *Belos::Details::columnOf<SC>(*b, j), callback);
      if (complaints_[j].empty()) complaints_[j] = stock[side]->complaint();
      all.iterations += before.iterations;
      all.restarts += before.restarts + (isResumed && !isDual ? 1 : 0);
    }
    return stockRuns_[side];
  }

  Columns runRecycling(Belos::SystemSide side, const ReadyProblem<SC>& vectors,
                       const Teuchos::RCP<const OP>& left, const Teuchos::RCP<const OP>& right) {
    const auto problem = Teuchos::rcp(new ReadyProblem<SC>(vectors));
    problem->setLeftPrec(left);
    problem->setRightPrec(right);
    problem->markAsSet();
    recycling[side]->setProblem(problem);
    std::exchange(isResumed_[side], true) ? recycling[side]->resume() : recycling[side]->solve();
    problem->release();
    return recycling[side]->getStatistics();
  }

  static SC bilinearForm(const System& system, int column) {
    const auto of = [&](const MV& vectors) {
      return Belos::Details::columnOf<SC>(vectors, column);
    };
    const auto x = of(*system.x), y = of(*system.y), c = of(*system.c);
    MV residual(*of(*system.b), Teuchos::Copy);
    operatorOf(system)->apply(*x, residual, Teuchos::NO_TRANS, SC(-1), SC(1));
    Belos::Details::VectorPass<SC, MV> pass;
    const auto& direct = pass.products({*c}, {*x});
    const auto& correction = pass.products({*y}, {residual});
    pass.runUnchecked();
    return direct(0) + correction(0);
  }

  int generation_ = 0;                // Of the preconditioner that the solvers last had.
  bool isInUserCoordinates_ = false;  // What was recycled, during a renewal.
  bool hasDualSpace_ = false;         // In a solver that takes one system at a time.
  // Of the solve that is under way:
  const System* system_ = nullptr;
  Belos::BySide<bool> isResumed_{};
  Belos::BySide<Columns> stockRuns_;
  std::vector<std::string> complaints_;  // Of the stock solvers, for each column of the last run.
};

template <class SC>
SequenceSolver<SC>::SequenceSolver(const Teuchos::ParameterList& params)
    : SequenceSolver(params, Teuchos::null) {}

template <class SC>
SequenceSolver<SC>::SequenceSolver(const Teuchos::ParameterList& params,
                                   const Teuchos::RCP<DualPreconditioner<SC>>& preconditioner) {
  auto options = Belos::Details::readOptions(SequenceOptions(), params, "RBiCG");
  if (!params.isParameter("Preconditioner Type"))
    options.preconditionerType = Details::defaultTypeFor(options.preconditioner);
  state_ = std::make_unique<State>(options, preconditioner);
  setSolverParameters(options.solver);
}

template <class SC>
SequenceSolver<SC>::~SequenceSolver() = default;

template <class SC>
SystemResult SequenceSolver<SC>::solve(const System& system) {
  const Belos::Details::MaskedTraps masked;
  requireFit<SC>(system);
  return state_->solve(system);
}

template <class SC>
void SequenceSolver<SC>::expectSystems(int count) {
  state_->preconditioner.expectSystems(count);
}

template <class SC>
void SequenceSolver<SC>::setSolverParameters(const Teuchos::ParameterList& params) {
  for (const Belos::SystemSide side : Belos::kBothSides) {
    if (state_->stock[side]) state_->stock[side]->setParameters(params);
    if (!state_->recycling[side].is_null()) {
      state_->recycling[side]->setParameters(Teuchos::parameterList(params));
    }
  }
}

template <class SC>
Teuchos::ParameterList SequenceSolver<SC>::parameters() const {
  return Belos::Details::writeOptions(
      SequenceOptions{state_->solverType, state_->preconditioner.type(),
                      isRecyclingSolver() ? *state_->recycling[0]->getCurrentParameters()
                                          : state_->stock[0]->parameters(),
                      state_->preconditioner.parameters()},
      "RBiCG");
}

template <class SC>
void SequenceSolver<SC>::setIterationCallback(const IterationCallback& callback) {
  state_->callback = callback;
}

template <class SC>
bool SequenceSolver<SC>::isRecyclingSolver() const {
  return !state_->recycling[0].is_null();
}

template <class SC>
RecycleSpace<SC> SequenceSolver<SC>::getRecycleSpace() const {
  return state_->space();
}

template <class SC>
void SequenceSolver<SC>::setRecycleSpace(const RecycleSpace<SC>& space) {
  if (!isRecyclingSolver()) {
    throw InputError("the solver \"" + state_->solverType + "\" takes no recycle space");
  }
  state_->pendingSpace = space;
  if (!space.empty()) state_->preconditioner.preferIlut();
}

#define RBICG_INSTANTIATE(SC) template class SequenceSolver<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG
