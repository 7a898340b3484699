// All that a program gets by its parameter list alone.

#include "support/Factory.hpp"

#include <BelosStatusTestGenResNorm.hpp>
#include <RBiCG_SequenceSolver.hpp>

#include "preconditioner/FunctionOperator.hpp"

namespace RBiCG::Testing {
namespace {

using Belos::SolveStatus;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using MV = MultiVector<double>;
using OP = Operator<double>;

const Diffusion kFlow{30, 2, 0.8};

// Without entries, and without an adjoint.
Teuchos::RCP<const OP> forwardOnly(const MatrixParts& A, bool claimsAdjoint = false) {
  return Teuchos::rcp(new Details::FunctionOperator<double>(
      A.real->getRowMap(),
      [A](const MV& in, MV& out, bool /*isAdjoint*/) { A.real->apply(in, out); }, claimsAdjoint));
}

MatrixParts transposeOf(const Diffusion& grid, double shift) {
  return matrixOf(blockMap(grid.size()), false, [&](int i) {
    Row row = grid.rowOf(i);
    for (auto& [j, value] : row) {
      for (const auto& [k, mirrored] : grid.rowOf(j)) value = k == i ? mirrored : value;
    }
    row.front().second += shift;
    return row;
  });
}

class OwnType : public testing::TestWithParam<std::tuple<std::string, std::string>> {
 protected:
  Teuchos::RCP<Manager> solverWith(std::vector<std::string> settings = {}) const {
    settings.push_back("Preconditioner Type=" + type());
    return fromFactory(parametersOf(settings), std::get<0>(GetParam()));
  }
  static std::string type() { return std::get<1>(GetParam()); }
  void SetUp() override {
    if (availableTypes({type()}).empty()) GTEST_SKIP() << "not in this build";
  }
};
INSTANTIATE_TEST_SUITE_P(
    Factory, OwnType,
    testing::Combine(testing::Values("RBiCG", "RBiCGStab"),
                     testing::Values("Auto", "ILUT", "Multigrid", "Direct", "Jacobi")),
    [](const auto& info) { return std::get<0>(info.param) + std::get<1>(info.param); });

TEST_P(OwnType, TakesThePlaceOfTheProblemsAndLeavesTheProblemAlone) {
  const auto solver = solverWith();
  const auto system = primaryOf(kFlow.matrix(), 1);
  const auto problem = problemOf(system);
  const Teuchos::RCP<const OP> useless = Teuchos::rcp(new Details::FunctionOperator<double>(
      system.A.real->getRowMap(),
      [](const MV& /*in*/, MV& out, bool /*isAdjoint*/) { out.putScalar(0); }));
  problem->setRightPrec(useless);
  const SystemResult first = solveChecked(*solver, system, problem);
  EXPECT_EQ(first.preconditioner, type() == "Auto" ? "ILUT" : type());
  EXPECT_TRUE(first.preconditionerRenewed);
  EXPECT_EQ(problem->getRightPrec(), useless);
  EXPECT_FALSE(problem->isLeftPrec());
  EXPECT_FALSE(solveChecked(*solver, primaryOf(system.A, 2)).preconditionerRenewed);
}

TEST_P(OwnType, NoticesValuesThatChangedInPlace) {
  const auto solver = solverWith();
  const MatrixParts A = kFlow.matrix();
  solveChecked(*solver, primaryOf(A, 1));
  const_cast<CrsMatrix<double>&>(*A.real).leftScale(
      *vectorOf(A.real->getRowMap(), [](int i) { return 1 + i % 7; }).real->getVector(0));
  EXPECT_TRUE(solveChecked(*solver, primaryOf(A, 1)).preconditionerRenewed);
}

TEST_P(OwnType, AnAdjointNeedsNoSetUpHoweverItIsPosed) {
  const auto solver = solverWith();
  const MatrixParts A = kFlow.matrix(0.01), transpose = transposeOf(kFlow, 0.01);
  const int forward = solveChecked(*solver, primaryOf(A, 1)).iterations;
  for (const auto& system :
       {dualOf(A, 2), primaryOf(transpose, 3), primaryOf(A, 4), dualOf(transpose, 5)}) {
    const SystemResult result = solveChecked(*solver, system);
    EXPECT_FALSE(result.preconditionerRenewed);
    EXPECT_LE(result.iterations, 1.5 * forward + 2);
  }
}

TEST_P(OwnType, IsBuiltFromASecondMatrixForAnOperator) {
  const auto solver = solverWith();
  const auto system = primaryOf(kFlow.matrix(), 1);
  const auto problem = problemOf(system);
  problem->setOperator(forwardOnly(system.A));
  EXPECT_THAT(errorOf([&] { solveProblem(*solver, problem); }),
              HasSubstr("needs the entries of A"));
  problem->setPreconditionerMatrix(Diffusion{30, 2, 0.5}.matrix().real);
  EXPECT_GT(solveChecked(*solver, system, problem).iterations, 2);

  const auto withEntries = primaryOf(system.A, 2);
  const auto next = problemOf(withEntries);
  next->setPreconditionerMatrix(Diffusion{30, 2, 0}.matrix(1).real);
  EXPECT_GT(solveChecked(*solver, withEntries, next).iterations, 5);
}

TEST_P(OwnType, WorksWithBelossStatusTests) {
  const auto solver = solverWith();
  solver->setUserConvStatusTest(
      Teuchos::rcp(new Belos::StatusTestGenResNorm<double, MV, OP>(1e-10)));
  EXPECT_LT(solveChecked(*solver, primaryOf(kFlow.matrix(), 1)).residual, 1e-9);
}

TEST_P(OwnType, StopsForTheUsersMonitorAndResumes) {
  const auto solver = solverWith();
  solver->setProgressMonitor([](const Belos::SolveProgress& /*progress*/) { return true; });
  const auto system = primaryOf(kFlow.matrix(), 1);
  const SystemResult stopped = solveProblem(*solver, problemOf(system));
  EXPECT_EQ(stopped.status, SolveStatus::Stopped);
  EXPECT_EQ(stopped.diagnosis, "");
  solver->setProgressMonitor({});
  EXPECT_EQ(solver->resume(), Belos::Converged);
  EXPECT_LE(trueResidual(system), 1e-8);
}

TEST(Factory, AFailureHasItsDiagnosis) {
  const Printed printed;
  const auto solver = fromFactory(printed.into(parametersOf({"Preconditioner Type=auto"})));
  solveChecked(*solver, primaryOf(kFlow.matrix(), 1));
  const auto system = primaryOf(transposeOf(kFlow, 0), 2);
  system.b.real->putScalar(NAN);
  EXPECT_EQ(solveProblem(*solver, problemOf(system)).cause, FailureCause::Data);
  EXPECT_THAT(printed.text(), HasSubstr("The right-hand side holds NaN"));
}

TEST(Factory, AWrongTypeOrSublistIsNamedAndChangesNothing) {
  const auto solver = fromFactory(parametersOf({"Preconditioner Type=ILUT"}));
  const auto errorFor = [&](const std::string& setting) {
    return errorOf([&] { solver->setParameters(Teuchos::parameterList(parametersOf({setting}))); });
  };
  EXPECT_THAT(errorFor("Preconditioner Type=MueLu"),
              AllOf(HasSubstr("\"Multigrid\""), HasSubstr("not \"MueLu\"")));
  EXPECT_THAT(errorFor("Preconditioner/Reus=Never"), HasSubstr("Did you mean \"Reuse\""));
  EXPECT_EQ(solveChecked(*solver, primaryOf(kFlow.matrix(), 1)).preconditioner, "ILUT");
}

TEST(Factory, ASpaceGoesToAnotherSolverInTheUsersCoordinates) {
  const auto list =
      parametersOf({"Preconditioner Type=ILUT", "Preconditioner/fact: ilut level-of-fill=1"});
  const auto first = fromFactory(list), second = fromFactory(list);
  const MatrixParts A = Diffusion{40}.matrix();
  const int cold = solveChecked(*first, randomSystem(A, 1)).iterations;
  solveChecked(*first, randomSystem(A, 3));
  second->setRecycleSpace(first->getRecycleSpace());
  EXPECT_LT(solveChecked(*second, randomSystem(A, 5)).iterations, 0.8 * cold);
}

TEST(Factory, ASubclassThatAppliesAnotherOperatorIsRefused) {
  struct Scaled : DualProblem<double> {
    using DualLinearProblem::DualLinearProblem;
    void apply(const MV& x, MV& y) const override { A_->apply(x, y, Teuchos::NO_TRANS, factor); }
    double factor = 1;
  };
  const auto solver = fromFactory(parametersOf({"Preconditioner Type=ILUT"}));
  const auto system = primaryOf(kFlow.matrix(), 1);
  const auto problem = Teuchos::rcp(new Scaled(system.A.real, system.x.real, system.b.real));
  solveChecked(*solver, system, problem);
  problem->factor = 2;
  EXPECT_THAT(errorOf([&] { solveProblem(*solver, problem); }),
              HasSubstr("other than its operator"));
}

TEST(Factory, TheSolversOwnTypeWinsOverTheSequenceSolvers) {
  EXPECT_EQ(solveOnce(primaryOf(kFlow.matrix(), 1),
                      {"Preconditioner Type=ILUT", "Solver/Preconditioner Type=Jacobi"})
                .preconditioner,
            "Jacobi");
}

TEST(SecondMatrix, IsWhatASequenceSolverBuildsFrom) {
  const MatrixParts A = kFlow.matrix(), near = kFlow.matrix(0.01), far = kFlow.matrix(20);
  for (const char* solverType : {"RBiCG", "GMRES"}) {
    SequenceSolver<double> sequence(
        parametersOf({std::string("Solver Type=") + solverType, "Preconditioner Type=ILUT"}));
    unsigned seed = 0;
    const auto solveWith = [&](const MatrixParts& second, bool isMatrixFree) {
      const auto parts = primaryOf(A, ++seed);
      SequenceSolver<double>::System system{A.real, parts.x.real, parts.b.real};
      if (isMatrixFree) {
        system.A = Teuchos::null;
        system.matrixFree = forwardOnly(A);
      }
      system.preconditionerMatrix = second.real;
      const SystemResult result = sequence.solve(system);
      EXPECT_EQ(result.preconditioner, "ILUT");
      EXPECT_LE(trueResidual(parts), 1e-8);
      return result;
    };
    const int slow = solveWith(far, false).iterations;
    EXPECT_LT(solveWith(near, true).iterations, slow / 2);
    EXPECT_FALSE(solveWith(near, false).preconditionerRenewed);
  }
}

TEST(Kernels, AllocateZerosOnAMapAsReleased) {
  using Kernels = Belos::RecyclingKernels<double, MV>;
  const auto map = blockMap(10);
  const Teuchos::RCP<Kernels::MV> vectors = Kernels::allocate(map, 3);
  EXPECT_EQ(vectors->getMap(), map);
  EXPECT_EQ(vectors->getVector(2)->norm1(), 0);
  EXPECT_TRUE(Kernels::haveSameLayout(*vectors, *Kernels::allocate(*vectors, 1)));
}

TEST(Factory, AComplexAdjointWithEntriesOfItsOwnNeedsNoSetUp) {
  const auto map = blockMap(400);
  const auto matrixWith = [&](Complex diagonal, Complex below, Complex above) {
    return matrixOf(map, true, [=](int i) {
      return Row{{i, diagonal}, {i - 1, below}, {i + 1, above}, {i - 20, -1}, {i + 20, -1}};
    });
  };
  const auto solver = PartsSolver::create(parametersOf({"Preconditioner Type=ILUT"}), true);
  solveChecked(*solver, randomSystem(matrixWith({4, 1}, {-1.5, 0.2}, {-0.5, 0.4}), 1));
  const auto system = randomSystem(matrixWith({4, -1}, {-0.5, -0.4}, {-1.5, -0.2}), 3);
  const SystemResult result = solveChecked(*solver, system);
  EXPECT_FALSE(result.preconditionerRenewed);
  EXPECT_LT(std::abs(result.bilinearForm / dot(system.c, system.x) - 1.0), 1e-5);
}

TEST(NameAlone, WithoutADualSystemRBiCGNeedsNoAdjoints) {
  const MatrixParts A = kFlow.matrix();
  for (const bool claimsAdjoint : {false, true}) {
    const Printed printed;
    const auto solver = fromFactory(printed.into({}));
    const auto system = primaryOf(A, 1);
    const auto problem = problemOf(system), pair = problemOf(randomSystem(A, 2));
    for (const auto& each : {problem, pair}) each->setOperator(forwardOnly(A, claimsAdjoint));
    solveChecked(*solver, system, problem);
    EXPECT_THAT(printed.text(), HasSubstr("BiCGStab solves"));
    EXPECT_THROW(solveProblem(*solver, pair), Belos::AdjointError);
  }
}

TEST(NameAlone, EveryStockSolversListIsAccepted) {
  for (const char* name : {"GMRES", "Block GMRES", "CG", "Block CG", "GCRODR", "BiCGStab", "TFQMR",
                           "MINRES", "LSQR", "Fixed Point", "Hybrid Block GMRES"}) {
    Belos::SolverFactory<double, MV, OP> factory;
    if (!factory.isSupported(name)) continue;
    Teuchos::ParameterList list =
        *factory.create(name, Teuchos::parameterList())->getValidParameters();
    if (name == std::string("MINRES")) list.remove("Num Blocks");  // Its -1 is no cycle length.
    EXPECT_NO_THROW(fromFactory(Printed().into(list))) << name;
  }
}

TEST(NameAlone, AParameterIsWarnedOfOnlyWhereItWouldHaveMattered) {
  const Printed quiet, warned;
  fromFactory(quiet.into(Teuchos::ParameterList()
                             .set("Estimate Condition Number", false)
                             .set("number of equations", 3)));
  EXPECT_EQ(quiet.text(), "");
  fromFactory(warned.into(
      Teuchos::ParameterList().set("Estimate Condition Number", true).set("Block Size", 2)));
  EXPECT_THAT(warned.text(), AllOf(HasSubstr("\"Estimate Condition Number\" is ignored"),
                                   Not(HasSubstr("Block Size"))));
  EXPECT_THAT(errorOf([] { fromFactory(parametersOf({"Estimate Conditon Number=true"})); }),
              HasSubstr("Did you mean \"Estimate Condition Number\""));
}

TEST(DualAlone, TheProblemFollowsItsSystems) {
  const auto solver = fromFactory({});
  auto system = dualOf(kFlow.matrix(), 1);
  const auto problem = problemOf(system);
  solveChecked(*solver, system, problem);
  EXPECT_FALSE(problem->hasPrimary());

  system = randomSystem(Diffusion{20}.matrix(), 2);
  problem->setOperator(system.A.real);
  problem->setDualLHS(system.y.real);
  problem->setDualRHS(system.c.real);
  problem->setRHS(system.b.real);
  EXPECT_FALSE(problem->setProblem());
  problem->setLHS(system.x.real);
  solveChecked(*solver, system, problem);
  EXPECT_TRUE(problem->hasPrimary());
}

}  // namespace
}  // namespace RBiCG::Testing
