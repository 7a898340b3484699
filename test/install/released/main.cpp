// A program for release 0.1, which reads what that release has stored. It must stay as it is.
#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_RecycleSpaceFile.hpp>
#include <RBiCG_SequenceSolver.hpp>
#include <RBiCG_SplitIlut.hpp>
#include <RBiCG_Tpetra.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cstdlib>
#include <iostream>
#include <string>

// Arguments: the folder of the stored files, and that of the system.
int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 3) return EXIT_FAILURE;
  const std::string stored = argv[1], system = argv[2];
  const auto map = RBiCG::distributeRows(system + "/A_0.mtx", Tpetra::getDefaultComm());
  const auto A = RBiCG::readMatrix(system + "/A_0.mtx", map).real;
  const auto b = RBiCG::readVectors(system + "/b_0.mtx", map).real;
  const auto zero = [&] { return Teuchos::rcp(new RBiCG::MultiVector<double>(map, 1)); };

  const auto space = RBiCG::loadRecycleSpace<double>(stored + "/space", map);
  RBiCG::SequenceSolver<double> sequence;
  sequence.setRecycleSpace(space);
  const RBiCG::SystemResult result = sequence.solve({A, zero(), b, zero(), b});
  std::cout << "stored vectors: " << space.dimension() << ", used: " << result.recycleDimension
            << "\n";

  RBiCG::SplitIlut<double> ilut;
  ilut.compute(*A);
  const auto problem = Teuchos::rcp(new RBiCG::DualProblem<double>(A, zero(), b, zero(), b));
  problem->setLeftPrec(ilut.left());
  problem->setRightPrec(ilut.right());
  problem->setProblem();
  RBiCG::Solver<double> solver(problem, Teuchos::null);
  const bool isSolved =
      result.status == Belos::SolveStatus::Converged && solver.solve() == Belos::Converged;
  return isSolved && result.recycleDimension > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
