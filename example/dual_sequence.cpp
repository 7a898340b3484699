// A sequence of pairs A x = b and A^T y = c, by the solver that an XML file names.
//
//   dual_sequence dual_sequence.xml
#include <cstdlib>
#include <string>

#include "BelosSolverFactory_Tpetra.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "Teuchos_XMLParameterListHelpers.hpp"
#include "model_problem.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.
  if (argc != 2) {
    out << "usage: dual_sequence FILE.xml\n";
    return EXIT_FAILURE;
  }
  const auto params = Teuchos::getParametersFromXmlFile(argv[1]);
  const auto solverParams = Teuchos::sublist(params, "Solver");
  const double tolerance = solverParams->get("Convergence Tolerance", 1e-8);

  // Both live as long as the sequence: the solver owns the recycle space, and the preconditioner
  // the ordering in which that space is stored.
  Belos::SolverFactory<double, Tpetra::MultiVector<double>, Tpetra::Operator<double>> factory;
  const auto solver = factory.create(params->get<std::string>("Solver Type"), solverParams);
  RBiCG::SplitIlut<double> ilut(params->sublist("Preconditioner"));

  const auto map = model::gridMap();
  for (int i = 0; i < 6; ++i) {
    const auto A = model::assemble(map, 5 + 0.1 * i, 0);
    const auto b = model::bump(map, 0.3, 0.2 + 0.1 * i), c = model::bump(map, 0.7, 0.8 - 0.1 * i);
    const auto x = Teuchos::rcp(new model::Vector(map)), y = Teuchos::rcp(new model::Vector(map));

    const auto problem = Teuchos::rcp(new RBiCG::DualProblem<double>(A, x, b, y, c));
    ilut.compute(*A);
    ilut.attachTo(*problem);
    problem->setProblem();
    solver->setProblem(problem);
    const bool converged = solver->solve() == Belos::Converged;

    const double residual = model::relativeResidual(*A, Teuchos::NO_TRANS, *x, *b);
    const double dualResidual = model::relativeResidual(*A, Teuchos::TRANS, *y, *c);
    out << "pair " << i << ": " << solver->getNumIters() << " iterations, residuals " << residual
        << " and " << dualResidual << "\n";
    if (!(converged && residual <= tolerance && dualResidual <= tolerance)) return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
