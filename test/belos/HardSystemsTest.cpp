// Single systems on which a textbook BiCG divides by zero, stalls or reports a false success.
#include <algorithm>

#include "support/CaseTest.hpp"

namespace RBiCG::Test {
namespace {

using Scaling = CaseTest;
using Trivial = CaseTest;
using Breakdown = CaseTest;
using Unsolvable = CaseTest;
using Rounding = CaseTest;

System scaled(const System& system, int matrix, int rhs, int dualRhs) {
  return {std::ldexp(1, matrix) * system.A, std::ldexp(1, rhs) * system.b,
          std::ldexp(1, dualRhs) * system.c};
}

TEST_P(Scaling, ChangesNeitherTheCountNorTheAnswer) {
  const Outcome plain = solverAfter(modelSystem(2)).solve(modelSystem());
  for (const auto& [a, b, c] : {std::tuple{60, 0, 0},
                                {-60, 0, 0},
                                {0, 60, -60},
                                {60, -60, 60},
                                {-60, -60, -60},
                                {-200, 600, -600},
                                {200, -600, 0}}) {
    SCOPED_TRACE(testing::Message() << a << ", " << b << ", " << c);
    const Outcome outcome =
        solverAfter(scaled(modelSystem(2), a, b, c)).solve(scaled(modelSystem(), a, b, c));
    EXPECT_TRUE(isSolved(outcome));
    EXPECT_EQ(outcome.iterations, plain.iterations);
    EXPECT_LE(norm(std::ldexp(1, a - b) * outcome.x - plain.x), 1e-8 * norm(plain.x));
    EXPECT_LE(norm(std::ldexp(1, a - c) * outcome.y - plain.y), 1e-8 * norm(plain.y));
  }
}

TEST_P(Scaling, MayChangeBetweenSolves) {
  const Outcome plain = solverAfter(modelSystem(2)).solve(modelSystem());
  for (const int exponent : {-60, 60}) {
    const Outcome outcome =
        solverAfter(modelSystem(2)).solve(scaled(modelSystem(), exponent, 0, 0));
    EXPECT_TRUE(isSolved(outcome));
    EXPECT_EQ(outcome.iterations, plain.iterations);
  }
}

TEST_P(Trivial, ZeroRightHandSideGivesZero) {
  for (const auto& [hasB, hasC] : {std::pair{0.0, 1.0}, {1.0, 0.0}, {0.0, 0.0}}) {
    for (const double guess : {0.0, 1.0}) {
      System system = modelSystem();
      system.x = guess * system.c;
      system.y = guess * system.b;
      system.b = hasB * system.b;
      system.c = hasC * system.c;
      const Outcome outcome = solve(system);
      EXPECT_TRUE(isSolved(outcome));
      EXPECT_EQ(norm(outcome.x) > 0, hasB > 0);
      EXPECT_EQ(norm(outcome.y) > 0, hasC > 0 && hasDual());
    }
  }
}

TEST_P(Trivial, ExactGuessIsKept) {
  for (const auto& [isX, isY] : {std::pair{true, false}, {false, true}, {true, true}}) {
    // Exact to the last bit, and exact up to rounding.
    for (const double error : {0.0, 1e-15}) {
      System system = modelSystem();
      const System exact = modelSystem(5);
      if (isX) system.b = (1 + error) * system.A.forward(system.x = exact.b);
      if (isY) system.c = (1 + error) * system.A.adjoint(system.y = exact.c);
      const Outcome outcome = solve(system);
      EXPECT_TRUE(isSolved(outcome));
      EXPECT_EQ(outcome.x == exact.b, isX);
      EXPECT_EQ(outcome.y == exact.c, isY && hasDual());
      EXPECT_EQ(outcome.iterations == 0, isX && (isY || !hasDual()));
    }
  }
}

System exactlyPreconditioned(int size, int seed) {
  Vector pivots(size, 3), multipliers(size);
  for (int i = 1; i < size; ++i) {
    multipliers[i - 1] = -1.5 / pivots[i - 1];
    pivots[i] += 0.5 * multipliers[i - 1];
  }
  System system = withRandomSides(tridiagonal(size, -1.5, 3, -0.5), seed);
  system.left = lowerBidiagonalInverse(Vector(size, 1), multipliers);
  system.right = adjointOf(lowerBidiagonalInverse(pivots, Vector(size, -0.5)));
  return system;
}

TEST_P(Trivial, IdentityTakesOneStepAndLeavesTheSolverSound) {
  for (const System& system : {withRandomSides(identity(196), 1), exactlyPreconditioned(196, 2),
                               withRandomSides(-0.3 * identity(196), 3)}) {
    Solver solver = solverFor(196);
    for (int repeat = 0; repeat < 2; ++repeat) {
      const Outcome outcome = solver.solve(system);
      EXPECT_TRUE(isSolved(outcome));
      EXPECT_LE(outcome.iterations, 1);
    }
    EXPECT_TRUE(isSolved(solver.solve(modelSystem())));
  }
}

TEST_P(Trivial, SystemsSmallerThanTheSpace) {
  for (const int size : {1, 2, 3, 5, 9, 10, 11}) {
    Random random(size);
    Solver solver = solverFor(size);
    for (int repeat = 0; repeat < 8; ++repeat) {
      const Operator A = nearIdentity(random, size, 0.9) * randomUnitary(random, size);
      EXPECT_TRUE(isSolved(solver.solve(withRandomSides(A, repeat))));
    }
  }
}

TEST_P(Breakdown, TextbookExamples) {
  for (const Operator& A : {dense({{0, 1}, {1, 0}}), dense({{1, 0, 1}, {1, 1, 0}, {0, 1, 1}})}) {
    for (const double size : {0.0, 1e-16, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4}) {
      Random random(3);
      const Operator perturbed = A + size * nearIdentity(random, A.size, 5);
      EXPECT_TRUE(isSolved(solve({perturbed, unitVector(A.size, 0), unitVector(A.size, 0)})))
          << size;
    }
  }
}

TEST_P(Breakdown, OrthogonalRightHandSides) {
  for (const Operator& A : {identity(2), diagonal({1, 2, 3}), dense({{2, 1}, {0, 3}}),
                            dense({{2, 0}, {1, 3}}), modelSystem().A}) {
    for (const double overlap : {0.0, 1e-16, 1e-12, 1e-7}) {
      const Vector b = unitVector(A.size, 0);
      EXPECT_TRUE(isSolved(solve({A, b, unitVector(A.size, 1) + overlap * b}))) << overlap;
    }
  }
}

TEST_P(Breakdown, RightHandSidesFarApartOnAGrid) {
  const Operator A = modelSystem().A;
  EXPECT_TRUE(isSolved(solve({A, unitVector(A.size, 0), unitVector(A.size, A.size - 1)})));
}

TEST_P(Breakdown, OneSideEndsFirst) {
  EXPECT_TRUE(isSolved(solve({dense({{1, 1}, {0, 2}}), {1, 0}, {1, 1}})));
  EXPECT_TRUE(isSolved(solve({dense({{1, 0}, {1, 2}}), {1, 1}, {1, 0}})));
  Random random(4);
  const Diagonalized matrix = withSpectrum(random, outliersAndBulk({}, 80, 50), 10);
  for (const int count : {1, 2, 5}) {
    System early = withRandomSides(matrix.A, count);
    System late = early;
    early.b = late.c = Vector(80);
    for (const Vector& v : matrix.rightVectors(count)) early.b = early.b + v;
    for (const Vector& v : matrix.leftVectors(count)) late.c = late.c + v;
    EXPECT_TRUE(isSolved(solve(early))) << count;
    EXPECT_TRUE(isSolved(solve(late))) << count;
  }
}

TEST_P(Breakdown, CyclicShifts) {
  for (const int size : {2, 3, 4, 5, 8, 10, 17, 32, 50, 100, 160}) {
    const Vector b = unitVector(size, 0);
    EXPECT_TRUE(isSolved(solve({cyclicShift(size), b, b})));
    EXPECT_TRUE(isSolved(solve({cyclicShift(size), b, unitVector(size, size / 2)})));
    Random random(size);
    EXPECT_TRUE(isSolved(solve({randomScaling(random, size, 2) * cyclicShift(size), b, b})));
    EXPECT_TRUE(isSolved(solve(withRandomSides(cyclicShift(size), size))));
  }
}

TEST(NormalEquations, SolveACyclicShiftLongerThanTheIterationLimit) {
  const Vector b = unitVector(1500, 0);
  for (const Method method : {Method::Shared, Method::Stab}) {
    const Outcome outcome = Solver(method).solve({cyclicShift(1500), b, b});
    EXPECT_TRUE(isSolved(outcome));
    EXPECT_LT(outcome.iterations, 20);
  }
}

TEST_P(Breakdown, SkewSymmetricMatrices) {
  for (const int size : {2, 4, 6, 10, 20, 50, 100, 200}) {
    Random random(size);
    std::vector<Complex> values(size / 2);
    for (Complex& value : values) value = {0, random.uniform(1, 10)};
    for (const Operator& A : {tridiagonal(size, -1, 0, 1), withSpectrum(random, values, 1).A}) {
      for (const Vector& b : {unitVector(size, 0), Vector(size, 1), random.vector(size)}) {
        EXPECT_TRUE(isSolved(solve({A, b, b})));
      }
      EXPECT_TRUE(isSolved(solve(withRandomSides(A, size))));
    }
  }
}

TEST_P(Breakdown, NearBreakdownsOfEverySize) {
  const int size = 40;
  const Vector b = unitVector(size, 0);
  for (const Operator& A : {cyclicShift(size), tridiagonal(size, -1, 0, 1)}) {
    for (const double noise : {1e-15, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3}) {
      Random random(2);
      const Operator perturbed = A + noise * nearIdentity(random, size, 3);
      EXPECT_TRUE(isSolved(solve({perturbed, b, b}))) << noise;
    }
  }
}

TEST_P(Breakdown, SaddlePointWithAZeroPivotInEveryOtherStep) {
  const int half = 30;
  std::vector<Entry> entries;
  Vector b(2 * half);
  for (int i = 0; i < half; ++i) {
    entries.insert(entries.end(), {{i, half + i, 1.0 + i}, {half + i, i, 2 + std::sin(i)}});
    b[i] = 1;
  }
  const Outcome outcome = Solver(method()).solve({sparse(2 * half, entries), b, b});
  EXPECT_TRUE(isSolved(outcome));
  EXPECT_EQ(outcome.compositeSteps > 0, method() != Method::StabWithoutAdjoint);
  EXPECT_TRUE(isSolved(solve({sparse(2 * half, entries), b, b})));
}

TEST_P(Unsolvable, InconsistentSystemsEndWithAReason) {
  Random random(6);
  for (const Operator& A :
       {0.0 * identity(1), 0.0 * identity(30), diagonal({1, 0}), dense({{1, 1}, {1, 1}}),
        tridiagonal(30, 0, 0, 1), tridiagonal(21, -1, 0, 1),
        withSpectrum(random, outliersAndBulk({0}, 60, 10), 1).A,
        withSpectrum(random, outliersAndBulk({0, 0, 0}, 60, 10), 10).A}) {
    Solver solver = solverFor(A.size);
    const Outcome outcome = solver.solve(withRandomSides(A, 1));
    EXPECT_TRUE(isHonest(outcome));
    EXPECT_FALSE(outcome.returnedConverged);
    EXPECT_NE(outcome.status, SolveStatus::NotFinite);
    EXPECT_LE(outcome.achievedTol, 1 + 1e-14);
    EXPECT_TRUE(isSolved(solver.solve(withRandomSides(tridiagonal(A.size, -1, 3, -0.5), 2))));
  }
}

TEST_P(Unsolvable, SingularButConsistentSystemsAreSolved) {
  Random random(7);
  const Operator A = withSpectrum(random, outliersAndBulk({0, 0}, 60, 10), 3).A;
  const System sides = withRandomSides(A, 1);
  EXPECT_TRUE(isSolved(solve({A, A.forward(sides.b), A.adjoint(sides.c)})));
}

TEST_P(Unsolvable, IterationLimitLeavesTheBestIterates) {
  const System system = withRandomSides(convectionDiffusion(14, 0.3, -0.7), 1);
  const auto least = [](const std::vector<double>& history) {
    return history.empty() ? 0 : std::min(1.0, *std::min_element(history.begin(), history.end()));
  };
  int peaks = 0;
  for (int limit = 0; limit <= 41; ++limit) {
    const Outcome outcome =
        solverAfter(modelSystem(2)).set("Maximum Iterations", limit).solve(system);
    EXPECT_TRUE(isHonest(outcome));
    EXPECT_EQ(outcome.status, SolveStatus::IterationLimit);
    EXPECT_EQ(outcome.iterations, limit);
    EXPECT_LE(outcome.measured, least(outcome.residualHistory) * (1 + 1e-6));
    EXPECT_LE(outcome.dualMeasured, least(outcome.dualResidualHistory) * (1 + 1e-6));
    peaks += outcome.residualHistory.back() > 2 * outcome.measured ? 1 : 0;
  }
  EXPECT_GT(peaks, 0);
}

TEST_P(Rounding, ToleranceOutOfReachIsStagnation) {
  for (const double tolerance : {1e-15, 1e-16, 1e-20, 0.0}) {
    const Outcome outcome =
        solverAfter(modelSystem(2)).set("Convergence Tolerance", tolerance).solve(modelSystem());
    EXPECT_TRUE(isHonest(outcome));
    EXPECT_TRUE(outcome.returnedConverged || outcome.status == SolveStatus::Stagnation)
        << toString(outcome.status);
    EXPECT_LT(outcome.iterations, 400);
    EXPECT_LT(outcome.achievedTol, 1e-14);
  }
}

TEST_P(Rounding, HugeGuessIsOvercome) {
  for (const double size : {1e8, 1e14, 1e30, 1e200}) {
    System system = modelSystem();
    system.x = size * system.c;
    system.y = size * system.b;
    EXPECT_TRUE(isSolved(solve(system))) << size;
  }
}

TEST_P(Rounding, BadlyScaledLeftPreconditionerGivesNoFalseSuccess) {
  for (const int rows : {1, 3, 98, 196}) {
    System system = modelSystem();
    Vector scales(196, 1);
    std::fill_n(scales.begin(), rows, 1e-8);
    system.left = diagonal(scales);
    // With half of the rows scaled, convergence is slow but real.
    const Outcome outcome = solverFor(196).set("Maximum Iterations", 3000).solve(system);
    EXPECT_TRUE(isHonest(outcome));
    EXPECT_TRUE(outcome.returnedConverged || outcome.status == SolveStatus::Stagnation)
        << isSolved(outcome).message();
  }
}

// The preconditioned operator is harmless here, but its residuals hide half of the rows.
TEST_P(Rounding, BadlyScaledRowsAreSolvedOrStagnate) {
  for (const double scale : {1e-8, 1e8}) {
    Vector scales(196, 1), inverses(196, 1);
    std::fill_n(scales.begin(), 98, scale);
    std::fill_n(inverses.begin(), 98, 1 / scale);
    System system = modelSystem();
    system.A = diagonal(inverses) * system.A;
    system.left = diagonal(scales);
    const Outcome outcome = solve(system);
    EXPECT_TRUE(isHonest(outcome));
    EXPECT_TRUE(outcome.returnedConverged || outcome.status == SolveStatus::Stagnation);
    EXPECT_LT(outcome.iterations, 500);
    EXPECT_LT(outcome.achievedTol, 1e-6);
  }
}

INSTANTIATE_TEST_SUITE_P(, Scaling, allCases(), caseName);
INSTANTIATE_TEST_SUITE_P(, Trivial, allCases(), caseName);
INSTANTIATE_TEST_SUITE_P(, Breakdown, allCases(), caseName);
INSTANTIATE_TEST_SUITE_P(, Unsolvable, allCases(), caseName);
INSTANTIATE_TEST_SUITE_P(, Rounding, allCases(), caseName);

}  // namespace
}  // namespace RBiCG::Test
