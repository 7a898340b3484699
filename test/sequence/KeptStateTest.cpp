// Single events after which what a solver has kept must not get in its way.

#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

using Belos::SolveStatus;
using testing::HasSubstr;

PartsSolver::System withOnes(const MatrixParts& A) {
  return systemOf(A, ones(A.real->getRowMap()));
}

MatrixParts withZeroRow(const MatrixParts& A) {
  return transformed(A, [](int i, int /*j*/, double value) { return i == 5 ? 0 : 2 * value; });
}

TEST(KeptState, AShortTimeStepDropsTheSpaceBesideALongHistory) {
  const Diffusion grid{20, 2, 0.2};
  const auto solver = solverWith("ILUT");
  VectorParts u = VectorParts::zeros(blockMap(grid.size()), 1, false);
  int mostSolutions = 0, drops = 0;
  for (int step = 0; step < 14; ++step) {
    const double rate = step < 10 ? 1.0 / (100 + step) : 1;
    const VectorParts b = vectorOf(u.real->getMap(), [&](int i) {
      const int line = i / 20;
      return std::exp(-std::pow(line - 6 - 0.2 * step, 2) / 20 - std::pow(i % 20 - 10, 2) / 20);
    });
    b.real->update(rate, *u.real, 1);
    const auto system = systemOf(grid.matrix(rate), b);
    const SystemResult result = solveChecked(*solver, system);
    mostSolutions = std::max(mostSolutions, result.recycledSolutions);
    drops += result.spaceDropped ? 1 : 0;
    u = system.x;
  }
  EXPECT_GT(mostSolutions, 4);
  EXPECT_GT(drops, 0);
}

TEST(KeptState, AnotherSizeIsSolvedAfterAFailedSetUp) {
  const auto solver = solverWith("ILUT");
  solveChecked(*solver, withOnes(Diffusion{30}.matrix()));
  EXPECT_THROW(solver->solve(withOnes(withZeroRow(Diffusion{30}.matrix()))), InputError);
  solveChecked(*solver, withOnes(Diffusion{20}.matrix()));
}

TEST(KeptState, ASpaceWithNaNIsRefusedAndNotKept) {
  const MatrixParts A = Diffusion{20}.matrix();
  SequenceSolver<double> solver;
  const VectorParts basis = vectorOf(A.real->getRowMap(), [](int i) { return i == 7 ? NAN : 1; });
  EXPECT_THAT(
      errorOf([&] { solver.setRecycleSpace(RecycleSpace<double>(basis.real, Teuchos::null)); }),
      HasSubstr("NaN"));
  EXPECT_TRUE(solver.getRecycleSpace().empty());
  const auto system = withOnes(A);
  EXPECT_EQ(solver.solve({A.real, system.x.real, system.b.real}).status, SolveStatus::Converged);
}

TEST(KeptState, AutoChoosesAnewForAnotherSizeAndAfterAFailure) {
  const MatrixParts cube = Diffusion{26, 3}.matrix();
  const std::string ofNewSolver = solveOnce(withOnes(cube)).preconditioner;
  ASSERT_NE(ofNewSolver, "Direct");
  for (const MatrixParts& singular : {withZeroRow(Diffusion{15}.matrix()), withZeroRow(cube)}) {
    const auto solver = solverWith("Auto");
    errorOf([&] { EXPECT_NE(solver->solve(withOnes(singular)).status, SolveStatus::Converged); });
    EXPECT_EQ(solveChecked(*solver, withOnes(cube)).preconditioner, ofNewSolver);
  }
}

TEST(KeptState, AutoLeavesDirectFactorsThatAFewLongLinksWouldFill) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  const Diffusion grid{150};
  const auto linked = matrixOf(blockMap(grid.size()), false, [&](int i) {
    Row row = grid.rowOf(i);
    row.front().second += 3;
    if (i % 3 == 0) row.emplace_back(static_cast<int>(noiseAt(i, 1) * grid.size()), -1);
    return row;
  });
  const auto solver = solverWith("Auto");
  ASSERT_EQ(solveChecked(*solver, randomSystem(grid.matrix(-0.5), 1), 1e-9).preconditioner,
            "Direct");
  EXPECT_NE(solveChecked(*solver, withOnes(linked)).preconditioner, "Direct");
}

TEST(KeptState, OldTransfersAreGivenUpWhileTheLimitLeavesRoom) {
  if (!Multigrid<double>::isAvailable()) GTEST_SKIP() << "built without hypre and MueLu";
  const auto grid = [](double flow, int stiff) {
    return Diffusion{70, 2, flow,
                     [stiff](int, int direction) { return direction == stiff ? 1 : 1e-2; }}
        .matrix();
  };
  const int needed =
      solveOnce(randomSystem(grid(-0.1, 1), 1), {"Preconditioner Type=Multigrid"}).iterations;
  const auto solver =
      solverWith("Multigrid", {"Solver/Maximum Iterations=" + std::to_string(2 * needed + 4)});
  for (const double flow : {0.1, 0.11, 0.12}) solveChecked(*solver, randomSystem(grid(flow, 0), 2));
  solveChecked(*solver, randomSystem(grid(-0.1, 1), 1));
}

TEST(KeptState, AFailureOfALaterColumnIsDiagnosed) {
  const MatrixParts A = Diffusion{30}.matrix();
  const VectorParts b = VectorParts::zeros(A.real->getRowMap(), 2, false);
  b.column(1).real->putScalar(1);
  const SystemResult result =
      solverWith("None", {"Solver/Maximum Iterations=3"})
          ->solve({A, VectorParts::zeros(A.real->getRowMap(), 2, false), b});
  EXPECT_EQ(result.cause, FailureCause::IterationLimit);
  EXPECT_THAT(result.diagnosis, HasSubstr("Maximum Iterations"));
}

TEST(KeptState, TheSpaceCanBeSavedAfterAnAdjointOfAnotherSize) {
  const auto solver = solverWith("ILUT", {"Solver Type=RBiCGStab"});
  solveChecked(*solver, withOnes(Diffusion{50}.matrix()));
  const auto small = withOnes(Diffusion{20}.matrix());
  EXPECT_EQ(solver->solve({small.A, {}, {}, small.x, small.b}).status, SolveStatus::Converged);
  EXPECT_EQ(solver->getRecycleSpace().basis.count(), 0);
}

TEST(KeptState, AComplexSpaceKeepsItsOwnLength) {
  const auto solver = PartsSolver::create(
      parametersOf({"Preconditioner Type=None", "Solver Type=RBiCGStab"}), true);
  solveChecked(*solver, randomSystem(gridMatrix(blockMap(400), 20, {0.1, 0.1}), 1));
  const auto larger = randomSystem(gridMatrix(blockMap(900), 30, {0.1, 0.1}), 1);
  solver->solve({larger.A, {}, {}, larger.y, larger.c});
  const VectorParts basis = solver->getRecycleSpace().basis;
  EXPECT_TRUE(basis.count() == 0 || basis.real->getGlobalLength() == 400);
  EXPECT_THROW(solver->solve(systemOf(gridMatrix(blockMap(400), 20, {0.1, 0.1}), larger.b)),
               InputError);
}

TEST(KeptState, AnOperatorThatIgnoresTheModeSolvesNoDualSystem) {
  const MatrixParts A = Diffusion{20, 2, 1}.matrix();
  for (const std::string name : {"RBiCG", "RBiCGStab", "GMRES", "BiCGStab"}) {
    auto system = randomSystem(A, 1);
    system.A = {};
    system.matrixFree = [&](const VectorParts& in, const VectorParts& out, bool /*isAdjoint*/) {
      A.real->apply(*in.real, *out.real);
    };
    EXPECT_THAT(errorOf([&] { solverWith("None", {"Solver Type=" + name})->solve(system); }),
                HasSubstr("a wrong adjoint"))
        << name;
  }
}

// The dual system of RBiCGStab sees the cycle through its adjoint, and must not take it for exact.
TEST(KeptState, BothSidesOfRBiCGStabRunTheSameIterationBehindMultigrid) {
  if (!Multigrid<double>::isAvailable()) GTEST_SKIP() << "built without hypre and MueLu";
  const auto forward = withOnes(Diffusion{60}.matrix()), backward = withOnes(forward.A);
  const auto solver = [] { return solverWith("Multigrid", {"Solver Type=RBiCGStab"}); };
  EXPECT_NEAR(solver()->solve({backward.A, {}, {}, backward.x, backward.b}).iterations,
              solveChecked(*solver(), forward).iterations, 1);
}

}  // namespace
}  // namespace RBiCG::Testing
