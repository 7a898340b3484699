// What can go wrong in the middle of a solve, or change between two.
#include <gmock/gmock.h>

#include <memory>
#include <stdexcept>

#include <map>

#include "support/CaseTest.hpp"

namespace RBiCG::Test {
namespace {

using testing::ThrowsMessage;

using Faults = CaseTest;
class Changes : public testing::TestWithParam<Method> {};

// Calls `spoil` on the results of the applies numbered `first` to `last`, of either kind.
Operator spoiled(const Operator& op, int first, int last,
                 const std::function<void(Vector&)>& spoil) {
  const auto count = std::make_shared<int>(0);
  const auto wrap = [&](const std::function<Vector(const Vector&)>& apply) {
    return [=](const Vector& v) {
      Vector result = apply(v);
      if (++*count >= first && *count <= last) spoil(result);
      return result;
    };
  };
  return {op.size, wrap(op.forward), wrap(op.adjoint)};
}

void expectNotFiniteAndThenClean(Solver solver, const System& system) {
  const Outcome outcome = solver.solve(system);
  EXPECT_EQ(outcome.status, SolveStatus::NotFinite);
  EXPECT_FALSE(outcome.returnedConverged);
  EXPECT_FALSE(outcome.achievedTol <= outcome.tolerance);
  EXPECT_TRUE(isFinite(outcome.x) && isFinite(outcome.y));
  const Outcome next = solver.solve(modelSystem(3));
  EXPECT_TRUE(isSolved(next));
  EXPECT_EQ(next.restarts, 0);
}

TEST_P(Faults, DataThatIsNotFinite) {
  for (const double poison : {double{NAN}, HUGE_VAL, -HUGE_VAL}) {
    for (const double guess : {0.0, 1.0}) {
      System sound = modelSystem();
      sound.x = sound.y = guess * sound.b;
      std::vector<System> systems(hasDual() ? 5 : 4, sound);
      systems[0].A = sound.A + sparse(196, {{7, 9, poison}});
      systems[1].b[7] = poison;
      systems[2].left = identity(196) + sparse(196, {{7, 7, poison}});
      systems[3].right = systems[2].left;
      if (hasDual()) systems[4].c[195] = poison;
      for (const System& system : systems) {
        expectNotFiniteAndThenClean(solverAfter(modelSystem(2)), system);
      }
    }
  }
}

TEST_P(Faults, ApplyThatIsNotFinite) {
  for (const double poison : {double{NAN}, HUGE_VAL}) {
    for (const int first : {5, 6, 17, 30, 41}) {
      for (const int last : {first, 10000}) {
        SCOPED_TRACE(testing::Message() << poison << " in " << first << " to " << last);
        System system = modelSystem();
        system.A = spoiled(system.A, first, last, [=](Vector& v) { v[3] = poison; });
        expectNotFiniteAndThenClean(solverAfter(modelSystem(2)), system);
      }
    }
  }
}

TEST_P(Faults, IteratesFromBeforeANaNAreKept) {
  System system = modelSystem();
  system.A = spoiled(system.A, 50, 50, [](Vector& v) { v[3] = NAN; });
  const Outcome outcome = solverAfter(modelSystem(2)).solve(system);
  EXPECT_EQ(outcome.status, SolveStatus::NotFinite);
  EXPECT_TRUE(isHonest(outcome));
  EXPECT_LT(outcome.achievedTol, 0.5);
}

TEST_P(Faults, ExceptionPropagatesAndTheSolverStaysUsable) {
  for (const int at : {2, 3, 4, 5, 12, 30, 41, 42}) {
    for (const bool isInPreconditioner : {false, true}) {
      Solver solver = solverAfter(modelSystem(2));
      solver.set("Num Blocks", 10);
      System system = modelSystem();
      system.right = identity(196);
      Operator& op = isInPreconditioner ? *system.right : system.A;
      op = spoiled(op, at, at, [](Vector&) { throw std::domain_error("the user's own"); });
      EXPECT_THROW(solver.solve(system), std::domain_error) << at;
      EXPECT_TRUE(isSolved(solver.solve(modelSystem(3))));
      EXPECT_TRUE(isSolved(solver.solve(modelSystem(4))));
    }
  }
}

TEST_P(Faults, MissingOrWrongAdjointIsRefusedByNameOrNotUsed) {
  Random random(1);
  System sound = modelSystem();
  sound.left = nearIdentity(random, 196, 0.1);
  sound.right = nearIdentity(random, 196, 0.1);
  for (const std::string name : {"operator", "left preconditioner", "right preconditioner"}) {
    for (const std::string fault : {"no", "a wrong"}) {
      System system = sound;
      Operator& op = name == "operator" ? system.A : name[0] == 'l' ? *system.left : *system.right;
      op.adjoint = fault == "no" ? nullptr : op.forward;
      Solver solver = solverAfter(modelSystem(2));
      if (hasDual()) {
        EXPECT_THAT([&] { solver.solve(system); },
                    ThrowsMessage<std::exception>(
                        testing::ContainsRegex(name + std::string(" has ").append(fault))));
      } else {
        EXPECT_TRUE(isSolved(solver.solve(system)));
      }
      EXPECT_TRUE(isSolved(solver.solve(sound)));
    }
  }
}

TEST_P(Faults, UselessSpacesCostNoAccuracy) {
  Random random(8);
  const Vector v = random.vector(196);
  const System system = modelSystem();
  for (const auto& basis : std::vector<std::vector<Vector>>{{Vector(196)},
                                                            {v, v, 2.0 * v},
                                                            {v, Vector(196), system.b},
                                                            {1e-200 * v, 1e200 * system.c},
                                                            {system.b, system.c}}) {
    Solver solver = solverAfter(modelSystem(2));
    solver.setSpace(basis);
    EXPECT_TRUE(isSolved(solver.solve(system)));
    EXPECT_TRUE(isSolved(solver.solve(modelSystem(3))));
  }
}

TEST_P(Changes, AnotherSizeDropsTheSpace) {
  Solver solver(GetParam());
  for (const int side : {14, 16, 12, 14}) {
    const Operator A = convectionDiffusion(side, 0.1);
    solver.set("Num Blocks", 20);
    const Outcome first = solver.solve(withRandomSides(A, 1));
    EXPECT_TRUE(isSolved(first));
    EXPECT_EQ(first.recycleDimension + first.recycledSolutions, 0);
    const Outcome second = solver.solve(withRandomSides(A, 2));
    EXPECT_TRUE(isSolved(second));
    EXPECT_GT(second.recycleDimension, 0);
  }
}

std::vector<System> assortedSystems(int seed) {
  Random random(seed);
  const int n = 196;
  std::vector<Complex> pairs(n / 2);
  for (Complex& value : pairs) value = std::polar(random.uniform(1, 5), random.uniform(0.1, 1.2));
  std::vector<System> systems;
  for (const Operator& A :
       {convectionDiffusion(14, 0.1), convectionDiffusion(14, -0.6), convectionDiffusion(14, 0, 1),
        convectionDiffusion(14, 0.02, -0.3), -1.0 * convectionDiffusion(14, 0.1),
        tridiagonal(n, -1.05, 2.02, -0.95), nearIdentity(random, n, 0.5),
        withSpectrum(random, pairs, 3).A,
        withSpectrum(random, outliersAndBulk({0.01, -0.02, 0.05}, n, 20), 3).A,
        withSpectrum(random, outliersAndBulk({-1, -2, -3, -4, -5}, n, 5), 1).A}) {
    systems.push_back(withRandomSides(A, random.integer(0, 1000)));
  }
  systems.push_back(modelSystem(seed + 7));
  systems.back().left = randomScaling(random, n, 5);
  systems.push_back(modelSystem(seed + 8));
  systems.back().right = lowerBidiagonalInverse(Vector(n, 4), Vector(n, -2));
  return systems;
}

// Counts on the indefinite matrices are erratic: a run from a restart can take a fifth more than
// one from zero. So each change of system is judged by its total over three seeds.
TEST_P(Changes, UnrelatedSystemCostsLittleMoreThanWithoutRecycling) {
  std::map<std::pair<int, int>, double> excess;
  for (const int seed : {1, 2, 3}) {
    const std::vector<System> systems = assortedSystems(seed);
    const int count = static_cast<int>(systems.size());
    for (int to = 0; to < count; ++to) {
      const int plain = Solver(GetParam()).solve(systems[to]).iterations;
      for (const int offset : {1, 4, 6, 11}) {
        const int from = (to + offset) % count;
        Solver solver(GetParam());
        solver.solve(systems[from]);
        const Outcome outcome = solver.solve(systems[to]);
        EXPECT_TRUE(isSolved(outcome));
        excess[{from, to}] += outcome.iterations - (1.25 * plain + 10);
      }
    }
  }
  for (const auto& [change, total] : excess)
    EXPECT_LE(total, 0) << "from " << change.first << " to " << change.second;
}

TEST_P(Changes, DriftingOperatorKeepsTheSpace) {
  Solver solver(GetParam());
  const int first = solver.solve(modelSystem()).iterations;
  for (int step = 1; step < 5; ++step) {
    const Operator A = (1.0 + step) * convectionDiffusion(14, 0.1 + 0.002 * step, -0.01 * step);
    const Outcome outcome = solver.solve(withRandomSides(A, step + 1));
    EXPECT_TRUE(isSolved(outcome));
    EXPECT_FALSE(outcome.spaceDropped);
    EXPECT_LT(outcome.iterations, first);
  }
}

TEST_P(Changes, SequencesOfMatricesThatBreakDown) {
  for (const Operator& A : {tridiagonal(60, -1, 0, 1), cyclicShift(60)}) {
    Solver solver(GetParam());
    for (int step = 0; step < 6; ++step) {
      const Vector b = step % 2 == 0 ? Random(step).vector(60) : unitVector(60, step);
      EXPECT_TRUE(isSolved(solver.solve({A, b, b}))) << step;
    }
  }
}

TEST_P(Changes, NewSizesOfSpaceAndCycleApply) {
  Solver solver(GetParam());
  solver.set("Adaptive Recycling", "false").set("Convergence Tolerance", 1e-10);
  solver.set("Projection Tolerance", 0.0);  // So that all that is kept is used.
  int kept = 0;
  int seed = 0;
  for (const auto& [k, s] : {std::pair{10, 20}, {4, 20}, {16, 20}, {16, 7}, {0, 7}, {6, 30}}) {
    solver.set("Num Recycled Blocks", k).set("Num Blocks", s);
    const Outcome outcome = solver.solve(modelSystem(++seed));
    EXPECT_TRUE(isSolved(outcome));
    EXPECT_EQ(outcome.tolerance, 1e-10);
    EXPECT_EQ(outcome.recycleDimension, std::min(kept, k));
    kept = static_cast<int>(solver.basis().size());
    EXPECT_THAT(kept, testing::AnyOf(k, k - 1)) << k << ", " << s;
  }
}

TEST_P(Changes, SuccessAfterFailureHasNoStaleStatistics) {
  Solver solver(GetParam());
  const Outcome failure = solver.solve({tridiagonal(21, -1, 0, 1), Vector(21, 1), Vector(21, 1)});
  ASSERT_FALSE(failure.returnedConverged);
  ASSERT_GT(failure.restarts, 0);
  const Outcome fresh = Solver(GetParam()).solve(modelSystem());
  const Outcome outcome = solver.solve(modelSystem());
  EXPECT_TRUE(isSolved(outcome));
  EXPECT_EQ(outcome.residualHistory, fresh.residualHistory);
  EXPECT_EQ(outcome.restarts + outcome.compositeSteps, 0);

  const Outcome idle = solver.solve({modelSystem().A, Vector(196), Vector(196)});
  EXPECT_TRUE(isSolved(idle));
  EXPECT_EQ(idle.iterations + idle.recycleDimension, 0);
  EXPECT_EQ(idle.residualHistory, std::vector<double>{0});
  EXPECT_FALSE(idle.spaceUpdated);
}

TEST_P(Changes, CyclesShorterThanTheSpaceAddUp) {
  Solver solver(GetParam());
  solver.set("Num Blocks", 6).set("Num Recycled Blocks", 20).set("Maximum Iterations", 18);
  EXPECT_TRUE(isHonest(solver.solve(modelSystem())));
  EXPECT_GE(solver.basis().size(), 18U);
  EXPECT_TRUE(isSolved(solver.set("Maximum Iterations", 1000).solve(modelSystem(2))));
}

TEST_P(Changes, ConjugatePairIsNotCut) {
  if (kIsComplex) GTEST_SKIP() << "Only real arithmetic needs both halves.";
  Random random(9);
  const Diagonalized matrix =
      withSpectrum(random, outliersAndBulk({0.01, {0.02, 0.02}, {0.05, 0.04}}, 150, 10), 2);
  for (const int k : {2, 3, 4, 5}) {
    const int whole = k % 2 == 1 ? k : k - 1;
    std::vector<double> sines;
    for (int seed = 1; seed <= kNumSeeds; ++seed) {
      Solver solver(GetParam());
      solver.set("Num Recycled Blocks", k)
          .set("Num Blocks", 60)
          .set("Maximum Iterations", 60)
          .set("Convergence Tolerance", 1e-12);
      const Outcome outcome = solver.solve(withRandomSides(matrix.A, seed));
      EXPECT_TRUE(isHonest(outcome));
      const bool isWhole = solver.basis().size() == static_cast<std::size_t>(whole);
      double unpaired = 0;
      for (const auto value : outcome.ritzValues) unpaired += value.imag();
      EXPECT_NEAR(unpaired, 0, 1e-12);
      sines.push_back(isWhole ? largestSine(matrix.rightVectors(whole), solver.basis()) : 1);
    }
    EXPECT_LT(medianOf(sines), 0.01) << k << testing::PrintToString(sines);
  }
}

INSTANTIATE_TEST_SUITE_P(, Faults, allCases(), caseName);
INSTANTIATE_TEST_SUITE_P(, Changes, allMethods(), methodName);

}  // namespace
}  // namespace RBiCG::Test
