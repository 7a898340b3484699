// A program for release 5f5457e, which uses what that release added. It must stay as it is.
#include <BelosSolverFactory_Tpetra.hpp>
#include <RBiCG_DirectFactors.hpp>
#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_Multigrid.hpp>
#include <RBiCG_RecycleSpaceFile.hpp>
#include <RBiCG_SequenceSolver.hpp>
#include <RBiCG_SplitIlut.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cstdlib>
#include <iostream>
#include <string>

namespace {

using Vectors = RBiCG::MultiVector<double>;
using Operator = RBiCG::Operator<double>;

class Own : public RBiCG::DualPreconditioner<double> {
 public:
  void compute(const RBiCG::CrsMatrix<double>& matrix) override { ilut_.compute(matrix); }
  Teuchos::RCP<const Operator> right() const override { return ilut_.whole(); }
  RBiCG::PreconditionerCosts costs() const override { return {1000, 10}; }

 private:
  RBiCG::SplitIlut<double> ilut_;
};

// Stops a solve from the factory at once, and resumes it behind this preconditioner.
bool resumesBehind(RBiCG::DualPreconditioner<double>& preconditioner,
                   const RBiCG::SequenceSolver<double>::System& system) {
  const auto problem = Teuchos::rcp(
      new RBiCG::DualProblem<double>(system.A, system.x, system.b, system.y, system.c));
  problem->setProblem();
  const auto solver = Teuchos::rcp_dynamic_cast<Belos::RecyclingSolMgr<double, Vectors, Operator>>(
      Belos::SolverFactory<double, Vectors, Operator>().create("RBiCG", Teuchos::parameterList()),
      true);
  solver->setProblem(problem);
  solver->setProgressMonitor(
      [](const Belos::SolveProgress& progress) { return progress.iterations == 2; });
  solver->solve();
  if (solver->getStatus() != Belos::SolveStatus::Stopped) return false;
  solver->setProgressMonitor({});
  solver->reset(Belos::RecycleSubspace);
  preconditioner.compute(*system.A);
  preconditioner.attachTo(*problem);
  problem->setProblem();
  return solver->resume() == Belos::Converged && solver->getNumIters() > 2;
}

}  // namespace

// Arguments: the folder of the stored files, and that of the system.
int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 3) return EXIT_FAILURE;
  const std::string stored = argv[1], folder = argv[2];
  const auto map = RBiCG::distributeRows(folder + "/A_0.mtx", Tpetra::getDefaultComm());
  const auto A = RBiCG::readMatrix(folder + "/A_0.mtx", map).real;
  const auto b = RBiCG::readVectors(folder + "/b_0.mtx", map).real;
  const auto zero = [&] { return Teuchos::rcp(new Vectors(map, 1)); };

  const auto space = RBiCG::loadRecycleSpace<double>(stored + "/space", map);
  RBiCG::SequenceSolver<double> sequence;
  sequence.expectSystems(2);
  sequence.setRecycleSpace(space);
  const RBiCG::SystemResult first = sequence.solve({A, zero(), b, zero(), b});
  std::cout << "stored vectors: " << space.dimension() << ", used: " << first.recycleDimension
            << "\n";

  RBiCG::SequenceSolver<double> withOwn(Teuchos::ParameterList(), Teuchos::rcp(new Own));
  const RBiCG::SystemResult adjoint = withOwn.solve({A, Teuchos::null, Teuchos::null, zero(), b});
  bool isRight = first.cause == RBiCG::FailureCause::None && adjoint.preconditioner == "User" &&
                 adjoint.status == Belos::SolveStatus::Converged &&
                 RBiCG::toString(adjoint.cause) == "none";

  RBiCG::DirectFactors<double> direct;
  RBiCG::Multigrid<double> multigrid;
  if (RBiCG::DirectFactors<double>::isAvailable())
    isRight = isRight && resumesBehind(direct, {A, zero(), b, zero(), b}) && !direct.isSingular();
  if (RBiCG::Multigrid<double>::isAvailable())
    isRight = isRight && resumesBehind(multigrid, {A, zero(), b, zero(), b});
  return isRight ? EXIT_SUCCESS : EXIT_FAILURE;
}
