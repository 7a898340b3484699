// What earlier solutions, renewals and Auto do over many systems.

#include "support/Fields.hpp"
#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

// A medium and a source that move smoothly with time.
struct MovingProblem {
  double flow = 0.3, phase = 0;

  MatrixParts matrixAt(double time) const {
    return Diffusion{40, 2, flow,
                     [&](int node, int /*direction*/) {
                       return std::exp(0.5 * std::sin(0.004 * node + time + phase));
                     }}
        .matrix(0.01);
  }

  VectorParts sourceAt(double time) const {
    return vectorOf(blockMap(1600), [&](int i) {
      return std::sin(0.003 * i + time + phase) + std::cos(0.15 * (i % 40) * (1 + time));
    });
  }
};

std::vector<std::string> typesForGuesses() {
  return availableTypes({"ILUT", "Multigrid", "Direct"});
}

// From the first iteration's residual, relative to b.
double guessOf(const SystemResult& result, bool isDual = false) {
  return (isDual ? result.dualResidualHistory : result.residualHistory).front();
}

TEST(LongSequence, GuessesStayGoodAndTheHistoryStaysShorterThanItsLimit) {
  for (const std::string& type : typesForGuesses()) {
    const auto solver = solverWith(type, {"Solver/Num Recycled Solutions=60"});
    const MovingProblem problem;
    for (int step = 0; step < 90; ++step) {
      const double time = 0.01 * step;
      const auto system =
          systemOf(problem.matrixAt(time), problem.sourceAt(time), problem.sourceAt(-time));
      const SystemResult result = solveChecked(*solver, system);
      if (step < 15 || result.preconditionerRenewed) continue;
      EXPECT_LT(std::max(guessOf(result), guessOf(result, true)), 1e-4) << type << ", " << step;
      EXPECT_LT(result.recycledSolutions, 30) << type << ", " << step;
    }
  }
}

TEST(LongSequence, MatricesThatAlternateKeepTheirGuesses) {
  const auto solver = solverWith("ILUT");
  const std::array problems{MovingProblem{0.3, 0}, MovingProblem{0.4, 2}};
  for (int step = 0; step < 70; ++step) {
    const MovingProblem& problem = problems[step % 2];
    const double time = 0.002 * step;
    const SystemResult result =
        solveChecked(*solver, systemOf(problem.matrixAt(time), problem.sourceAt(time)));
    if (step >= 20) {
      EXPECT_LT(guessOf(result), 1e-4) << step;
    }
  }
}

TEST(LongSequence, ABackwardSweepHasGuessesOfItsOwnAndLeavesTheForwardOnes) {
  const auto solver = solverWith("ILUT");
  const MovingProblem problem;
  const auto forward = [&](int step) {
    return solveChecked(*solver,
                        systemOf(problem.matrixAt(0.01 * step), problem.sourceAt(0.01 * step)));
  };
  for (int step = 0; step < 20; ++step) forward(step);
  for (int step = 19; step >= 0; --step) {
    const VectorParts c = problem.sourceAt(1 - 0.01 * step);
    const SystemResult result = solver->solve(
        {problem.matrixAt(0.01 * step), {}, {}, VectorParts::zeros(c.real->getMap(), 1, false), c});
    EXPECT_EQ(result.status, Belos::SolveStatus::Converged);
    if (step < 10) {
      EXPECT_LT(guessOf(result, true), 1e-4) << step;
    }
  }
  EXPECT_LT(guessOf(forward(20)), 1e-4);
}

TEST(LongSequence, UnrelatedSolutionsAreSeldomTried) {
  const auto solver = solverWith("ILUT");
  const MatrixParts A = MovingProblem().matrixAt(0);
  int numTried = 0;
  for (unsigned seed = 0; seed < 160; ++seed)
    numTried += solveChecked(*solver, randomSystem(A, 2 * seed)).recycledSolutions;
  EXPECT_LT(numTried, 3 * 160);
}

TEST(LongSequence, ARealFormGetsComplexCoefficients) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  const auto solver = PartsSolver::create(
      parametersOf({"Preconditioner Type=Direct", "Complex Arithmetic=Real Form"}), true);
  const auto first = Gallery::waves(30, 0, world());
  const VectorParts b = randomVectors(first.A.real->getRowMap(), 1, 1, true), turned = b.copy();
  turned.real->update(-1, *b.imaginary, 0);
  turned.imaginary->assign(*b.real);
  solveChecked(*solver, systemOf(first.A, b));
  EXPECT_LT(guessOf(solveChecked(*solver, systemOf(first.A, turned))), 1e-10);
}

TEST(AutoOverASequence, TakesJacobiForShortTimeSteps) {
  const auto solver = solverWith("Auto");
  for (int step = 0; step < 4; ++step) {
    const auto system = randomSystem(Diffusion{40, 3, 0.2}.matrix(20.0 + step), 2 * step);
    EXPECT_EQ(solveChecked(*solver, system).preconditioner, "Jacobi");
  }
}

TEST(AutoOverASequence, FactorsATreeWithHubs) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  constexpr int kSize = 60000;
  std::vector<Row> rows(kSize);
  for (int i = 1; i < kSize; ++i) {
    const int parent = static_cast<int>(i * std::pow(noiseAt(i, 1), 3));
    for (const auto& [from, to] : {std::pair{i, parent}, {parent, i}})
      rows[from].insert(rows[from].end(), {{to, -1.0}, {from, 1.0001}});
  }
  const MatrixParts A = matrixOf(blockMap(kSize), false, [&](int i) { return rows[i]; });
  const SystemResult result = solveChecked(*solverWith("Auto"), randomSystem(A, 1), 1e-9);
  EXPECT_EQ(result.preconditioner, "Direct");
}

TEST(AutoOverASequence, DoesNotTryIlutOnWallsAllRound) {
  if (!Multigrid<double>::isAvailable()) GTEST_SKIP() << "built without multigrid";
  const auto map = blockMap(10000);
  const MatrixParts A = insulatedSquare(map, 100);
  const VectorParts b = productOf(A, randomVectors(map, 1, 1));
  b.real->update(1e-11, *ones(map).real, 1);
  const SystemResult result = solveChecked(*solverWith("Auto"), systemOf(A, b), 1e-10);
  EXPECT_LT(result.iterations, 15);
}

}  // namespace
}  // namespace RBiCG::Testing
