#include "multigrid/MultigridTest.hpp"
#include "sparse/parts/Representations.hpp"

namespace RBiCG::Testing {
namespace {

template <class SC>
class MultigridAdjoint : public MultigridTest {
 protected:
  // Large enough for two threads on each of two ranks.
  static constexpr int kSide = 96;

  static Teuchos::RCP<const CrsMatrix<SC>> matrixOn(const MapPointer& map, double skew) {
    if constexpr (std::is_same_v<SC, double>) {
      return stencilMatrix(map, kSide, 0.01, 0.7, skew).real;
    } else {
      return Details::NativeRepresentation<SC>().matrix(
          stencilMatrix(map, kSide, {0.01, 0.3}, 0.7, skew));
    }
  }
};
TYPED_TEST_SUITE(MultigridAdjoint, Scalars);

TYPED_TEST(MultigridAdjoint, IsExactWhateverTheMapAndTheNumberOfColumns) {
  constexpr int kSize = TestFixture::kSide * TestFixture::kSide;
  Multigrid<TypeParam> multigrid;
  for (const auto& map :
       {blockMap(kSize), scatteredMap(kSize), mapWithIdleRank(kSize), blockMap(7)}) {
    for (const double skew : {0.0, 0.4}) {
      multigrid.compute(*this->matrixOn(map, skew));
      EXPECT_EQ(multigrid.levelSizes().size() > 2, map->getGlobalNumElements() == kSize);
      for (const int count : {1, 5}) EXPECT_LT(adjointDefect(*multigrid.whole(), count), 1e-12);
    }
  }
}

TYPED_TEST(MultigridAdjoint, IsExactForEverySmootherAndCycleAndAfterAnUpdate) {
  const auto map = blockMap(TestFixture::kSide * TestFixture::kSide);
  for (const std::string smoother :
       {"Gauss-Seidel", "Symmetric Gauss-Seidel", "Jacobi", "Chebyshev", "ILUT"}) {
    for (const auto& rest :
         {std::vector<std::string>{}, {"Sweeps=3", "Cycle=W", "Level Precision=Double"}}) {
      SCOPED_TRACE(smoother);
      Multigrid<TypeParam> multigrid(parametersOf(rest).set("Smoother", smoother));
      multigrid.compute(*this->matrixOn(map, 0.1));
      multigrid.update(*this->matrixOn(map, 0.05));
      EXPECT_THAT(multigrid.description(), testing::HasSubstr(smoother));
      EXPECT_LT(adjointDefect(*multigrid.whole()), 1e-12);
    }
  }
}

TEST_F(MultigridTest, TheRealFormGetsComplexLevelsAndAnExactAdjoint) {
  Details::RealFormRepresentation realForm;
  Multigrid<double> multigrid;
  multigrid.compute(
      *realForm.matrix(stencilMatrix(mapWithIdleRank(6400), 80, {0.01, 0.3}, 1, 0.3)));
  EXPECT_EQ(multigrid.levelSizes().front(), 6400);
  EXPECT_LT(adjointDefect(*multigrid.whole(), 2), 1e-12);
}

TEST_F(MultigridTest, TheAdjointIsExactWithFallbackSmoothersTurnedRowsAndAnUnevenPattern) {
  const auto map = blockMap(120 * 120);
  const auto plain = stencilMatrix(map, 120, 0);
  const auto turned = transformed(
      plain, [](int i, int /*j*/, double value) { return (i % 7 == 0 ? -1e40 : 1e40) * value; });
  const auto oneWay = matrixOf(map, false, [](int i) {
    return Row{{i, 2.1}, {i - 1, -1.0}, {i + 120, -1.0}};
  });
  for (const auto& A : {stencilMatrix(map, 120, 0, 1, 6), turned, oneWay}) {
    Multigrid<double> multigrid;
    multigrid.compute(*A.real);
    EXPECT_LT(adjointDefect(*multigrid.whole()), 1e-12) << multigrid.description();
  }
}

}  // namespace

}  // namespace RBiCG::Testing
