#include "RBiCG_SequenceSolver.hpp"

#include <optional>
#include <utility>

#include "Tpetra_CrsMatrix.hpp"
#include "preconditioner/AdjointOperator.hpp"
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

template <class SC>
void requireFit(const typename SequenceSolver<SC>::System& system) {
  if (system.A.is_null() || system.x.is_null() || system.b.is_null() ||
      system.y.is_null() != system.c.is_null()) {
    throw InputError("a system needs A, x and b, and either both or neither of y and c");
  }
  if (!system.A->getDomainMap()->isSameAs(*system.A->getRangeMap())) {
    throw InputError("the matrix's domain and range maps must be the same");
  }
  const MultiVector<SC>* vectors[] = {system.x.get(), system.b.get(), system.y.get(),
                                      system.c.get()};
  for (int i = 0; i < 4; ++i) {
    if (vectors[i] == nullptr) continue;
    if (vectors[i]->getNumVectors() != 1 ||
        !vectors[i]->getMap()->isSameAs(*system.A->getDomainMap())) {
      throw InputError(std::string(1, "xbyc"[i]) +
                       " must be one vector on the matrix's domain map");
    }
  }
}

void mergeDual(Belos::SolveStatistics& primary, const Belos::SolveStatistics& dual) {
  if (primary.status == Belos::SolveStatus::Converged) primary.status = dual.status;
  primary.iterations += dual.iterations;
  primary.restarts += dual.restarts;
  primary.dualResidual = dual.residual;
  primary.dualResidualHistory = dual.residualHistory;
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
    isResumed_ = false;
    stockRuns_ = {};
    return preconditioner.solve(*system.A, *this);
  }

  RecycleSpace<SC> space() const {
    if (pendingSpace) return *pendingSpace;
    if (recycling[0].is_null() || generation_ != preconditioner.generation()) return {};
    return preconditioner.current().toUserCoordinates(recycling[0]->getRecycleSpace());
  }

  std::string solverType;
  Kept preconditioner;
  Belos::BySide<Teuchos::RCP<Belos::RecyclingSolMgr<SC, MV, OP>>> recycling;
  Belos::BySide<std::optional<Details::StockSolver<SC>>> stock;
  IterationCallback callback;
  std::optional<RecycleSpace<SC>> pendingSpace;  // Waits for the preconditioner.

 private:
  Belos::SolveStatistics run(const DualPreconditioner<SC>& M, int generation,
                             const Belos::ProgressMonitor& monitor) override {
    const bool isNewKind = std::exchange(generation_, generation) != generation;
    for (const auto& solver : recycling) {
      if (solver.is_null()) continue;
      if (isNewKind) solver->reset(Belos::RecycleSubspace);
      solver->setProgressMonitor([this, monitor](const Belos::SolveProgress& progress) {
        if (callback) callback(progress.iterations);
        return monitor(progress);
      });
    }
    if (const auto space = std::exchange(pendingSpace, std::nullopt)) {
      recycling[0]->setRecycleSpace(M.toSolverCoordinates(*space));
    }
    Belos::SolveStatistics result = solveBothSides(*system_, M);
    isResumed_ = true;
    return result;
  }

  std::optional<int> iterationLimit() const override {
    if (recycling[0].is_null()) return std::nullopt;
    return recycling[0]->getCurrentParameters()->template get<int>("Maximum Iterations");
  }

  Details::Examination examineWith(const CrsMatrix<SC>& matrix) const override {
    return Details::examine<SC>(matrix, {system_->x.get(), system_->y.get()},
                                {system_->b.get(), system_->c.get()});
  }

  bool solvesPairs() const {
    return dynamic_cast<const Solver<SC>*>(recycling[0].get()) != nullptr;
  }

  Belos::SolveStatistics solveBothSides(const System& system, const DualPreconditioner<SC>& M) {
    if (solvesPairs()) {
      return runRecycling(Belos::PrimarySide, {system.A, system.x, system.b, system.y, system.c},
                          M.left(), M.right());
    }
    Belos::SolveStatistics result =
        solveOneSide(Belos::PrimarySide, system.A, M, system.x, system.b);
    if (system.c.is_null()) return result;
    // A preconditioner that ignores the mode is merely a poor one here.
    if (!M.hasAdjoints()) {
      throw InputError("the preconditioner \"" + M.name() +
                       "\" has no adjoint, which the dual system needs");
    }
    mergeDual(result, solveOneSide(Belos::DualSide, Adjoint::of(system.A), M, system.y, system.c));
    result.bilinearForm = bilinearForm(system);
    return result;
  }

  Belos::SolveStatistics solveOneSide(Belos::SystemSide side, const Teuchos::RCP<const OP>& A,
                                      const DualPreconditioner<SC>& M, const Teuchos::RCP<MV>& x,
                                      const Teuchos::RCP<const MV>& b) {
    const bool isDual = side == Belos::DualSide;
    if (!stock[side]) {
      return runRecycling(side, {A, x, b}, isDual ? Adjoint::of(M.right()) : M.left(),
                          isDual ? Adjoint::of(M.left()) : M.right());
    }
    Belos::SolveStatistics result =
        stock[side]->solve(A, isDual ? Adjoint::of(M.whole()) : M.whole(), *x, *b);
    result.iterations += stockRuns_[side].iterations;
    result.restarts += stockRuns_[side].restarts + (isResumed_ && !isDual ? 1 : 0);
    return stockRuns_[side] = result;
  }

  Belos::SolveStatistics runRecycling(Belos::SystemSide side, const ReadyProblem<SC>& vectors,
                                      const Teuchos::RCP<const OP>& left,
                                      const Teuchos::RCP<const OP>& right) {
    const auto problem = Teuchos::rcp(new ReadyProblem<SC>(vectors));
    problem->setLeftPrec(left);
    problem->setRightPrec(right);
    problem->markAsSet();
    recycling[side]->setProblem(problem);
    isResumed_ ? recycling[side]->resume() : recycling[side]->solve();
    problem->release();
    return recycling[side]->getStatistics().front();
  }

  static SC bilinearForm(const System& system) {
    MV residual(*system.b, Teuchos::Copy);
    system.A->apply(*system.x, residual, Teuchos::NO_TRANS, SC(-1), SC(1));
    Belos::Details::VectorPass<SC, MV> pass;
    const auto& direct = pass.products({*system.c}, {*system.x});
    const auto& correction = pass.products({*system.y}, {residual});
    pass.runUnchecked();
    return direct(0) + correction(0);
  }

  int generation_ = 0;  // Of the preconditioner that the solvers last had.
  // Of the solve that is under way:
  const System* system_ = nullptr;
  bool isResumed_ = false;
  Belos::BySide<Belos::SolveStatistics> stockRuns_;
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
