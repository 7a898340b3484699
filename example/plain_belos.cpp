// An ordinary Belos program: its source knows nothing of RBiCG. It makes a new solver for each of
// its time steps, by the name and the list in an XML file.
//
//   plain_belos plain_belos.xml
#include <cstdlib>
#include <string>

#include "BelosSolverFactory_Tpetra.hpp"
#include "BelosTpetraAdapter.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "Teuchos_XMLParameterListHelpers.hpp"
#include "model_problem.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.
  if (argc != 2) {
    out << "usage: plain_belos FILE.xml\n";
    return EXIT_FAILURE;
  }
  const auto list = Teuchos::getParametersFromXmlFile(argv[1]);

  const auto map = model::gridMap();
  const double inverseStep = 20;
  const auto u = Teuchos::rcp(new model::Vector(map));
  bool isRight = true;
  for (int step = 0; step < 20; ++step) {
    const auto A = model::assemble(map, 10 + 0.1 * step, inverseStep);
    const auto b = model::bump(map, 0.3, 0.5);
    b->update(inverseStep, *u, 1);

    const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, u, b));
    problem->setProblem();
    const auto solver = Belos::SolverFactory<double, MV, OP>().create(
        list->get<std::string>("Solver Type"), Teuchos::sublist(list, "Solver"));
    solver->setProblem(problem);
    const bool converged = solver->solve() == Belos::Converged;

    const double residual = model::relativeResidual(*A, Teuchos::NO_TRANS, *u, *b);
    out << "step " << step << ": " << solver->getNumIters() << " iterations, residual " << residual
        << "\n";
    isRight = isRight && converged && residual <= 1e-8;
  }
  return isRight ? EXIT_SUCCESS : EXIT_FAILURE;
}
