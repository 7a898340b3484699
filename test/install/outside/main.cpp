// An existing Belos program: only its XML file knows which solver it runs.
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cstdlib>
#include <iostream>
#include <string>

int main(int argc, char** argv) {
  using MV = Tpetra::MultiVector<double>;
  using OP = Tpetra::Operator<double>;
  using Index = Tpetra::Map<>::global_ordinal_type;
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) return EXIT_FAILURE;

  const Index size = 100;
  const auto map = Teuchos::rcp(new Tpetra::Map<>(size, 0, Tpetra::getDefaultComm()));
  const auto A = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 3));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto insert = [&](Index column, double value) {
      if (column >= 0 && column < size) A->insertGlobalValues(row, 1, &value, &column);
    };
    insert(row - 1, -1.05);
    insert(row, 2.1);
    insert(row + 1, -0.95);
  }
  A->fillComplete();
  const auto x = Teuchos::rcp(new MV(map, 1)), b = Teuchos::rcp(new MV(map, 1));
  b->putScalar(1);

  const auto params = Teuchos::getParametersFromXmlFile(argv[1]);
  const auto solver = Belos::SolverFactory<double, MV, OP>().create(
      params->get<std::string>("Solver Type"), Teuchos::sublist(params, "Solver"));
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setProblem();
  solver->setProblem(problem);
  const bool converged = solver->solve() == Belos::Converged;

  MV residual(*b, Teuchos::Copy);
  A->apply(*x, residual, Teuchos::NO_TRANS, -1, 1);
  const double relative = residual.getVector(0)->norm2() / b->getVector(0)->norm2();
  std::cout << solver->description() << ": residual " << relative << "\n";
  return converged && relative <= 1e-8 ? EXIT_SUCCESS : EXIT_FAILURE;
}
