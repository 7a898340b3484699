#include "RBiCG_SequenceSolver.hpp"

#include <cmath>

#include "StockSequence.hpp"
#include "sequence/KeptPreconditioner.hpp"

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
           "Auto, ILUT, Multigrid, Direct, Jacobi, None, or another Ifpack2 name. Auto chooses "
           "among ILUT, Multigrid, Direct and Jacobi. If the list sets a parameter of ILUT, the "
           "default is ILUT, and with a MueLu list it is Multigrid. The name Ifpack2 ILUT gives "
           "Ifpack2's own class, which applies both factors on one side.");
    v.sublist("Preconditioner", preconditioner);
  }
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

}  // namespace

template <class SC>
class SequenceSolver<SC>::State {
 public:
  using Kept = Details::KeptPreconditioner<SC>;

  State(const SequenceOptions& options, const Teuchos::RCP<DualPreconditioner<SC>>& own)
      : solverType(options.solverType),
        kept(own.is_null()
                 ? std::make_shared<Kept>(options.preconditionerType, options.preconditioner)
                 : std::make_shared<Kept>(own, options.preconditioner)),
        recycling(
            Belos::RBiCGSolverFactory<SC, MultiVector<SC>, Operator<SC>>::create(solverType)) {
    if (recycling.is_null()) stock = std::make_unique<Details::StockSequence<SC>>(solverType);
  }

  std::shared_ptr<Details::TpetraSource<SC>> sourceFor(const System& system) const {
    const bool hasEntries = !system.A.is_null() || !system.preconditionerMatrix.is_null();
    if (system.preconditioner.is_null() && (hasEntries || !kept->worksWithoutEntries()))
      return kept;
    given->give(system.preconditioner);
    return given;
  }

  std::string solverType;
  std::shared_ptr<Kept> kept;
  std::shared_ptr<Details::GivenSource<SC>> given = std::make_shared<Details::GivenSource<SC>>();
  // One of these two:
  Teuchos::RCP<Belos::RecyclingSolMgr<SC, MultiVector<SC>, Operator<SC>>> recycling;
  std::unique_ptr<Details::StockSequence<SC>> stock;
  IterationCallback stockCallback;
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
  const typename Details::StockSequence<SC>::Systems systems{
      operatorOf(system),         {system.x, system.y}, {system.b, system.c}, {}, {},
      system.preconditionerMatrix};
  const auto source = state_->sourceFor(system);
  if (state_->stock) return state_->stock->solve(*source, systems, state_->stockCallback);
  return state_->recycling->solveSystems(systems, source);
}

template <class SC>
void SequenceSolver<SC>::expectSystems(int count) {
  state_->kept->expectSystems(count);
}

template <class SC>
void SequenceSolver<SC>::setSolverParameters(const Teuchos::ParameterList& params) {
  if (state_->stock) return state_->stock->setParameters(params);
  state_->recycling->setParameters(Teuchos::parameterList(params));
}

template <class SC>
Teuchos::ParameterList SequenceSolver<SC>::parameters() const {
  return Belos::Details::writeOptions(
      SequenceOptions{
          state_->solverType, state_->kept->type(),
          state_->stock ? state_->stock->parameters() : *state_->recycling->getCurrentParameters(),
          state_->kept->parameters()},
      "RBiCG");
}

template <class SC>
void SequenceSolver<SC>::setIterationCallback(const IterationCallback& callback) {
  setProgressCallback([callback](const Belos::SolveProgress& progress) {
    if (callback) callback(progress.iterations);
  });
}

template <class SC>
void SequenceSolver<SC>::setProgressCallback(const ProgressCallback& callback) {
  if (state_->stock) {
    state_->stockCallback = [callback](int products) {
      if (callback) callback({products, NAN, {NAN, NAN}});
    };
    return;
  }
  state_->recycling->setProgressMonitor([callback](const Belos::SolveProgress& progress) {
    if (callback) callback(progress);
    return false;
  });
}

template <class SC>
bool SequenceSolver<SC>::isRecyclingSolver() const {
  return !state_->stock;
}

template <class SC>
RecycleSpace<SC> SequenceSolver<SC>::getRecycleSpace() const {
  return state_->stock ? RecycleSpace<SC>() : state_->recycling->state()->spaceInUserCoordinates();
}

template <class SC>
void SequenceSolver<SC>::setRecycleSpace(const RecycleSpace<SC>& space) {
  if (state_->stock)
    throw InputError("the solver \"" + state_->solverType + "\" takes no recycle space");
  state_->recycling->setSpaceInUserCoordinates(space);
  if (!space.empty()) state_->kept->preferIlut();
}

RBICG_INSTANTIATE_CLASS(SequenceSolver)

}  // namespace RBiCG
