// Tpetra's vectors on the generic kernels, as with RBiCG::belos alone or with another scalar type.
#include <gtest/gtest.h>

#include <BelosRBiCGSolMgr.hpp>
#include <BelosRBiCGStabSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace {

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Map = Tpetra::Map<>;
using Index = Map::global_ordinal_type;

constexpr Index kSize = 120;

// The rows are dealt out in turn, in runs of this length from the last row down.
Teuchos::RCP<const Map> mapWithRuns(Index length) {
  const auto comm = Tpetra::getDefaultComm();
  Teuchos::Array<Index> rows;
  for (Index i = 0; i < kSize; ++i) {
    if (i / length % comm->getSize() == comm->getRank())
      rows.push_back(length == 1 ? i : kSize - 1 - i);
  }
  return Teuchos::rcp(new Map(kSize, rows(), 0, comm));
}

// Returns the dimension of the space that was used.
int solveOn(const Teuchos::RCP<const Map>& map, Belos::RecyclingSolMgr<double, MV, OP>& manager) {
  const auto A = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 3));
  for (Index row = 0; row < kSize; ++row) {
    if (!map->isNodeGlobalElement(row)) continue;
    for (const auto& [column, value] : {std::pair{row - 1, -1.02}, {row, 2.02}, {row + 1, -0.98}}) {
      if (column >= 0 && column < kSize) A->insertGlobalValues(row, 1, &value, &column);
    }
  }
  A->fillComplete();
  const auto x = Teuchos::rcp(new MV(map, 1)), b = Teuchos::rcp(new MV(map, 1));
  b->randomize();
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setProblem();
  manager.setProblem(problem);
  EXPECT_EQ(manager.solve(), Belos::Converged);
  const double rhsNorm = b->getVector(0)->norm2();
  A->apply(*x, *b, Teuchos::NO_TRANS, -1, 1);
  EXPECT_LE(b->getVector(0)->norm2(), 1e-8 * rhsNorm);
  return manager.getStatistics()[0].recycleDimension;
}

void expectFreshStartOnAnotherMap(Belos::RecyclingSolMgr<double, MV, OP>&& manager) {
  for (const Index length : {1, 50}) {
    EXPECT_EQ(solveOn(mapWithRuns(length), manager), 0);
    EXPECT_GT(solveOn(mapWithRuns(length), manager), 0);
  }
}

TEST(HeadersAlone, SolversStartAfreshAfterRepartitioning) {
  expectFreshStartOnAnotherMap(Belos::RBiCGSolMgr<double, MV, OP>());
  expectFreshStartOnAnotherMap(Belos::RBiCGStabSolMgr<double, MV, OP>());
}

TEST(HeadersAlone, RanksAgreeOnSmallMatrices) {
  const MV like(mapWithRuns(1), 1);
  const int rank = like.getMap()->getComm()->getRank();
  Belos::Details::SmallMatrix<double> matrix(2, 2 + rank);
  matrix(1, 1) = 7 + rank;
  Belos::RecyclingKernels<double, MV>::agreeOn(matrix, like);
  EXPECT_EQ(matrix.cols(), 2);
  EXPECT_EQ(matrix(1, 1), 7);
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
