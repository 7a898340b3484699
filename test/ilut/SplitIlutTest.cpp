#include <Ifpack2_ILUT.hpp>
#include <RBiCG_SplitIlut.hpp>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

template <class SC>
class Ilut : public testing::Test {
 protected:
  using MV = MultiVector<SC>;
  static constexpr bool kIsComplex = Teuchos::ScalarTraits<SC>::isComplex;

  // Tpetra chooses the column map. Rows on another map are moved there by fillComplete().
  static Teuchos::RCP<CrsMatrix<SC>> stencil(const MapPointer& rows, const MapPointer& domain,
                                             int side, double diagonal, bool onlyOwn = false) {
    auto matrix = Teuchos::rcp(new CrsMatrix<SC>(rows, 6));
    const SC twist = std::pow(SC(-1), SC(kIsComplex ? 0.8 : 1));
    for (int local = 0; local < localSize(*rows); ++local) {
      const GlobalIndex i = rows->getGlobalElement(local);
      for (const auto& [step, value] : {std::pair<int, SC>{-side, twist},
                                        {-1, -1.2},
                                        {0, diagonal + i % 3},
                                        {1, -0.7},
                                        {side, -1},
                                        {side + 2, -0.1}}) {
        const GlobalIndex j = i + step;
        if (j < 0 || j > rows->getMaxAllGlobalIndex()) continue;
        if (onlyOwn && !rows->isNodeGlobalElement(j)) continue;
        matrix->insertGlobalValues(i, 1, &value, &j);
      }
    }
    matrix->fillComplete(domain, domain);
    return matrix;
  }

  static Teuchos::RCP<MV> noise(const MapPointer& map, int count, unsigned seed) {
    return fromParts<SC>(randomVectors(map, count, seed, kIsComplex));
  }

  static MV applied(const Operator<SC>& op, const MV& x,
                    Teuchos::ETransp mode = Teuchos::NO_TRANS) {
    MV y(x.getMap(), x.getNumVectors());
    op.apply(x, y, mode);
    return y;
  }

  static double distance(const MV& a, const MV& b) {
    return relativeDistance(toParts(a), toParts(b));
  }

  static IlutOptions exact() {
    IlutOptions options;
    options.levelOfFill = 1000;
    options.dropTolerance = 0;
    return options;
  }
};
TYPED_TEST_SUITE(Ilut, Scalars);

TYPED_TEST(Ilut, InNaturalOrderIsIfpack2sOwn) {
  const auto map = blockMap(400);
  const auto A = this->stencil(map, map, 20, 4);
  auto params = parametersOf({"fact: ilut level-of-fill=3.0", "fact: drop tolerance=0.01"});
  Ifpack2::ILUT<Tpetra::RowMatrix<TypeParam>> stock(A);
  stock.setParameters(params);
  stock.initialize();
  stock.compute();
  SplitIlut<TypeParam> ours(params.set("Reordering", "Natural"));
  ours.compute(*A);
  const auto x = this->noise(map, 3, 1);
  EXPECT_LT(this->distance(this->applied(*ours.whole(), *x), this->applied(stock, *x)), 1e-13);
}

TYPED_TEST(Ilut, WithoutDroppingInvertsTheMatrixOrItsBlocksAlsoAfterNewValuesScaledAndInPlace) {
  for (const bool couplesRanks : {true, false}) {
    IlutOptions options = this->exact();
    if (!couplesRanks) options.coupling = IlutOptions::Coupling::Never;
    SplitIlut<TypeParam> ilut(options);
    const auto whole = ilut.whole();
    for (const auto& map : {blockMap(90), scatteredMap(90), mapWithIdleRank(90)}) {
      for (const double diagonal : {4.0, 9.0}) {
        ilut.compute(*this->stencil(map, map, 9, diagonal));
        const auto inverted = this->stencil(map, map, 9, diagonal, !couplesRanks);
        const auto x = this->noise(map, 2, 1);
        for (const auto mode : {Teuchos::NO_TRANS, Teuchos::TRANS, Teuchos::CONJ_TRANS}) {
          auto y = this->applied(*inverted, *x, mode);
          typename TestFixture::MV expected(y, Teuchos::Copy);
          expected.update(2, *x, 3);
          whole->apply(y, y, mode, 2, 3);
          EXPECT_LT(this->distance(y, expected), 1e-12);
        }
      }
    }
  }
}

TYPED_TEST(Ilut, SplitsThePivotsEvenly) {
  const auto map = blockMap(50);
  SplitIlut<TypeParam> ilut;
  ilut.compute(*this->stencil(map, map, 7, 1e12));
  const auto x = this->noise(map, 1, 1);
  for (const auto& factor : {ilut.left(), ilut.right()}) {
    EXPECT_NEAR(this->applied(*factor, *x).getVector(0)->norm2() / x->getVector(0)->norm2(), 1e-6,
                1e-12);
  }
}

TYPED_TEST(Ilut, FactorsHaveTrueAdjointsWhateverTheMaps) {
  for (const auto& rows : {blockMap(300), scatteredMap(300)}) {
    const auto domain = mapWithIdleRank(300);
    SplitIlut<TypeParam> ilut(parametersOf({"fact: drop tolerance=0.05"}));
    ilut.compute(*this->stencil(rows, domain, 15, 4));
    const auto u = this->noise(domain, 1, 1);
    const auto v = this->noise(domain, 1, 2);
    for (const auto& op : {ilut.left(), ilut.right(), ilut.whole()}) {
      const Complex forward = dot(toParts(*v), toParts(this->applied(*op, *u)));
      const Complex backward =
          dot(toParts(this->applied(*op, *v, Teuchos::CONJ_TRANS)), toParts(*u));
      EXPECT_LT(std::abs(forward - backward), 1e-12 * std::abs(forward));
    }
  }
}

// Large enough for threads, in slabs and side by side.
TYPED_TEST(Ilut, FusedSweepsEqualOneOperatorAfterAnother) {
  using MV = typename TestFixture::MV;
  using Pair = Belos::PreconditionedPair<TypeParam, MV>;
  for (const auto& map : {blockMap(10000), scatteredMap(500), mapWithIdleRank(500)}) {
    for (const char* setting : {"Factor Precision=Single", "Reordering=Natural"}) {
      SplitIlut<TypeParam> ilut(parametersOf({setting, "fact: drop tolerance=0.02"}));
      ilut.compute(*this->stencil(map, map, 50, 5));
      DualProblem<TypeParam> problem;
      problem.setOperator(this->stencil(map, map, 47, 4));  // Not the matrix that was factored.
      ilut.attachTo(problem);
      const auto fused = Belos::Details::fusedPairOf(problem);
      ASSERT_FALSE(fused.is_null());
      Belos::Details::ComposedPair<TypeParam, MV, Operator<TypeParam>> plain(
          problem, this->noise(map, 1, 9));
      for (const auto call : {&Pair::apply, &Pair::precondition, &Pair::recover}) {
        for (const int count : {1, 5}) {
          const auto u = this->noise(map, count, 1);
          const auto v = this->noise(map, count, 2);
          MV a(map, count), b(map, count), c(map, count), d(map, count), alone(map, count);
          (*fused.*call)({{{u.get(), &a}, {v.get(), &b}}});
          (*fused.*call)({{{}, {v.get(), &alone}}});
          (plain.*call)({{{u.get(), &c}, {v.get(), &d}}});
          EXPECT_LT(this->distance(a, c), 1e-13);
          EXPECT_LT(this->distance(b, d), 1e-13);
          EXPECT_LT(this->distance(alone, d), 1e-13);
        }
      }
    }
  }
}

TYPED_TEST(Ilut, SinglePrecisionOnlyRoundsTheFactors) {
  const auto map = blockMap(400);
  const auto A = this->stencil(map, map, 20, 4);
  A->resumeFill();
  A->scale(1e-60);
  A->fillComplete();
  SplitIlut<TypeParam> single(parametersOf({"Factor Precision=Single"}));
  SplitIlut<TypeParam> full(parametersOf({"Factor Precision=Double"}));
  single.compute(*A);
  full.compute(*A);
  const auto x = this->noise(map, 1, 1);
  EXPECT_LT(this->distance(this->applied(*single.whole(), *x), this->applied(*full.whole(), *x)),
            1e-6);
  EXPECT_LT(single.localFactorBytes(), full.localFactorBytes());
}

TYPED_TEST(Ilut, ConvertsASpaceToUserCoordinatesAndBack) {
  const auto map = scatteredMap(200);
  SplitIlut<TypeParam> ilut;
  ilut.compute(*this->stencil(map, map, 10, 4));
  const RecycleSpace<TypeParam> space(this->noise(map, 3, 1), this->noise(map, 3, 2));
  const auto users = ilut.toUserCoordinates(space);
  EXPECT_LT(this->distance(*users.basis(), this->applied(*ilut.right(), *space.basis())), 1e-14);
  const auto back = ilut.toSolverCoordinates(users);
  EXPECT_LT(this->distance(*back.basis(), *space.basis()), 1e-13);
  EXPECT_LT(this->distance(*back.dualBasis(), *space.dualBasis()), 1e-13);
}

TEST(IlutPivots, RelaxingThemMatchesTheRowSumsOfADiffusionMatrixAndOfNoOther) {
  const auto errorOnOnes = [](double coupling, const std::string& relax) {
    const auto map = Teuchos::rcp(new Map(400, 0, world()->split(world()->getRank(), 0)));
    const auto A = matrixOf(map, false, [&](int i) {
      return Row{{i - 20, coupling}, {i - 1, -1.2}, {i, 4.0}, {i + 1, -0.8}, {i + 20, -1.0}};
    });
    SplitIlut<double> ilut(
        parametersOf({"fact: drop tolerance=0.05", "fact: relax value=" + relax}));
    ilut.compute(*A.real);
    const VectorParts x = ones(map), b = ones(map);
    A.real->apply(*x.real, *b.real);
    ilut.whole()->apply(*b.real, *x.real);
    return relativeDistance(x, ones(map));
  };
  EXPECT_GT(errorOnOnes(-1, "0"), 0.1);
  EXPECT_LT(errorOnOnes(-1, "1"), 1e-12);
  EXPECT_EQ(errorOnOnes(1, "1"), errorOnOnes(1, "0"));
}

TEST(IlutPivots, AZeroDiagonalIsSwappedAwayOrNamedWithItsRemedy) {
  const auto map = blockMap(2 * world()->getSize());
  const auto swaps = matrixOf(map, false, [](int i) { return Row{{i ^ 1, 2.0 + i}}; });
  SplitIlut<double> ilut;
  ilut.compute(*swaps.real);
  auto system = systemOf(swaps, randomVectors(map, 1, 1));
  ilut.whole()->apply(*system.b.real, *system.x.real);
  EXPECT_NEAR(trueResidual(system), 1 - 1 / 1.001, 1e-15);  // Swapped pivots are raised a little.
  EXPECT_THAT(errorOf([&] {
                SplitIlut<double>(parametersOf({"Reordering=Natural"})).compute(*swaps.real);
              }),
              testing::AllOf(HasSubstr("pivot in row 1 "), HasSubstr("RCM")));
}

TEST(IlutPivots, ANanOnOneRankIsNamedOnAll) {
  const auto A = matrixOf(blockMap(9), false, [](int i) { return Row{{i, i == 8 ? NAN : 1.0}}; });
  EXPECT_THAT(errorOf([&] { SplitIlut<double>().compute(*A.real); }),
              HasSubstr("NaN or Inf in row 9"));
}

}  // namespace
}  // namespace RBiCG::Testing
