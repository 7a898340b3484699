#include "RBiCG_SequenceSolver.hpp"

#include <limits>
#include <optional>
#include <utility>

#include "RBiCG_Stopwatch.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "preconditioner/AdjointOperator.hpp"
#include "sequence/KeptPreconditioner.hpp"
#include "sequence/StockSolver.hpp"

namespace RBiCG {
namespace {

struct SequenceOptions {
  std::string solverType = "RBiCG";
  std::string preconditionerType = "ILUT";
  Teuchos::ParameterList solver, preconditioner;

  template <class Visitor>
  void visit(Visitor& v) {
    v.text("Solver Type", solverType,
           "RBiCG, BiCG, RBiCGStab, or any other name that Belos's factory knows.");
    v.sublist("Solver", solver);
    v.text("Preconditioner Type", preconditionerType,
           "ILUT, None, or another Ifpack2 name. Ifpack2 ILUT is the stock class, which is not "
           "split.");
    v.sublist("Preconditioner", preconditioner);
  }
};

// setProblem() would compute two initial residuals that the recycling solvers never read.
template <class SC>
struct ReadyProblem : DualProblem<SC> {
  using DualProblem<SC>::DualProblem;
  void markAsSet() { this->isSet_ = true; }
};

template <class SC>
void requireFit(const typename SequenceSolver<SC>::System& system) {
  if (system.A.is_null() || system.x.is_null() || system.b.is_null() ||
      system.y.is_null() != system.c.is_null()) {
    throw InputError("a system needs A, x and b, and either both or neither of y and c");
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
class SequenceSolver<SC>::State {
 public:
  using MV = MultiVector<SC>;
  using OP = Operator<SC>;
  using Adjoint = Details::AdjointOperator<SC>;

  State(const SequenceOptions& options, const Teuchos::RCP<DualPreconditioner<SC>>& own)
      : solverType(options.solverType),
        preconditioner(options.preconditionerType, options.preconditioner, own) {
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (side == Belos::DualSide && solvesPairs()) continue;
      recycling[side] = Belos::RBiCGSolverFactory<SC, MV, OP>::create(solverType);
      if (recycling[side].is_null()) {
        stock[side].emplace(solverType);
      } else {
        recycling[side]->setProgressMonitor([this](const Belos::SolveProgress& progress) {
          if (callback) callback(progress.iterations);
          return progress.iterations >= limit;
        });
      }
    }
  }

  Belos::SolveStatistics attempt(const System& system) {
    limit = preconditioner.isReplaceable() ? preconditioner.rule().patience()
                                           : std::numeric_limits<int>::max();
    if (solvesPairs()) {
      return run(Belos::PrimarySide, {system.A, system.x, system.b, system.y, system.c},
                 preconditioner.current().left(), preconditioner.current().right());
    }
    Belos::SolveStatistics result = solveOneSide(Belos::PrimarySide, system.A, system.x, system.b);
    if (system.c.is_null()) return result;
    requireAdjoints();
    mergeDual(result, solveOneSide(Belos::DualSide, Adjoint::of(system.A), system.y, system.c));
    result.bilinearForm = bilinearForm(system);
    return result;
  }

  void installPendingSpace() {
    if (!pendingSpace) return;
    const auto space = *std::exchange(pendingSpace, std::nullopt);
    recycling[0]->setRecycleSpace(preconditioner.current().toSolverCoordinates(space));
  }

  std::string solverType;
  Details::KeptPreconditioner<SC> preconditioner;
  Belos::BySide<Teuchos::RCP<Belos::RecyclingSolMgr<SC, MV, OP>>> recycling;
  Belos::BySide<std::optional<Details::StockSolver<SC>>> stock;
  IterationCallback callback;
  int limit = 0;
  std::optional<RecycleSpace<SC>> pendingSpace;  // Waits for the preconditioner.

 private:
  bool solvesPairs() const {
    return dynamic_cast<const Solver<SC>*>(recycling[0].get()) != nullptr;
  }

  Belos::SolveStatistics run(Belos::SystemSide side, const ReadyProblem<SC>& vectors,
                             const Teuchos::RCP<const OP>& left,
                             const Teuchos::RCP<const OP>& right) {
    const auto problem = Teuchos::rcp(new ReadyProblem<SC>(vectors));
    problem->setLeftPrec(left);
    problem->setRightPrec(right);
    problem->markAsSet();
    recycling[side]->setProblem(problem);
    recycling[side]->solve();
    recycling[side]->setProblem(Teuchos::null);  // Or it would keep the matrix alive.
    return recycling[side]->getStatistics().front();
  }

  Belos::SolveStatistics solveOneSide(Belos::SystemSide side, const Teuchos::RCP<const OP>& A,
                                      const Teuchos::RCP<MV>& x, const Teuchos::RCP<const MV>& b) {
    const bool isDual = side == Belos::DualSide;
    if (stock[side]) {
      const auto whole = preconditioner.current().whole();
      return stock[side]->solve(A, isDual ? Adjoint::of(whole) : whole, *x, *b);
    }
    return run(
        side, {A, x, b},
        isDual ? Adjoint::of(preconditioner.current().right()) : preconditioner.current().left(),
        isDual ? Adjoint::of(preconditioner.current().left()) : preconditioner.current().right());
  }

  // A preconditioner that ignores the mode is merely a poor one here. One that throws is an error.
  void requireAdjoints() const {
    if (preconditioner.current().hasAdjoints()) return;
    throw InputError("the preconditioner \"" + preconditioner.type() +
                     "\" has no adjoint, which the dual system needs");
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
};

template <class SC>
SequenceSolver<SC>::SequenceSolver(const Teuchos::ParameterList& params)
    : SequenceSolver(params, Teuchos::null) {}

template <class SC>
SequenceSolver<SC>::SequenceSolver(const Teuchos::ParameterList& params,
                                   const Teuchos::RCP<DualPreconditioner<SC>>& preconditioner) {
  const auto options = Belos::Details::readOptions(SequenceOptions(), params, "RBiCG");
  state_ = std::make_unique<State>(options, preconditioner);
  setSolverParameters(options.solver);
}

template <class SC>
SequenceSolver<SC>::~SequenceSolver() = default;

template <class SC>
SystemResult SequenceSolver<SC>::solve(const System& system) {
  requireFit<SC>(system);
  const Stopwatch total;
  auto& preconditioner = state_->preconditioner;
  SystemResult result;
  Belos::SolveStatistics& statistics = result;
  result.preconditionerRenewed = preconditioner.prepareFor(system.A);
  result.setupSeconds = total.seconds();
  state_->installPendingSpace();
  statistics = state_->attempt(system);

  if (result.status != Belos::SolveStatus::Converged &&
      result.status != Belos::SolveStatus::NotFinite && preconditioner.isReplaceable()) {
    const Stopwatch renewal;
    preconditioner.renew(system.A);
    result.preconditionerRenewed = true;
    result.setupSeconds += renewal.seconds();
    const Belos::SolveStatistics first = std::exchange(statistics, state_->attempt(system));
    result.iterations += first.iterations;
    result.restarts += first.restarts + 1;
    result.recycleDimension = first.recycleDimension;
    for (const auto history :
         {&Belos::SolveStatistics::residualHistory, &Belos::SolveStatistics::dualResidualHistory}) {
      if ((first.*history).empty()) continue;
      (result.*history)
          .insert((result.*history).begin(), (first.*history).begin(), (first.*history).end() - 1);
    }
  }
  preconditioner.rule().note(result, preconditioner.isReplaceable());
  result.solveSeconds = total.seconds() - result.setupSeconds;
  return result;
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
  if (state_->pendingSpace) return *state_->pendingSpace;
  if (!isRecyclingSolver()) return {};
  return state_->preconditioner.current().toUserCoordinates(
      state_->recycling[0]->getRecycleSpace());
}

template <class SC>
void SequenceSolver<SC>::setRecycleSpace(const RecycleSpace<SC>& space) {
  if (!isRecyclingSolver()) {
    throw InputError("the solver \"" + state_->solverType + "\" takes no recycle space");
  }
  state_->pendingSpace = space;
}

#define RBICG_INSTANTIATE(SC) template class SequenceSolver<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG
