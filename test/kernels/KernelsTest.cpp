#include <random>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

template <class SC>
class Kernels : public testing::Test {
 protected:
  using MV = MultiVector<SC>;
  using Matrix = Belos::Details::SmallMatrix<SC>;

  struct Outcome {
    Teuchos::RCP<MV> targets;
    std::deque<Belos::Details::InnerProducts<SC, MV>> products;
  };

  // Two combinations, the second reading the first, and products of both.
  template <class Implementation>
  static Outcome run(const MV& sources, int numTargets, SC keep) {
    const int numSources = static_cast<int>(sources.getNumVectors());
    Outcome out{Teuchos::rcp(new MV(sources.getMap(), numTargets + 1)), {}};
    TpetraKernels<SC>::randomize(*out.targets, 5);
    if (keep == SC(0)) out.targets->getVectorNonConst(0)->putScalar(SC(NAN));
    Matrix coefficients(numSources, numTargets);
    for (int i = 0; i < coefficients.size(); ++i) {
      coefficients.data()[i] = std::pow(SC(-1.0 - i % 5), SC(kIsComplex ? 0.7 : 1));
    }
    const Belos::Details::Columns<MV> all(sources, 0, numSources);
    const Belos::Details::Columns<MV> made(*out.targets, 0, numTargets + 1);
    out.products = {{{all}, {made, {}}, false, Matrix(numSources, numTargets + 1)},
                    {{all, made},
                     {all, made},
                     true,
                     Matrix(numSources + numTargets + 1, numSources + numTargets + 1)}};
    Implementation::run(
        {{out.targets.get(), 0, keep, {{}, all}, coefficients},
         {out.targets.get(), numTargets, SC(1), {*out.targets}, Matrix(1, 1, SC(3))}},
        out.products);
    return out;
  }

  static void expectAgreement(const MV& sources, int numTargets, SC keep) {
    const Outcome fused = run<TpetraKernels<SC>>(sources, numTargets, keep);
    const Outcome plain =
        run<Belos::Details::GenericRecyclingKernels<SC, MV>>(sources, numTargets, keep);
    EXPECT_LT(relativeDistance(toParts(*fused.targets), toParts(*plain.targets)), 1e-14);
    for (std::size_t i = 0; i < plain.products.size(); ++i) {
      const Matrix& expected = plain.products[i].result;
      EXPECT_LT((fused.products[i].result - expected).frobeniusNorm(),
                1e-12 * expected.frobeniusNorm());
    }
  }

  static constexpr bool kIsComplex = Teuchos::ScalarTraits<SC>::isComplex;
};
TYPED_TEST_SUITE(Kernels, Scalars);

TYPED_TEST(Kernels, EqualTheGenericOnesForEveryBlockShapeAndRemainder) {
  for (const int rows : {1, 7, 33, 1025, 9001}) {
    for (const auto& [numSources, numTargets] :
         {std::pair{1, 1}, {2, 3}, {4, 2}, {8, 4}, {13, 11}}) {
      SCOPED_TRACE(std::to_string(rows) + " rows, " + std::to_string(numSources) + " sources");
      const auto sources = fromParts<TypeParam>(
          randomVectors(mapWithIdleRank(rows), numSources, 1, this->kIsComplex));
      for (const double keep : {0.0, -0.5}) this->expectAgreement(*sources, numTargets, keep);
    }
  }
}

TYPED_TEST(Kernels, TakeViewsOfScatteredColumns) {
  const auto block = fromParts<TypeParam>(randomVectors(blockMap(100), 6, 1, this->kIsComplex));
  this->expectAgreement(*block->subView(Teuchos::tuple<std::size_t>(4, 0, 3)()), 2, 1.0);
}

TEST(KernelNoise, DependsOnTheSeedAndNotOnTheDistribution) {
  const auto weightedSum = [](const MapPointer& map, unsigned seed) {
    return dot(randomVectors(map, 1, seed), randomVectors(map, 1, 77)).real();
  };
  EXPECT_NEAR(weightedSum(blockMap(500), 1), weightedSum(scatteredMap(500), 1), 1e-12);
  EXPECT_GT(std::abs(weightedSum(blockMap(500), 1) - weightedSum(blockMap(500), 2)), 1e-3);
}

TEST(KernelAgreement, GivesEveryRankTheFirstRanksMatrix) {
  const int rank = world()->getRank();
  Belos::Details::SmallMatrix<double> matrix(2, 3 + rank, 5.0 + rank);
  TpetraKernels<double>::agreeOn(matrix, *ones(blockMap(4)).real);
  ASSERT_EQ(matrix.cols(), 3);
  EXPECT_EQ(matrix(1, 2), 5.0);
}

}  // namespace
}  // namespace RBiCG::Testing
