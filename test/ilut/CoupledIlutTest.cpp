#include <RBiCG_SplitIlut.hpp>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

constexpr int kGridSide = 96;
constexpr int kGridSize = kGridSide * kGridSide;

int iterationsOn(const MatrixParts& A, std::vector<std::string> settings) {
  settings.emplace_back("Preconditioner Type=ILUT");
  const auto system = randomSystem(A, 1);
  const SystemResult result = PartsSolver::create(parametersOf(settings), false)->solve(system);
  EXPECT_LE(trueResidual(system), 1e-8);
  return result.iterations;
}

VectorParts appliedTo(const Operator<double>& op, const VectorParts& x) {
  const VectorParts y = x.copy();
  op.apply(*x.real, *y.real);
  return y;
}

TEST(CoupledIlut, TakesFarFewerIterationsThanBlocksAndNotManyMoreThanOneRank) {
  if (world()->getSize() == 1) GTEST_SKIP() << "one rank has nothing to couple";
  const auto alone = Teuchos::rcp(new Map(kGridSize, 0, world()->split(world()->getRank(), 0)));
  const int onOneRank = iterationsOn(gridMatrix(alone, kGridSide, 0), {});
  const auto A = gridMatrix(blockMap(kGridSize), kGridSide, 0);
  const int coupled = iterationsOn(A, {});
  EXPECT_LE(coupled, (world()->getSize() == 2 ? 1.25 : 3) * onOneRank);
  EXPECT_LT(coupled, 0.6 * iterationsOn(A, {"Preconditioner/Rank Coupling=Never"}));
}

TEST(CoupledIlut, RelaxesToTheRowSumsOfTheWholeMatrix) {
  const auto map = blockMap(400);
  // The shift keeps the pivots' changes within their bounds.
  const auto A = gridMatrix(map, 20, 0.5);
  const auto errorOnOnes = [&](const std::string& relax) {
    SplitIlut<double> ilut(
        parametersOf({"fact: drop tolerance=0.05", "fact: relax value=" + relax}));
    ilut.compute(*A.real);
    return relativeDistance(appliedTo(*ilut.whole(), appliedTo(*A.real, ones(map))), ones(map));
  };
  EXPECT_GT(errorOnOnes("0"), 0.01);
  EXPECT_LT(errorOnOnes("1"), 1e-12);
}

// Eliminated before its neighbours, it would leave a full matrix, of which most is dropped.
TEST(CoupledIlut, EliminatesAHubLastOnWhicheverRankItIs) {
  constexpr int kSize = 3000;
  for (const int hub : {0, kSize - 1}) {
    const auto A = matrixOf(blockMap(kSize), false, [&](int i) {
      Row row{{i, i == hub ? kSize + 1.0 : 1.5 + std::sin(i) / 2}};
      for (int j = 0; i == hub && j < kSize; ++j) {
        if (j != hub) row.emplace_back(j, -0.5);
      }
      if (i != hub) row.emplace_back(hub, -1.0);
      return row;
    });
    EXPECT_EQ(iterationsOn(A, {"Preconditioner/fact: drop tolerance=0"}), 1) << hub;
  }
}

// With more than eight ranks, this also runs out of stages.
TEST(CoupledIlut, CopesWithRowsThatCoupleAllRanks) {
  const int size = 6 * world()->getSize();
  const auto A = matrixOf(blockMap(size), false, [&](int i) {
    Row row;
    for (int j = 0; j < size; ++j) row.emplace_back(j, i == j ? size : std::sin(i + 3.0 * j * j));
    return row;
  });
  const int iterations = iterationsOn(A, {"Preconditioner/fact: drop tolerance=0"});
  EXPECT_EQ(iterations == 1, world()->getSize() <= 8) << iterations;
}

TEST(CoupledIlut, KeepsThePlacesOfTheUnknownsWhenTheFillChanges) {
  // Thin strips, so that fill joins the rows that wait, and moves them to other stages.
  const auto map = blockMap(40 * world()->getSize());
  const auto A = gridMatrix(map, 10, 1e6);
  SplitIlut<double> sparse(parametersOf({"fact: ilut level-of-fill=1"}));
  SplitIlut<double> dense(parametersOf({"fact: drop tolerance=0"}));
  sparse.compute(*A.real);
  dense.compute(*A.real);
  const VectorParts x = randomVectors(map, 1, 1);
  EXPECT_LT(relativeDistance(appliedTo(*sparse.left(), x), appliedTo(*dense.left(), x)), 1e-5);
  EXPECT_LT(relativeDistance(appliedTo(*sparse.right(), x), appliedTo(*dense.right(), x)), 1e-5);
}

TEST(CoupledIlut, SwapsRowsAndScalesColumnsAlikeOnAllRanks) {
  const auto map = blockMap(12 * world()->getSize());
  const auto A = matrixOf(map, false, [](int i) {
    Row row{{(i ^ 1) - 4, -1.0}, {i ^ 1, 5.0}, {(i ^ 1) + 2, -2.0}};
    for (auto& [column, value] : row) value *= std::pow(10.0, column % 3);
    return row;
  });
  IlutOptions options;
  options.dropTolerance = 0;
  options.relativeThreshold = 1 / 1.001;  // Swapped pivots are raised by as much.
  SplitIlut<double> ilut(options);
  ilut.compute(*A.real);
  const VectorParts x = randomVectors(map, 1, 1);
  // Beyond eight ranks, a chain still needs few stages.
  EXPECT_LT(relativeDistance(appliedTo(*ilut.whole(), appliedTo(*A.real, x)), x), 1e-12);
}

TEST(CoupledIlut, SolvesAConsistentSystemWhoseSchurComplementIsZero) {
  const int size = 4 * world()->getSize();
  const auto A = matrixOf(blockMap(size), false, [&](int i) {
    return Row{{i - 1, -1.0}, {i, i == 0 || i == size - 1 ? 1.0 : 2.0}, {i + 1, -1.0}};
  });
  const auto system = systemOf(A, appliedTo(*A.real, randomVectors(A.real->getRowMap(), 1, 1)));
  PartsSolver::create({}, false)->solve(system);
  EXPECT_LE(trueResidual(system), 1e-8);
}

bool isFactoredInBlocks(const MatrixParts& A, const std::string& setting = "Rank Coupling=Auto") {
  SplitIlut<double> chosen(parametersOf({setting}));
  SplitIlut<double> blocks(parametersOf({"Rank Coupling=Never"}));
  chosen.compute(*A.real);
  blocks.compute(*A.real);
  const VectorParts x = randomVectors(A.real->getRowMap(), 1, 1);
  return relativeDistance(appliedTo(*chosen.whole(), x), appliedTo(*blocks.whole(), x)) == 0;
}

TEST(CoupledIlut, GivesWayToBlocksWhereItIsUnstable) {
  if (world()->getSize() != 2 && world()->getSize() != 3) GTEST_SKIP() << "for 2 or 3 ranks";
  constexpr int kSide = 48;
  const auto helmholtz = matrixOf(blockMap(kSide * kSide), false, [](int i) {
    return Row{{i - kSide, -1.0},
               {i % kSide > 0 ? i - 1 : -1, -1.0},
               {i, 4 - 0.6},
               {(i + 1) % kSide > 0 ? i + 1 : -1, -1.0},
               {i + kSide, -1.0}};
  });
  EXPECT_TRUE(isFactoredInBlocks(helmholtz));
  EXPECT_FALSE(isFactoredInBlocks(helmholtz, "Rank Coupling=Always"));
  EXPECT_LT(iterationsOn(helmholtz, {}), 500);
}

TEST(CoupledIlut, GivesWayToBlocksWhereTheRowsAreScattered) {
  if (world()->getSize() == 1) GTEST_SKIP() << "one rank has nothing to couple";
  const auto scattered = gridMatrix(scatteredMap(kGridSize), kGridSide, 0);
  EXPECT_TRUE(isFactoredInBlocks(scattered));
  EXPECT_FALSE(isFactoredInBlocks(scattered, "Rank Coupling=Always"));
  EXPECT_FALSE(isFactoredInBlocks(gridMatrix(blockMap(kGridSize), kGridSide, 0)));
}

TEST(CoupledIlut, NamesANanInAnotherRanksColumn) {
  const auto A = matrixOf(blockMap(24), false, [](int i) {
    return i == 23 ? Row{{0, NAN}, {i, 1.0}} : Row{{i, 1.0}};
  });
  EXPECT_THAT(errorOf([&] { SplitIlut<double>().compute(*A.real); }),
              testing::HasSubstr("NaN or Inf in row 24"));
}

TEST(CoupledIlut, KeepsItsFactorsAfterAPivotError) {
  const auto map = blockMap(24);
  SplitIlut<double> ilut;
  ilut.compute(*gridMatrix(map, 4, 0).real);
  const VectorParts before = appliedTo(*ilut.whole(), ones(map));
  const auto singular = matrixOf(map, false, [](int i) { return Row{{i, i == 23 ? 0.0 : 1.0}}; });
  EXPECT_THROW(ilut.compute(*singular.real), PivotError);
  EXPECT_EQ(relativeDistance(appliedTo(*ilut.whole(), ones(map)), before), 0);
}

}  // namespace
}  // namespace RBiCG::Testing
