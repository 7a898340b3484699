// What recycling gains over a sequence, and what it costs.
#include <algorithm>

#include "support/CaseTest.hpp"

namespace RBiCG::Test {
namespace {

class Recycling : public testing::TestWithParam<Method> {
 protected:
  // Nothing but the space is recycled, and it is rebuilt in every solve.
  static Solver spaceOnly(Method method = GetParam()) {
    Solver solver(method);
    solver.set("Adaptive Recycling", "false").set("Num Recycled Solutions", 0);
    return solver;
  }

  static Diagonalized withOutliers() {
    Random random(2);
    return withSpectrum(random, outliersAndBulk({0.02, 0.04, {0.06, 0.04}}, 200, 6), 2);
  }

  static int plainIterations(const System& system) {
    return Solver(GetParam()).set("Num Recycled Blocks", 0).solve(system).iterations;
  }
};

TEST_P(Recycling, SpaceApproachesTheInvariantSubspace) {
  const Diagonalized matrix = withOutliers();
  std::vector<double> firstSines, lastSines, ritzErrors, workRatios;
  for (int seed = 0; seed < kNumSeeds; ++seed) {
    Solver solver = spaceOnly();
    solver.set("Num Blocks", 20);
    const auto sine = [&] {
      return std::max(largestSine(matrix.rightVectors(4), solver.basis()),
                      GetParam() == Method::TwoSided
                          ? largestSine(matrix.leftVectors(4), solver.dualBasis())
                          : 0);
    };
    Outcome outcome;
    for (int step = 0; step < 4; ++step) {
      outcome = solver.solve(withRandomSides(matrix.A, 4 * seed + step));
      if (step == 0) firstSines.push_back(sine());
    }
    lastSines.push_back(sine());
    ASSERT_GE(outcome.ritzValues.size(), 4U);
    // A harmonic Ritz value is off by about sine^2 ||A||^2 / lambda, so the least comes last.
    EXPECT_TRUE(seed > 0 || std::abs(outcome.ritzValues[0] - 0.02) < 0.005);
    double pairError = 1;
    for (const auto value : outcome.ritzValues)
      pairError = std::min(pairError, std::abs(value - Complex(0.06, 0.04)));
    ritzErrors.push_back(pairError);
    workRatios.push_back(1.0 * outcome.iterations /
                         plainIterations(withRandomSides(matrix.A, 4 * seed + 3)));
  }
  SCOPED_TRACE(testing::PrintToString(firstSines) + testing::PrintToString(lastSines));
  // BiCGStab's own vectors find the subspace in the first solve.
  const double goal =
      GetParam() == Method::StabWithoutAdjoint
          ? 1e-4
          : std::min(0.2 * medianOf(firstSines), GetParam() == Method::TwoSided ? 0.1 : 0.02);
  EXPECT_LT(medianOf(lastSines), goal);
  EXPECT_LT(medianOf(ritzErrors), 0.005);
  EXPECT_LT(medianOf(workRatios), 0.75);
}

TEST_P(Recycling, GivenSpaceSavesIterationsAndStaysWhileFrozen) {
  const Diagonalized matrix = withOutliers();
  const System system = withRandomSides(matrix.A, 1);
  Solver solver = spaceOnly();
  solver.set("Recycle Update Frequency", 0).setSpace(matrix.rightVectors(4), matrix.leftVectors(4));
  const Outcome outcome = solver.solve(system);
  EXPECT_TRUE(isSolved(outcome));
  EXPECT_EQ(outcome.recycleDimension, 4);
  EXPECT_FALSE(outcome.spaceUpdated);
  EXPECT_LT(outcome.iterations, 0.7 * plainIterations(system));
  EXPECT_LT(largestSine(solver.basis(), matrix.rightVectors(4)), 1e-12);
}

TEST_P(Recycling, SpaceFromRBiCGServesEverySolver) {
  const Diagonalized matrix = withOutliers();
  Solver source = spaceOnly(GetParam() == Method::TwoSided ? Method::TwoSided : Method::Shared);
  source.solve(withRandomSides(matrix.A, 1));
  Solver solver = spaceOnly();
  solver.set("Recycle Update Frequency", 0).setSpace(source.basis(), source.dualBasis());
  const System system = withRandomSides(matrix.A, 2);
  const Outcome outcome = solver.solve(system);
  EXPECT_TRUE(isSolved(outcome));
  EXPECT_LT(outcome.iterations, 0.75 * plainIterations(system));
}

TEST_P(Recycling, DefaultsSaveIterationsWithEveryPreconditionerSide) {
  for (const auto& [isLeft, isRight] :
       {std::pair{false, false}, {true, false}, {false, true}, {true, true}}) {
    // Rounding decides whether Two-Sided diverges in a solve, which then costs more than it saved.
    const int numSequences = GetParam() == Method::TwoSided ? kNumSeeds : 1;
    int recycled = 0;
    int plain = 0;
    for (int seed = 0; seed < numSequences; ++seed) {
      Solver solver(GetParam());
      for (int step = 0; step < 5; ++step) {
        System system =
            withRandomSides(convectionDiffusion(20, 0.05, -0.002 * step), 5 * seed + step);
        const Operator lower = lowerBidiagonalInverse(Vector(400, 4), Vector(400, -1));
        if (isLeft) system.left = lower;
        if (isRight) system.right = adjointOf(lower);
        const Outcome outcome = solver.solve(system);
        EXPECT_TRUE(isSolved(outcome));
        if (step == 0) continue;
        recycled += outcome.iterations;
        plain += plainIterations(system);
      }
    }
    EXPECT_LT(recycled, 0.85 * plain) << isLeft << isRight;
  }
}

TEST_P(Recycling, UpdateFrequencyCountsSolves) {
  Solver solver = spaceOnly();
  solver.set("Recycle Update Frequency", 3).set("Num Blocks", 20);
  for (int step = 0; step < 7; ++step) {
    const Outcome outcome = solver.solve(modelSystem(step));
    EXPECT_EQ(outcome.spaceUpdated, step % 3 == 0) << step;
    EXPECT_EQ(outcome.recycleDimension > 0, step > 0);
  }
}

TEST_P(Recycling, BuildingTheSpaceTakesNoApply) {
  const auto appliesWith = [](int k) {
    Solver solver = spaceOnly();
    solver.set("Num Recycled Blocks", k).set("Num Blocks", 10).set("Maximum Iterations", 30);
    solver.set("Use Adjoint", "false").set("Check Adjoint", "false");
    const Outcome outcome = solver.solve(modelSystem());
    EXPECT_EQ(outcome.spaceUpdated, k > 0);
    return outcome.applies + outcome.adjointApplies;
  };
  EXPECT_EQ(appliesWith(10), appliesWith(0));
  EXPECT_LE(appliesWith(10), 2 * 30 + 3);
}

TEST_P(Recycling, UsingTheSpaceTakesOneApplyForEachVector) {
  Solver solver = spaceOnly();
  solver.set("Check Adjoint", "false").set("Use Adjoint", "false").solve(modelSystem());
  const int dimension = static_cast<int>(solver.basis().size());
  ASSERT_GT(dimension, 0);
  const Outcome outcome = solver.set("Maximum Iterations", 15).solve(modelSystem(2));
  const int perSide = 15 + dimension + 1;  // The last is the true residual.
  EXPECT_EQ(outcome.applies, solvesDual(GetParam()) ? perSide : perSide + 15);
  EXPECT_EQ(outcome.adjointApplies, solvesDual(GetParam()) ? perSide : 0);
}

int documentedStorage(Method method, int k, int s, int m) {
  const int h = 4 + 8 * ((m + 4) / 8);
  switch (method) {
    case Method::Shared:
      return 36 + s + 6 * k + 4 * h;
    case Method::TwoSided:
      return 34 + 2 * s + 9 * k;
    case Method::Stab:
      return 38 + s + 6 * k + 2 * h;
    case Method::StabWithoutAdjoint:
      break;
  }
  return 26 + s + 5 * k + 2 * h;
}

TEST_P(Recycling, StorageIsAllocatedOnce) {
  for (const auto& [k, s, m] : {std::tuple{10, 20, 4}, {6, 13, 3}}) {
    Solver solver(GetParam());
    solver.set("Num Recycled Blocks", k).set("Num Blocks", s).set("Num Recycled Solutions", m);
    solver.set("Adaptive Recycling", "false").set("Recycle Update Frequency", 2);
    int vectors = 0;
    for (int step = 0; step < 12; ++step) {
      const Outcome outcome = solver.solve(modelSystem(step));
      EXPECT_TRUE(step < std::max(3, m + 2) || outcome.clonedVectors == 0) << step;
      vectors += outcome.clonedVectors;
    }
    EXPECT_EQ(vectors, documentedStorage(GetParam(), k, s, m));
  }
}

INSTANTIATE_TEST_SUITE_P(, Recycling, allMethods(), methodName);

TEST(RecycledSolutions, SolveASystemInTheirSpanWithoutIterating) {
  for (const Method method : {Method::Shared, Method::StabWithoutAdjoint}) {
    Solver solver(method);
    solver.set("Adaptive Recycling", "false").set("Convergence Tolerance", 1e-11);
    const System first = modelSystem(1);
    const System second = modelSystem(2);
    solver.solve(first);
    solver.solve(second);
    solver.set("Convergence Tolerance", 1e-8);
    const Outcome outcome =
        solver.solve({first.A, first.b - scalar(3, 1) * second.b, first.c + second.c});
    EXPECT_TRUE(isSolved(outcome));
    EXPECT_EQ(outcome.recycledSolutions, 2);
    EXPECT_EQ(outcome.iterations, 0);
  }
}

TEST(RBiCGStab, BuildsByRBiCGOnlyWhereThatIsAllowed) {
  EXPECT_GT(Solver(Method::Stab).solve(modelSystem()).adjointApplies, 30);
  for (const char* name : {"Use Adjoint", "Build Space By RBiCG"}) {
    const Outcome outcome = Solver(Method::Stab).set(name, "false").solve(modelSystem());
    EXPECT_TRUE(outcome.spaceUpdated);
    EXPECT_EQ(outcome.adjointApplies, 0);
  }
}

TEST(RBiCGStab, UsesATwoSidedSpace) {
  Solver solver(Method::Stab);
  solver.set("Recycle Method", "Two-Sided").set("Recycle Update Frequency", 5);
  solver.solve(modelSystem());
  const Outcome outcome = solver.solve(modelSystem(2));
  EXPECT_TRUE(isSolved(outcome));
  EXPECT_LT(outcome.iterations,
            Solver(Method::Stab).set("Num Recycled Blocks", 0).solve(modelSystem(2)).iterations);
}

TEST(BilinearForm, ErrorIsBoundedByTheProductOfTheResiduals) {
  Random random(5);
  // A normal matrix with ||A^-1|| = 2.
  const Operator A = withSpectrum(random, outliersAndBulk({0.5, {1, 2}}, 150, 60), 1).A;
  const System exact = withRandomSides(A, 1);
  System system(A, A.forward(exact.b), exact.c);
  // With zero guesses BiCG makes c^H x alone as accurate, and the correction would go untested.
  system.x = random.vector(A.size);
  system.y = random.vector(A.size);
  for (const Method method : {Method::Shared, Method::TwoSided}) {
    Solver solver = Solver(method).set("Num Recycled Solutions", 0).set("Num Blocks", 10);
    for (const double tolerance : {1e-2, 1e-4, 1e-6}) {
      const Outcome outcome = solver.set("Convergence Tolerance", tolerance).solve(system);
      const double product =
          outcome.measured * norm(system.b) * outcome.dualMeasured * norm(system.c);
      EXPECT_LE(std::abs(outcome.bilinearForm - dot(system.c, exact.b)), 2 * product);
    }
    const Outcome outcome = solver.set("Convergence Tolerance", 1e-12).solve(system);
    EXPECT_LT(std::abs(dot(system.c, outcome.x) - dot(outcome.y, system.b)), 1e-8);
  }
}

}  // namespace
}  // namespace RBiCG::Test
