#include <RBiCG_DirectFactors.hpp>

#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;
using testing::Not;

// Diffusion in a cube with this loss at its walls. A flow makes it nonsymmetric.
MatrixParts cube(int side, double flow, double loss) {
  const int size = side * side * side;
  return matrixOf(blockMap(size), false, [&](int i) {
    Row row;
    for (const int stride : {1, side, side * side}) {
      for (const int sign : {-1, 1}) {
        const int place = i / stride % side + sign;
        const bool isInside = place >= 0 && place < side;
        row.emplace_back(i, isInside ? 1 + sign * flow : loss);
        if (isInside) row.emplace_back(i + sign * stride, -1 - sign * flow);
      }
    }
    return row;
  });
}

std::string factorsOf(const MatrixParts& A, bool maySingle) {
  DirectFactors<double> factors;
  factors.allowSinglePrecision(maySingle);
  factors.compute(*A.real);
  EXPECT_EQ(factors.isSinglePrecision(), factors.description().find("single") != std::string::npos);
  return factors.description();
}

TEST(SinglePrecisionFactors, AreTakenOnlyWhereAllowedLargeAndGoodEnough) {
  EXPECT_THAT(factorsOf(cube(28, 0.1, 1), true), HasSubstr("single precision"));
  EXPECT_THAT(factorsOf(cube(28, 0.1, 1), false), Not(HasSubstr("single")));
  EXPECT_THAT(factorsOf(cube(28, 0, 1e-8), true), Not(HasSubstr("single")));
  EXPECT_THAT(factorsOf(cube(8, 0.1, 1), true), Not(HasSubstr("single")));
}

TEST(SinglePrecisionFactors, GiveAllDigitsAndMakeWayWhereTheMatrixStays) {
  const MatrixParts A = cube(28, 0.1, 1);
  const auto solver = PartsSolver::create(
      parametersOf({"Preconditioner Type=Direct", "Solver/Convergence Tolerance=1e-12"}), false);
  auto tiny = randomSystem(A, 0);
  tiny.b.real->scale(1e-100);
  int iterations = solveChecked(*solver, tiny).iterations;
  EXPECT_LE(trueResidual(tiny), 1e-12);
  EXPECT_GT(iterations, 1);
  for (unsigned seed = 1; seed < 20 && iterations > 1; ++seed) {
    const VectorParts b = randomVectors(A.real->getRowMap(), 17, seed);
    iterations = solver->solve({A, VectorParts::zeros(b.real->getMap(), b.count(), false), b})
                     .columns.at(0)
                     .iterations;
  }
  EXPECT_EQ(iterations, 1);
  EXPECT_EQ(
      solveOnce(tiny, {"Preconditioner Type=Direct", "Preconditioner/Direct Precision=Double"})
          .iterations,
      1);
}

TEST(SinglePrecisionFactors, GoWhenALaterMatrixNeedsMore) {
  const auto solver =
      PartsSolver::create(parametersOf({"Preconditioner Type=Direct", "Preconditioner/Reuse=Never",
                                        "Solver/Convergence Tolerance=1e-6"}),
                          false);
  for (const double loss : {1.0, 1e-8}) {
    const auto system = randomSystem(cube(28, 0, loss), 1);
    EXPECT_EQ(solver->solve(system).status, Belos::SolveStatus::Converged);
    EXPECT_LE(trueResidual(system), 1e-6);
  }
}

TEST(EarlierSolutions, GrowInNumberWhileTheyPay) {
  const auto map = blockMap(900);
  const auto solveSweep = [&](const std::vector<std::string>& settings) {
    const auto solver = PartsSolver::create(parametersOf(settings), false);
    const VectorParts b = randomVectors(map, 1, 1), c = randomVectors(map, 1, 2);
    SystemResult last;
    for (int step = 0; step < 12; ++step)
      last = solveChecked(*solver, systemOf(gridMatrix(map, 30, 0.05 + 0.02 * step), b, c));
    return last;
  };
  const SystemResult grown = solveSweep({"Preconditioner Type=None"}),
                     few = solveSweep(
                         {"Preconditioner Type=None", "Solver/Num Recycled Solutions=4"});
  EXPECT_GT(grown.recycledSolutions, 4);
  EXPECT_LT(grown.iterations, 0.7 * few.iterations);
}

TEST(EarlierSolutions, OutliveARenewalOfIlut) {
  const auto map = blockMap(2500);
  const auto solver = PartsSolver::create(
      parametersOf({"Preconditioner Type=ILUT", "Preconditioner/Reuse=Never"}), false);
  const VectorParts b = randomVectors(map, 1, 1), c = randomVectors(map, 1, 2);
  // The first matrix returns, and its factors differ from those between.
  std::vector<int> iterations;
  for (const double shift : {0.001, 0.0012, 0.001})
    iterations.push_back(
        solveChecked(*solver, systemOf(gridMatrix(map, 50, shift), b, c)).iterations);
  EXPECT_GT(iterations[1], 3);
  EXPECT_LE(iterations[2], 1);
}

}  // namespace
}  // namespace RBiCG::Testing
