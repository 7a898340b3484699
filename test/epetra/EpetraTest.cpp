// Epetra through Belos's factory.
#include <gmock/gmock.h>

#include <numeric>
#include <string>
#include <vector>

#include "BelosSolverFactory_Epetra.hpp"
#include "Epetra_InvOperator.h"
#include "Epetra_Vector.h"
#include "RBiCG_DirectFactors.hpp"
#include "RBiCG_Epetra.hpp"
#include "RBiCG_Multigrid.hpp"
#include "RBiCG_SystemResult.hpp"
#include "support/EpetraProblem.hpp"

namespace RBiCG::Test {
namespace {

using MV = Epetra_MultiVector;
using OP = Epetra_Operator;

Teuchos::RCP<MV> roughVector(const Epetra_Map& map, int seed) {
  auto vector = Teuchos::rcp(new MV(map, 1));
  for (int i = 0; i < map.NumMyElements(); ++i) (*vector)[0][i] = roughValue(map.GID(i), seed);
  return vector;
}

double residualOf(const Epetra_CrsMatrix& matrix, bool isTransposed, const MV& x, const MV& b) {
  MV residual(b.Map(), 1);
  matrix.Multiply(isTransposed, x, residual);
  residual.Update(1, b, -1);
  double norm = 0, scale = 0;
  residual.Norm2(&norm);
  b.Norm2(&scale);
  return norm / scale;
}

class Epetra : public testing::TestWithParam<std::string> {
 protected:
  Epetra() {
    solver_ = Teuchos::rcp_dynamic_cast<Belos::RecyclingSolMgr<double, MV, OP>>(
        Belos::SolverFactory<double, MV, OP>().create(GetParam(), Teuchos::parameterList()), true);
  }

  // Solves the next system, or pair for RBiCG, and checks the true residuals.
  Belos::SolveStatistics solve(const GridStencil& stencil, const Epetra_Map& map) {
    const auto matrix = epetraMatrix(stencil, map);
    const auto x = Teuchos::rcp(new MV(map, 1)), y = Teuchos::rcp(new MV(map, 1));
    const auto b = roughVector(map, ++seed_), c = roughVector(map, ++seed_);
    const bool isDual = GetParam() == "RBiCG";
    problem_->setOperator(matrix);
    if (isDual) {
      problem_->setDualLHS(y);
      problem_->setDualRHS(c);
    }
    problem_->setProblem(x, b);
    solver_->setProblem(problem_);
    EXPECT_EQ(solver_->solve(), Belos::Converged);
    EXPECT_LE(residualOf(*matrix, false, *x, *b), 1e-8);
    if (isDual) {
      EXPECT_LE(residualOf(*matrix, true, *y, *c), 1e-8);
    }
    return solver_->getStatistics().at(0);
  }

  // The space must be dropped exactly if the layout changes, and be rebuilt afterwards.
  void expectSequenceGoesOn(const GridStencil& stencil, const Epetra_Map& map) {
    const Epetra_Map before = epetraMap(GridStencil().size());
    solve({}, before);
    EXPECT_EQ(solve(stencil, map).recycleDimension > 0, map.SameAs(before));
    EXPECT_GT(solve(stencil, map).recycleDimension, 0);
  }

 private:
  using Problem = Belos::DualLinearProblem<double, MV, OP>;

  Teuchos::RCP<Belos::RecyclingSolMgr<double, MV, OP>> solver_;
  Teuchos::RCP<Problem> problem_ = Teuchos::rcp(new Problem);
  int seed_ = 0;
};

TEST_P(Epetra, RecyclingSavesIterations) {
  const Epetra_Map map = epetraMap(GridStencil().size());
  std::vector<int> iterations(4);
  for (int i = 0; i < 4; ++i) iterations[i] = solve({30, 1e-4 * i}, map).iterations;
  // A step of BiCGStab does the work of two, but both managers build their first space by BiCG.
  EXPECT_LT(iterations.back(), 0.8 * iterations.front());
}

TEST_P(Epetra, KeepsTheSpaceForAnEqualMap) { expectSequenceGoesOn({}, epetraMap(900)); }

TEST_P(Epetra, FollowsAChangeOfSize) { expectSequenceGoesOn({35}, epetraMap(35 * 35)); }

TEST_P(Epetra, FollowsAChangeOfDistribution) { expectSequenceGoesOn({}, epetraMap(900, 200)); }

TEST_P(Epetra, FollowsAChangeOfOrder) {
  const Epetra_Map even = epetraMap(900);
  std::vector<int> reversed(even.NumMyElements());
  std::iota(reversed.rbegin(), reversed.rend(), even.MinMyGID());
  expectSequenceGoesOn({}, Epetra_Map(900, even.NumMyElements(), reversed.data(), 0, even.Comm()));
}

INSTANTIATE_TEST_SUITE_P(Solvers, Epetra, testing::Values("RBiCG", "RBiCGStab"),
                         [](const auto& info) { return info.param; });

class EpetraOwnType : public testing::TestWithParam<std::string> {
 protected:
  using Problem = Belos::DualLinearProblem<double, MV, OP>;
  using Manager = Belos::RecyclingSolMgr<double, MV, OP>;

  ~EpetraOwnType() override { forgetSequence("steps"); }

  void SetUp() override {
    if ((GetParam() == "Direct" && !DirectFactors<double>::isAvailable()) ||
        (GetParam() == "Multigrid" && !Multigrid<double>::isAvailable()))
      GTEST_SKIP() << "not in this build";
  }

  static Teuchos::RCP<Manager> newSolver(const std::string& name = "steps") {
    const auto list = Teuchos::parameterList();
    list->set("Preconditioner Type", GetParam()).set("Sequence Name", name);
    return Teuchos::rcp_dynamic_cast<Manager>(
        Belos::SolverFactory<double, MV, OP>().create("RBiCG", list), true);
  }

  // Columns 0, 1 and 3 of four, so that they lie at uneven distances.
  SystemResult solve(const Teuchos::RCP<Epetra_CrsMatrix>& matrix, bool isDual,
                     const Teuchos::RCP<const OP>& approximation = Teuchos::null) {
    MV x(matrix->DomainMap(), 4), b(matrix->DomainMap(), 4);
    for (int j = 0; j < 4; ++j) *b(j) = *(*roughVector(matrix->DomainMap(), ++seed_))(0);
    std::vector<int> columns{0, 1, 3};
    const auto some = [&](MV& all) { return Teuchos::rcp(new MV(View, all, columns.data(), 3)); };
    const auto problem =
        Teuchos::rcp(isDual ? new Problem(matrix, Teuchos::null, Teuchos::null, some(x), some(b))
                            : new Problem(matrix, some(x), some(b)));
    problem->setPreconditionerMatrix(approximation);
    EXPECT_TRUE(problem->setProblem());
    const auto solver = newSolver();
    solver->setProblem(problem);
    EXPECT_EQ(solver->solve(), Belos::Converged) << solver->getResult().diagnosis;
    for (const int j : columns) EXPECT_LE(residualOf(*matrix, isDual, *x(j), *b(j)), 1e-8);
    return solver->getResult();
  }

  const Epetra_Map map_ = epetraMap(900, 50);
  int seed_ = 0;
};

TEST_P(EpetraOwnType, IsKeptForAdjointsAndRenewedForOtherValuesAndPatterns) {
  const auto matrix = epetraMatrix({30, 0, 0.4}, map_);
  EXPECT_EQ(solve(matrix, false).preconditioner, GetParam() == "Auto" ? "ILUT" : GetParam());
  EXPECT_FALSE(solve(matrix, true).preconditionerRenewed);
  EXPECT_FALSE(
      solve(epetraMatrix({30, 0, -0.4}, map_), false).preconditionerRenewed);  // The transpose.
  matrix->Scale(3);
  EXPECT_TRUE(solve(matrix, false).preconditionerRenewed);
  EXPECT_TRUE(solve(epetraMatrix({25}, epetraMap(625)), true).preconditionerRenewed);
}

TEST_P(EpetraOwnType, IsBuiltFromASecondMatrix) {
  EXPECT_GT(solve(epetraMatrix({}, map_), true, epetraMatrix({30, 0.2}, map_)).iterations, 15);
}

TEST_P(EpetraOwnType, TakesRowsThatAreNotWhereTheVectorsAre) {
  const auto matrix = Teuchos::rcp(new Epetra_CrsMatrix(Copy, epetraMap(900, 200), 5));
  for (int i = 0; i < matrix->NumMyRows(); ++i) {
    GridStencil().visitRow(matrix->GRID(i), [&](int column, double value) {
      matrix->InsertGlobalValues(matrix->GRID(i), 1, &value, &column);
    });
  }
  matrix->FillComplete(map_, map_, false);
  solve(matrix, false);
}

TEST_P(EpetraOwnType, NamesWhatIsWrongWithTheData) {
  const auto matrix = epetraMatrix({}, map_);
  const auto b = roughVector(map_, 0);
  const auto problem = Teuchos::rcp(new Problem(matrix, Teuchos::rcp(new MV(map_, 1)), b));
  b->PutScalar(NAN);
  problem->setProblem();
  const auto solver = newSolver("");
  solver->setProblem(problem);
  EXPECT_EQ(solver->solve(), Belos::Unconverged);
  EXPECT_EQ(solver->getResult().diagnosis, "The right-hand side holds NaN or Inf.");
  problem->setPreconditionerMatrix(Teuchos::rcp(new Epetra_InvOperator(matrix.get())));
  EXPECT_THAT([&] { solver->solve(); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("needs the entries of A")));
}

INSTANTIATE_TEST_SUITE_P(Types, EpetraOwnType,
                         testing::Values("Auto", "ILUT", "Multigrid", "Direct", "Jacobi"),
                         [](const auto& info) { return info.param; });

}  // namespace
}  // namespace RBiCG::Test
