// Epetra with a "Preconditioner Type".
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "BelosSolverFactory_Epetra.hpp"
#include "EpetraVectors.hpp"
#include "Epetra_InvOperator.h"
#include "RBiCG_DirectFactors.hpp"
#include "RBiCG_Epetra.hpp"
#include "RBiCG_Multigrid.hpp"
#include "RBiCG_SystemResult.hpp"

namespace RBiCG::Test {
namespace {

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
  const auto matrix = epetraMatrix({}, map_), second = epetraMatrix({30, 0.2}, map_);
  EXPECT_GT(solve(matrix, true, second).iterations, 15);
  matrix->Scale(3);
  EXPECT_FALSE(solve(matrix, true, second).preconditionerRenewed);
  second->Scale(3);
  EXPECT_TRUE(solve(matrix, true, second).preconditionerRenewed);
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
