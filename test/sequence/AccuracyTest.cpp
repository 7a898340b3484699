// "Converged" must mean that the answer is right, where a small residual does not show it and where
// rounding keeps the residual large.

#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

using Belos::SolveStatus;
using testing::HasSubstr;

// Each field diffuses, and drives the next. Equations and unknowns have units of their own.
MatrixParts coupledFields(int side, const std::vector<double>& equationUnits,
                          const std::vector<double>& units, double shiftOfLast) {
  const int count = static_cast<int>(units.size());
  return matrixOf(blockMap(count * side * side), false, [&](int i) {
    const int field = i % count;
    Row row;
    for (const auto& [node, value] : Diffusion{side}.rowOf(i / count))
      row.emplace_back(count * node + field, value / units[field]);
    if (field == count - 1) row.front().second += shiftOfLast / units[field];
    if (field > 0) row.emplace_back(i - 1, 0.01 / units[field - 1]);
    for (auto& entry : row) entry.second *= equationUnits[field];
    return row;
  });
}

TEST(Accuracy, EachFieldMovesOnWhileTheLargestStandsStill) {
  using Units = std::vector<double>;
  for (const auto& [equationUnits, units] : {std::pair{Units{1e6, 1e-4}, Units{1e-3, 1e6}},
                                             {Units{1e-12, 1e-24}, Units{1, 1}},
                                             {Units{1, 1e-12}, Units{1, 1e-12}},
                                             {Units{1e6, 1e-4, 300}, Units{1e-4, 1e-4, 300}},
                                             {Units{1e8, 1e-3, 1e-14}, Units{1e-4, 1, 1e7}}}) {
    const int count = static_cast<int>(units.size());
    for (const std::string& type : availableTypes({"Auto", "ILUT", "Direct"})) {
      for (const bool startsFromLast : {false, true}) {
        const auto solver = solverWith(type);
        VectorParts last;
        for (int step = 0; step < 5; ++step) {
          SCOPED_TRACE(testing::Message() << type << ", " << equationUnits[0] << ", " << step);
          const MatrixParts A = coupledFields(24, equationUnits, units, 0.01 * step);
          const VectorParts exact = vectorOf(A.real->getRowMap(), [&, units = units](int i) {
            const int field = i % count;
            return units[field] * (2 + std::sin(0.01 * i + (field > 0 ? 0.3 * step * field : 0)));
          });
          auto system = systemOf(A, productOf(A, exact));
          if (startsFromLast && step > 0) system.x = last;
          EXPECT_EQ(solver->solve(system).status, SolveStatus::Converged);
          EXPECT_LT(worstFieldError(last = system.x, exact, count), 1e-6);
        }
      }
    }
  }
}

// Zero boundary values have no size of their own that a residual could be measured by.
TEST(Accuracy, ZeroBoundaryValuesInTinyRowsCostNoIterations) {
  const Diffusion grid{30};
  const auto iterationsWith = [&](double boundarySize) {
    const auto A = matrixOf(blockMap(grid.size()), false, [&](int i) {
      return i < grid.side ? Row{{i, boundarySize}} : grid.rowOf(i);
    });
    auto system =
        systemOf(A, vectorOf(A.real->getRowMap(), [&](int i) { return i < grid.side ? 0 : 1; }));
    system.x.real->putScalar(1);
    return solveChecked(*solverWith("ILUT"), system).iterations;
  };
  EXPECT_LE(iterationsWith(1e-12), iterationsWith(4) + 2);
}

TEST(Accuracy, FiniteDifferencesSeeChangesBelowTheTolerance) {
  const Diffusion grid{40, 2, 0.3};
  const VectorParts b = ones(blockMap(grid.size())),
                    c = vectorOf(b.real->getMap(), [](int i) { return i % 40 < 7 ? 1 : 0; });
  const auto base = systemOf(grid.matrix(), b, c);
  solverWith("ILUT", {"Solver/Convergence Tolerance=1e-12"})->solve(base);
  const double derivative = -dot(base.y, base.x).real();

  for (const std::string& type : availableTypes({"Auto", "ILUT", "Multigrid", "Direct", "None"})) {
    for (const std::string name : {"RBiCG", "RBiCGStab"}) {
      const auto solver = solverWith(type, {"Solver Type=" + name});
      const auto valueAt = [&](double shift) {
        const auto system = systemOf(grid.matrix(shift), b);
        solveChecked(*solver, system);
        return dot(c, system.x).real();
      };
      for (const double earlier : {0.003, 0.002, 0.001}) valueAt(earlier);
      const double value = valueAt(0);
      for (const int exponent : {-36, -32, -28}) {
        const double step = std::ldexp(1, exponent);
        EXPECT_NEAR((valueAt(step) - value) / step / derivative, 1, 1e-3)
            << type << ", " << name << ", " << step;
      }
    }
  }
}

TEST(Accuracy, AnErrorThatTheResidualHidesIsRemovedOrTold) {
  Diffusion rock{14, 3};
  rock.conductance = [](int node, int direction) {
    return noiseAt(3 * node + direction, 1) < 0.75 ? 1e-6 : 1;
  };
  const MatrixParts A = rock.matrix();
  const VectorParts exact =
      vectorOf(A.real->getRowMap(), [](int i) { return 1 + noiseAt(i / 50, 2); });
  for (const std::string& type : availableTypes({"Auto", "ILUT", "Multigrid"})) {
    const auto system = systemOf(A, productOf(A, exact));
    const SystemResult result = solveChecked(*solverWith(type), system);
    const double error = relativeDistance(system.x, exact);
    if (error < 1e-6) continue;
    EXPECT_THAT(result.note, HasSubstr("likely error")) << type << ": " << error;
    EXPECT_GT(result.estimatedError.value_or(0), error / 100) << type;
  }
}

TEST(Accuracy, TheEstimatedErrorIsOfTheRightOrder) {
  const MatrixParts A = Diffusion{60, 2, 0.2}.matrix();
  const VectorParts exact = randomVectors(A.real->getRowMap(), 1, 1);
  for (const std::string& type : availableTypes({"ILUT", "Multigrid", "None"})) {
    const auto system = systemOf(A, productOf(A, exact));
    const double estimate = solveChecked(*solverWith(type), system).estimatedError.value_or(0);
    EXPECT_NEAR(std::log10(estimate / relativeDistance(system.x, exact)), 0, 1.5) << type;
  }
}

TEST(Accuracy, PrescribedValuesInSmallRowsConvergeWithANote) {
  const Diffusion grid{30};
  const auto isHeld = [&](int i) { return i < grid.side; };
  const auto matrixWith = [&](double modulus) {
    return matrixOf(blockMap(grid.size()), false, [&](int i) {
      Row row = grid.rowOf(i);
      for (auto& entry : row) entry.second *= modulus;
      return isHeld(i) ? Row{{i, 1}} : row;
    });
  };
  const VectorParts b =
      vectorOf(blockMap(grid.size()), [&](int i) { return isHeld(i) ? 1e-3 : 0; });
  const auto soft = systemOf(matrixWith(1), b);
  solverWith("ILUT", {"Solver/Convergence Tolerance=1e-13"})->solve(soft);
  // With the larger modulus, the residual of the solution exceeds b.
  for (const double modulus : {2e11, 1e19}) {
    for (const std::string& type : availableTypes({"Auto", "ILUT", "Direct"})) {
      const auto system = systemOf(matrixWith(modulus), b);
      const SystemResult result = solverWith(type)->solve(system);
      EXPECT_EQ(result.status, SolveStatus::Converged) << type << ", " << modulus;
      EXPECT_LT(relativeDistance(system.x, soft.x), 1e-7) << type << ", " << modulus;
      EXPECT_THAT(result.note, HasSubstr("Only rounding errors keep the residual"));
      EXPECT_NEAR(std::log10(result.residual / trueResidual(system)), 0, 0.5);
    }
  }
}

// One large row makes the whole residual, whose rounding error then varies widely.
TEST(Accuracy, AGuessAtTheRoundingLevelStaysConverged) {
  const auto map = blockMap(300);
  const std::vector<std::string> settings{"Solver/Convergence Tolerance=1e-10"};
  for (const std::string& type : availableTypes({"Direct"})) {
    const auto kept = solverWith(type, settings);
    for (int step = 0; step < 60; ++step) {
      const auto system =
          systemOf(matrixOf(map, false,
                            [&](int i) {
                              const double unit = i == 150 ? 1e4 : 1;
                              const double left = unit * (1 + std::sin(i + 0.01 * step) / 2),
                                           right = unit * (1 + std::sin(i + 1 + 0.01 * step) / 2);
                              return Row{{i - 1, -left}, {i, left + right}, {i + 1, -right}};
                            }),
                   ones(map));
      ASSERT_EQ(solverWith(type, settings)->solve(system).status, SolveStatus::Converged) << step;
      EXPECT_EQ(kept->solve(system).status, SolveStatus::Converged) << step;
    }
  }
}

TEST(Accuracy, ASingularSystemMayMissItsRangeByLessThanTheTolerance) {
  const auto map = blockMap(6400);
  const MatrixParts whole = insulatedSquare(map, 80);
  const auto halves = matrixOf(map, false, [](int i) {
    Row row;
    for (const auto& [j, value] : Diffusion{80}.rowOf(i)) {
      if (j != i && j / 3200 == i / 3200) row.insert(row.end(), {{j, value}, {i, -value}});
    }
    return row;
  });
  for (const MatrixParts& A : {whole, halves}) {
    for (const std::string& type : availableTypes({"Auto", "Multigrid", "Direct"})) {
      const auto solver = solverWith(type);
      for (const double offset : {1e-9, 0.0, 1e-12, 5e-9, 1e-6, 1e-9}) {
        SCOPED_TRACE(testing::Message() << type << ", " << offset);
        const VectorParts b = productOf(A, randomVectors(map, 1, -std::ilogb(offset + 1e-20)));
        b.real->update(offset * b.real->getVector(0)->norm2() / 80, *ones(map).real, 1);
        const auto system = systemOf(A, b);
        const SystemResult result = solver->solve(system);
        EXPECT_EQ(result.status == SolveStatus::Converged, offset < 1e-8) << result.diagnosis;
        EXPECT_TRUE(offset > 1e-8 || trueResidual(system) <= 1e-8);
        EXPECT_TRUE(offset > 1e-8 || result.iterations < 15) << result.iterations;
        EXPECT_TRUE(offset < 1e-8 || type != "Direct" || result.cause == FailureCause::Singular);
      }
    }
  }
}

TEST(Accuracy, InverseIterationGetsTheSolutionOfTheFactors) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  constexpr int kSide = 30;
  const double angle = M_PI / (kSide + 1), least = 4 - 4 * std::cos(angle);
  const VectorParts mode = vectorOf(blockMap(kSide * kSide), [&](int i) {
    const int line = i / kSide;
    return std::sin(angle * (i % kSide + 1)) * std::sin(angle * (line + 1));
  });
  // Within the last digits of the shift, chance decides which way a solve takes.
  for (const double gap : {1e-10, 1e-13, 3e-14, 2e-14, 0.0, -2e-14, -3e-14}) {
    for (const std::string test : {"Residual", "Backward Error"}) {
      const auto system =
          systemOf(Diffusion{kSide}.matrix(-least * (1 - gap)), ones(mode.real->getMap()));
      const SystemResult result =
          solverWith("Auto", {"Solver/Convergence Test=" + test})->solve(system);
      EXPECT_EQ(result.status == SolveStatus::Converged, test != "Residual") << gap;
      system.x.real->scale(dot(mode, mode).real() / dot(mode, system.x).real());
      EXPECT_LT(relativeDistance(system.x, mode), 1e-7) << gap << ", " << test;
    }
  }
}

}  // namespace
}  // namespace RBiCG::Testing
