// Epetra through Belos's factory, with RBiCG::epetra or with the headers alone.
#include <gmock/gmock.h>

#include <numeric>
#include <string>
#include <vector>

#include "BelosEpetraAdapter.hpp"
#include "BelosRBiCGFactory.hpp"
#include "BelosSolverFactory_Epetra.hpp"
#include "EpetraVectors.hpp"

namespace RBiCG::Test {
namespace {

class Epetra : public testing::TestWithParam<std::string> {
 protected:
  Epetra() {
#ifdef RBICG_TEST_HEADERS_ALONE
    Belos::registerRBiCG<double, MV, OP>();
#endif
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

}  // namespace
}  // namespace RBiCG::Test
