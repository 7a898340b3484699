#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

using Settings = std::vector<std::string>;
using Belos::SolveStatus;

constexpr int kSide = 40, kColumns = 11;

PartsSolver::System withColumns(const MatrixParts& A, const VectorParts& b, const VectorParts& c) {
  const auto zerosLike = [&](const VectorParts& rhs) {
    return rhs.count() == 0
               ? rhs
               : VectorParts::zeros(rhs.real->getMap(), rhs.count(), !A.imaginary.is_null());
  };
  return {A, zerosLike(b), b, zerosLike(c), c};
}

PartsSolver::System randomColumns(const MatrixParts& A) {
  const auto map = A.real->getRowMap();
  const bool isComplex = !A.imaginary.is_null();
  return withColumns(A, randomVectors(map, kColumns, 1, isComplex),
                     randomVectors(map, kColumns, 2, isComplex));
}

MatrixParts symmetricSquare(const MapPointer& map, double shift) {
  return transformed(insulatedSquare(map, kSide),
                     [&](int i, int j, double value) { return i == j ? value + shift : value; });
}

struct Outcome {
  SystemResult result;
  int numSteps = 0;  // Passes through the operators, whatever their width.
};

Outcome solveColumns(const PartsSolver::System& system, const Settings& settings) {
  const auto solver =
      PartsSolver::create(parametersOf(settings), system.x.isComplex() || system.y.isComplex());
  Outcome outcome;
  solver->setIterationCallback([&](int iteration) { outcome.numSteps += iteration > 0 ? 1 : 0; });
  outcome.result = solver->solve(system);
  return outcome;
}

void expectSolved(const PartsSolver::System& system, const SystemResult& result) {
  EXPECT_EQ(result.status, SolveStatus::Converged) << result.diagnosis;
  ASSERT_EQ(result.columns.size(), std::max(system.b.count(), system.c.count()));
  int iterations = 0;
  for (int j = 0; j < static_cast<int>(result.columns.size()); ++j) {
    const SystemResult& column = result.columns[j];
    iterations += column.iterations;
    if (system.b.count() > 0) {
      EXPECT_NEAR(relativeResidualOf(system.A, system.x.column(j), system.b.column(j)),
                  column.residual, 1e-11);
    }
    if (system.c.count() > 0) {
      EXPECT_NEAR(relativeResidualOf(system.A, system.y.column(j), system.c.column(j), true),
                  column.dualResidual, 1e-11);
    }
    EXPECT_LE(std::max(column.residual, column.dualResidual), 1e-8);
  }
  EXPECT_EQ(result.iterations, iterations);
}

TEST(Columns, GoThroughEachPreconditionerTogether) {
  const auto map = blockMap(kSide * kSide);
  for (const MatrixParts& A : {gridMatrix(map, kSide, 0.001), symmetricSquare(map, 0.001),
                               gridMatrix(map, kSide, {0.01, 0.02})}) {
    for (const std::string type : {"ILUT", "Multigrid", "Direct"}) {
      SCOPED_TRACE(type);
      const auto system = randomColumns(A);
      const Outcome together = solveColumns(system, {"Preconditioner Type=" + type});
      expectSolved(system, together.result);
      const Outcome inTurn = solveColumns(
          randomColumns(A), {"Preconditioner Type=" + type, "Solver/Solve Columns Together=false"});
      EXPECT_LT(together.numSteps, 0.65 * inTurn.numSteps);
      const Complex form = dot(system.y.column(5), system.b.column(5));
      EXPECT_LT(std::abs(together.result.columns[5].bilinearForm - form), 1e-5 * std::abs(form));
    }
  }
}

TEST(Columns, AreSolvedByAnySolverOnEitherSideOrBoth) {
  const MatrixParts A = gridMatrix(mapWithIdleRank(400), 20, 0.01);
  const auto given = randomColumns(A);
  for (const std::string name : {"RBiCG", "BiCG", "RBiCGStab", "GMRES"}) {
    for (const auto& system : {withColumns(A, given.b, given.c), withColumns(A, given.b, {}),
                               withColumns(A, {}, given.c)}) {
      SCOPED_TRACE(name);
      expectSolved(system, solveColumns(system, {"Solver Type=" + name}).result);
    }
  }
}

TEST(Columns, AreSolvedWithTheCallersOperators) {
  const auto map = mapWithIdleRank(400);
  for (const Complex shift : {Complex(0.01), Complex(0.01, 0.1)}) {
    const MatrixParts A = gridMatrix(map, 20, shift);
    const auto apply = [&](const VectorParts& in, const VectorParts& out, bool isAdjoint) {
      const VectorParts negated =
          residualOf(A, in, VectorParts::zeros(map, in.count(), in.isComplex()), isAdjoint);
      out.real->scale(-1, *negated.real);
      if (out.isComplex()) out.imaginary->scale(-1, *negated.imaginary);
    };
    for (const std::string name : {"RBiCG", "RBiCGStab", "GMRES"}) {
      SCOPED_TRACE(name);
      const auto system = randomColumns(A);
      auto matrixFree = system;
      matrixFree.A = {};
      matrixFree.matrixFree = apply;
      expectSolved(system, solveColumns(matrixFree, {"Solver Type=" + name}).result);
      EXPECT_THAT(errorOf([&] { solveColumns(matrixFree, {"Preconditioner Type=ILUT"}); }),
                  testing::HasSubstr("needs the entries"));
    }
  }
}

TEST(Columns, MayBeZeroEqualOrOfAnySize) {
  const auto map = blockMap(kSide * kSide);
  for (const MatrixParts& A : {gridMatrix(map, kSide, 0.001), symmetricSquare(map, 0.001)}) {
    for (const std::string type : {"ILUT", "Multigrid", "Direct"}) {
      SCOPED_TRACE(type);
      const auto system = randomColumns(A);
      system.b.column(3).real->putScalar(0);
      system.c.column(4).real->putScalar(0);
      system.b.column(4).real->scale(1e-60);
      system.c.column(5).real->assign(*system.b.column(5).real);
      system.b.column(7).real->assign(*system.b.column(8).real);
      system.c.column(9).real->scale(1e90);
      expectSolved(system, solveColumns(system, {"Preconditioner Type=" + type}).result);
    }
  }
}

TEST(Columns, FailAloneWhereTheirDataAreBad) {
  const auto system = randomColumns(gridMatrix(blockMap(400), 20, 0.01));
  system.c.column(4).real->putScalar(NAN);
  const SystemResult result = solveColumns(system, {}).result;
  EXPECT_EQ(result.status, SolveStatus::NotFinite);
  EXPECT_EQ(result.cause, FailureCause::Data);
  ASSERT_EQ(result.columns.size(), kColumns);
  for (int j = 0; j < kColumns; ++j)
    EXPECT_EQ(result.columns[j].cause, j == 4 ? FailureCause::Data : FailureCause::None);
  EXPECT_LE(relativeResidualOf(system.A, system.x.column(5), system.b.column(5)), 1e-8);
}

TEST(Columns, ThatPredictEachOtherAreSolvedInTurn) {
  const auto system = randomColumns(gridMatrix(blockMap(kSide * kSide), kSide, 0.001));
  for (const VectorParts& rhs : {system.b, system.c}) {
    const VectorParts given = rhs.copy();
    for (int j = 0; j < kColumns; ++j)
      rhs.column(j).real->update(1, *given.column(0).real, 0.01 * j, *given.column(1).real, 0);
  }
  const SystemResult result = solveColumns(system, {}).result;
  expectSolved(system, result);
  EXPECT_LT(result.columns.back().iterations, result.columns.front().iterations / 2);
}

TEST(Columns, GetANewPreconditionerWhenTheOldOneHoldsThemUp) {
  const auto line = [](double shift) {
    return matrixOf(blockMap(3000), false, [&](int i) {
      return Row{{i - 1, -1.0}, {i, 2 + shift}, {i + 1, -1.0}};
    });
  };
  const auto solver = PartsSolver::create(parametersOf({}), false);
  for (const double shift : {0.3, 1e-6}) {
    const auto system = randomColumns(line(shift));
    const SystemResult result = solver->solve(system);
    EXPECT_TRUE(result.preconditionerRenewed);
    expectSolved(system, result);
  }
}

TEST(HermitianMatrix, LetsItsTwoSystemsHelpEachOther) {
  const auto map = blockMap(kSide * kSide);
  // The same spectrum, with rows that a similarity has taken out of symmetry.
  const auto skewed = [](const MatrixParts& A) {
    return transformed(A, [](int i, int j, double value) {
      return value * (1 + 1e-6 * (i % 3)) / (1 + 1e-6 * (j % 3));
    });
  };
  // An old preconditioner, for a matrix with a few stiff springs.
  const auto withSprings = [](const MatrixParts& A) {
    return transformed(
        A, [](int i, int j, double value) { return i == j && i % 150 == 0 ? value + i : value; });
  };
  for (const std::string type : {"Multigrid", "Direct"}) {
    std::vector<int> iterations;
    for (const MatrixParts& A :
         {symmetricSquare(map, 0.001), skewed(symmetricSquare(map, 0.001))}) {
      const auto solver = PartsSolver::create(
          parametersOf({"Preconditioner Type=" + type, "Preconditioner/Reuse=Always"}), false);
      solveChecked(*solver, randomSystem(A, 1));
      iterations.push_back(solveChecked(*solver, randomSystem(withSprings(A), 2)).iterations);
      const VectorParts b = randomVectors(map, 1, 3);
      solveChecked(*solver, systemOf(withSprings(A), b, b));
      solveChecked(*solver, systemOf(withSprings(A), randomVectors(map, 1, 4)));
    }
    EXPECT_LT(iterations[0], 0.8 * iterations[1]) << type;
  }
}

}  // namespace
}  // namespace RBiCG::Testing
