#include <RBiCG_Gallery.hpp>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

// ||A v - B v|| / ||A v||, with B transposed if asked for.
double actionDistance(const CrsMatrix<double>& A, const CrsMatrix<double>& B,
                      Teuchos::ETransp mode) {
  const VectorParts v = randomVectors(A.getRowMap(), 1, 1);
  const VectorParts first = v.copy(), second = v.copy();
  A.apply(*v.real, *first.real);
  B.apply(*v.real, *second.real, mode);
  return relativeDistance(second, first);
}

TEST(Gallery, ConvectionDiffusionHasTheNormsOfThePapersProblem) {
  for (const auto& [cells, entries, rhs, matrix] :
       {std::tuple{64, 19593U, 1388.255611, 1142849.685},
        {128, 80137U, 1961.407575, 2305837.172}}) {
    const auto system = Gallery::convectionDiffusion(cells, world());
    EXPECT_EQ(system.A->getGlobalNumEntries(), entries);
    EXPECT_NEAR(system.b->getVector(0)->norm2(), rhs, 1e-6);
    EXPECT_NEAR(system.A->getFrobeniusNorm(), matrix, 1e-3);
  }
}

TEST(Gallery, TransportIsNonsymmetricAndChangesSlowly) {
  for (const int dimensions : {2, 3}) {
    const auto first = Gallery::transport(dimensions, 16, 0, world());
    const auto second = Gallery::transport(dimensions, 16, 1, world());
    EXPECT_EQ(first.A->getGlobalNumRows(), dimensions == 2 ? 225U : 3375U);
    EXPECT_GT(actionDistance(*first.A, *first.A, Teuchos::TRANS), 0.02);
    EXPECT_THAT(actionDistance(*first.A, *second.A, Teuchos::NO_TRANS),
                testing::AllOf(testing::Gt(1e-3), testing::Lt(0.03)));
    EXPECT_GT(relativeDistance({second.b}, {first.b}), 0.3);
  }
}

TEST(Gallery, HeatTransferHasTheSlowestRateOfTheUnitSquare) {
  const auto model = Gallery::heatTransfer(32, 0, world());
  const auto map = model.A->getRowMap();
  const VectorParts mode = ones(map), a = ones(map), e = ones(map);
  for (int i = 0; i < localSize(*map); ++i) {
    const auto wave = [](GlobalIndex index) {
      return std::sin(M_PI * static_cast<double>(index + 1) / 32);
    };
    mode.real->replaceLocalValue(
        i, 0, wave(map->getGlobalElement(i) % 31) * wave(map->getGlobalElement(i) / 31));
  }
  model.A->apply(*mode.real, *a.real);
  model.E->apply(*mode.real, *e.real, Teuchos::NO_TRANS, -2 * M_PI * M_PI);
  EXPECT_LT(relativeDistance(a, e), 1e-3);
  const auto windy = Gallery::heatTransfer(32, 20, world());
  EXPECT_GT(actionDistance(*windy.A, *windy.A, Teuchos::TRANS), 0.01);
}

TEST(Gallery, RefusesSizesThatMakeNoGrid) {
  EXPECT_THROW(Gallery::transport(2, 1, 0, world()), InputError);
  EXPECT_THROW(Gallery::transport(3, 2000000000, 0, world()), InputError);
}

}  // namespace
}  // namespace RBiCG::Testing
