// An existing Belos program on Epetra, which names RBiCG only in strings.
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>

#include <BelosEpetraAdapter.hpp>
#include <BelosSolverFactory_Epetra.hpp>
#include <Teuchos_GlobalMPISession.hpp>
#include <cstdlib>

int main(int argc, char** argv) {
  using MV = Epetra_MultiVector;
  using OP = Epetra_Operator;
  const Teuchos::GlobalMPISession session(&argc, &argv, nullptr);
  const int size = 100;
  const Epetra_Map map(size, 0, Epetra_SerialComm());
  const auto A = Teuchos::rcp(new Epetra_CrsMatrix(Copy, map, 2));
  for (int row = 0; row < size; ++row) {
    const int columns[] = {row, row - 1};
    const double values[] = {2, -1.9};
    A->InsertGlobalValues(row, row > 0 ? 2 : 1, values, columns);
  }
  A->FillComplete();
  const auto x = Teuchos::rcp(new MV(map, 1)), b = Teuchos::rcp(new MV(map, 1));
  b->PutScalar(1);

  const auto params = Teuchos::parameterList();
  params->set("Preconditioner Type", "Auto").set("Sequence Name", "outside");
  const auto solver = Belos::SolverFactory<double, MV, OP>().create("RBiCG", params);
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setProblem();
  solver->setProblem(problem);
  return solver->solve() == Belos::Converged && solver->getNumIters() < 10 ? EXIT_SUCCESS
                                                                           : EXIT_FAILURE;
}
