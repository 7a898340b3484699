// Random sequences. RBICG_TEST_SEEDS=n tries n seeds in each test.
#include <cstdlib>

#include "support/CaseTest.hpp"

namespace RBiCG::Test {
namespace {

class Properties : public testing::TestWithParam<Method> {};

int numSeeds() {
  const char* text = std::getenv("RBICG_TEST_SEEDS");
  return text != nullptr ? std::stoi(text) : 60;
}

// Magnitudes from 1 to `condition`, and arguments up to `angle`.
Operator withRandomSpectrum(Random& random, int count, double condition, double angle,
                            double skewness) {
  const double shareOfPairs = random.chance(0.5) ? 0 : random.uniform(0, 1);
  std::vector<Complex> values(count);
  for (Complex& value : values) {
    const double size = random.logUniform(1, condition);
    const double argument = random.uniform(0, angle);
    value = random.chance(shareOfPairs) ? std::polar(size, argument)
                                        : std::copysign(size, std::cos(argument));
  }
  return withSpectrum(random, values, skewness).A;
}

Operator withFewSmallIntegers(Random& random, int size) {
  const double density = random.uniform(1, 5) / size;
  std::vector<Entry> entries;
  for (int i = 0; i < size * size; ++i) {
    if (random.chance(density))
      entries.push_back({i / size, i % size, 1.0 * random.integer(-2, 2)});
  }
  return sparse(size, entries);
}

Vector randomSide(Random& random, int size) {
  const double scale = random.chance(0.7) ? 1 : random.logUniform(1e-30, 1e30);
  switch (random.integer(0, 11)) {
    case 0:
      return Vector(size);
    case 1:
      return Vector(size, scale);
    case 2:
    case 3:
      return scale * unitVector(size, random.integer(0, size - 1));
    default:
      return scale * random.vector(size);
  }
}

Solver randomSolver(Random& random, Method method) {
  Solver solver(method);
  solver.set("Num Recycled Blocks", random.integer(0, 14));
  solver.set("Num Blocks", random.integer(2, 30));
  solver.set("Recycle Update Frequency", random.chance(0.7) ? 1 : random.integer(0, 3));
  solver.set("Num Recycled Solutions", random.integer(0, 5));
  solver.set("Adaptive Recycling", random.chance(0.5) ? "true" : "false");
  return solver;
}

// `spread` bounds how far the preconditioners are from a multiple of the identity.
System randomSystem(Random& random, const Operator& A, double spread) {
  const Vector b = randomSide(random, A.size);
  System system(A, b, random.chance(0.2) ? b : randomSide(random, A.size));
  if (random.chance(0.15)) system.c.clear();
  for (auto* side : {&system.left, &system.right}) {
    if (random.chance(0.5)) continue;
    *side = random.chance(0.5) ? randomScaling(random, A.size, spread)
                               : nearIdentity(random, A.size, (spread - 1) / (spread + 1));
    if (random.chance(0.2)) *side = random.logUniform(1e-10, 1e10) * **side;
  }
  for (auto* guess : {&system.x, &system.y}) {
    if (random.chance(0.4)) *guess = randomSide(random, A.size);
  }
  return system;
}

Operator drifted(Random& random, const Operator& A) {
  return random.chance(0.3) ? A : A * nearIdentity(random, A.size, random.logUniform(1e-6, 0.05));
}

TEST_P(Properties, WellConditionedSequencesAreSolved) {
  for (int seed = 0; seed < numSeeds(); ++seed) {
    Random random(seed);
    Solver solver = randomSolver(random, GetParam());
    const int count = static_cast<int>(random.logUniform(1, 80));
    const Operator A = random.logUniform(1e-20, 1e20) *
                       withRandomSpectrum(random, count, random.logUniform(1.01, 100), 1, 2);
    for (int step = 0; step < 4; ++step) {
      solver.set("Convergence Tolerance", random.logUniform(1e-12, 1e-2));
      const Outcome outcome = solver.solve(randomSystem(random, drifted(random, A), 1.2));
      EXPECT_TRUE(isSolved(outcome)) << "seed " << seed << ", step " << step;
    }
  }
}

TEST_P(Properties, SmallIndefiniteSequencesAreSolved) {
  for (int seed = 0; seed < numSeeds(); ++seed) {
    Random random(seed);
    Solver solver = randomSolver(random, GetParam());
    const Operator A = withRandomSpectrum(random, random.integer(1, 12), 10, M_PI, 2);
    for (int step = 0; step < 4; ++step) {
      solver.set("Convergence Tolerance", random.logUniform(1e-12, 1e-2));
      const Outcome outcome = solver.solve(randomSystem(random, drifted(random, A), 2));
      EXPECT_TRUE(isSolved(outcome)) << "seed " << seed << ", step " << step;
    }
  }
}

// Every minor of these is likely to be exactly zero, except the determinant.
TEST_P(Properties, SignedPermutationsOfTriangularMatricesAreSolved) {
  std::vector<int> seeds{77, 99, 159, 559, 579, 1127, 2907};  // These have failed before.
  for (int seed = 0; seed < numSeeds(); ++seed) seeds.push_back(seed);
  for (const int seed : seeds) {
    Random random(seed);
    Solver solver = randomSolver(random, GetParam());
    const int size = random.integer(2, 12);
    for (int step = 0; step < 4; ++step) {
      std::vector<Entry> entries;
      for (int i = 0; i < size; ++i) {
        entries.push_back({i, i, random.chance(0.5) ? 1.0 : -1.0});
        if (random.chance(0.5) && i > 0) entries.push_back({i, random.integer(0, i - 1), 1});
      }
      const Operator A = cyclicShift(size, random.integer(0, size)) * sparse(size, entries);
      const Vector b = unitVector(size, random.integer(0, size - 1));
      const Outcome outcome = solver.solve({A, b, unitVector(size, random.integer(0, size - 1))});
      EXPECT_TRUE(isSolved(outcome)) << "seed " << seed << ", step " << step;
    }
  }
}

TEST_P(Properties, AnySequenceGetsAnHonestAnswer) {
  for (int seed = 0; seed < numSeeds(); ++seed) {
    Random random(seed);
    Solver solver = randomSolver(random, GetParam());
    const int count = static_cast<int>(random.logUniform(1, 50));
    const double condition = random.logUniform(1, 1e18);
    const double angle = random.uniform(0, M_PI);
    const Operator A = random.chance(0.3) ? withFewSmallIntegers(random, count)
                                          : withRandomSpectrum(random, count, condition, angle,
                                                               random.logUniform(1, 1e6));
    for (int step = 0; step < 4; ++step) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", step " << step);
      const int limit = random.integer(0, 150);
      solver.set("Convergence Tolerance", random.logUniform(1e-17, 1));
      solver.set("Maximum Iterations", limit);
      const double spread = random.logUniform(1, 1e8);
      const System system = randomSystem(random, drifted(random, A), spread);
      const Outcome outcome = solver.solve(system);
      EXPECT_TRUE(isHonest(outcome));
      EXPECT_NE(outcome.status, SolveStatus::NotFinite);
      EXPECT_LE(outcome.iterations, limit);
      EXPECT_EQ(outcome.residualHistory.size(), outcome.iterations + 1U);
      EXPECT_LE(outcome.measured * norm(system.b),
                norm(system.b - system.A.forward(system.x)) * (1 + 1e-12));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, Properties, allMethods(), methodName);

}  // namespace
}  // namespace RBiCG::Test
