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

TEST(Gallery, WavesAreSymmetricIndefiniteAndAbsorbed) {
  const auto system = Gallery::waves(30, 0, world());
  EXPECT_LT(actionDistance(*system.A.real, *system.A.real, Teuchos::TRANS), 1e-15);
  // Each of the 4 x 29 wall faces absorbs k h.
  const VectorParts one = ones(system.A.real->getRowMap());
  const Complex sum =
      -dot(one, residualOf(system.A, one, VectorParts::zeros(one.real->getMap(), 1, false)));
  EXPECT_NEAR(sum.imag(), -4 * 29 * M_PI / 10, 1e-10);
  EXPECT_LT(sum.real(), -29 * 29 * M_PI * M_PI / 100);
}

TEST(Gallery, StokesFlowInTheCavityHasTheKnownBackflow) {
  const auto stokes = Gallery::oseen(32, 0, 0, world());
  EXPECT_LT(actionDistance(*stokes.A, *stokes.A, Teuchos::TRANS), 1e-15);
  const auto system = systemOf({stokes.A}, {stokes.b});
  PartsSolver::create({}, false)->solve(system);
  double least = 0, overall = 0;
  const auto map = stokes.b->getMap();
  for (int j = 0; j < 32; ++j) {
    const int local = map->getLocalElement(3 * (32 * j + 16));
    if (local >= 0) least = std::min(least, system.x.real->getData(0)[local]);
  }
  Teuchos::reduceAll(*world(), Teuchos::REDUCE_MIN, 1, &least, &overall);
  EXPECT_NEAR(overall, -0.2078, 0.004);  // On the vertical centre line.
  const auto windy = Gallery::oseen(32, 0, 1, world());
  EXPECT_GT(actionDistance(*windy.A, *windy.A, Teuchos::TRANS), 0.01);
}

TEST(Gallery, OnlyTheClampedEdgeHoldsThePlateAgainstATranslation) {
  const auto system = Gallery::elasticity(4, 3, world());
  EXPECT_LT(actionDistance(*system.A, *system.A, Teuchos::TRANS), 1e-15);
  const auto map = system.b->getMap();
  const VectorParts force = residualOf({system.A}, ones(map), VectorParts::zeros(map, 1, false));
  // One stretch and two shears of the bricks along that edge: their volume times lambda + 4 mu.
  EXPECT_NEAR(dot(force, ones(map)).real(), -0.4 * 2.115, 2e-3);
  for (int i = 0; i < localSize(*map); ++i) {
    if (map->getGlobalElement(i) < 3 * 5 * 2) continue;  // The nodes next to that edge.
    EXPECT_NEAR(force.real->getData(0)[i], 0, 1e-13);
  }
}

TEST(Gallery, HighContrastSpansManyOrdersOfMagnitude) {
  const auto A = Gallery::highContrast(24, 0, world()).A;
  EXPECT_LT(actionDistance(*A, *A, Teuchos::TRANS), 1e-15);
  Tpetra::Vector<double> diagonal(A->getRowMap());
  A->getLocalDiagCopy(diagonal);
  const double largest = diagonal.normInf();
  diagonal.reciprocal(diagonal);
  EXPECT_GT(largest * diagonal.normInf(), 1e6);
}

TEST(Gallery, RefusesSizesThatMakeNoGrid) {
  EXPECT_THROW(Gallery::transport(2, 1, 0, world()), InputError);
  EXPECT_THROW(Gallery::transport(3, 2000000000, 0, world()), InputError);
}

}  // namespace
}  // namespace RBiCG::Testing
