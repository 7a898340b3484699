// The identities of the paper's sections 3 and 4, on the iterations and builders themselves.
#include "support/Solvers.hpp"

namespace RBiCG::Test {
namespace {

namespace Details = Belos::Details;
using Belos::DualSide;
using Belos::kBothSides;
using Belos::PrimarySide;
using Belos::SystemSide;
using Matrix = Details::SmallMatrix<Scalar>;
using Iter = Belos::RecyclingIteration<Scalar, Vectors, Operator>;
using BiCG = Belos::RBiCGIter<Scalar, Vectors, Operator>;
using BiCGStab = Belos::RBiCGStabIter<Scalar, Vectors, Operator>;
using Limit = Belos::StatusTestMaxIters<Scalar, Vectors, Operator>;
using SharedBuilder = Details::SharedSpaceBuilder<Scalar, Vectors>;
using TwoSidedBuilder = Details::TwoSidedSpaceBuilder<Scalar, Vectors>;

constexpr int kSize = 144;
constexpr int kCycle = 6;
constexpr int kRank = 4;

System model(int seed = 3) { return withRandomSides(convectionDiffusion(12, 0.1), seed); }

Matrix matrixOf(const std::vector<Vector>& columns) {
  Matrix result(kSize, static_cast<int>(columns.size()));
  for (int j = 0; j < result.cols(); ++j) std::copy_n(columns[j].begin(), kSize, &result(0, j));
  return result;
}

Matrix matrixOf(const Details::ColumnList<Vectors>& list) {
  std::vector<Vector> columns;
  for (const auto& range : list) {
    for (int j = 0; j < range.count; ++j) columns.push_back((*range.vectors)[range.first + j]);
  }
  return matrixOf(columns);
}

Matrix matrixOf(const Details::Columns<Vectors>& range) {
  return matrixOf(Details::ColumnList<Vectors>{range});
}

Matrix imageOf(SystemSide side, const Matrix& x) {
  const Operator A = side == PrimarySide ? model().A : adjointOf(model().A);
  std::vector<Vector> columns(x.cols());
  for (int j = 0; j < x.cols(); ++j) {
    columns[j] = A.forward(Vector(x.data() + j * kSize, x.data() + (j + 1) * kSize));
  }
  return matrixOf(columns);
}

double error(const Matrix& actual, const Matrix& expected) {
  if (actual.rows() != expected.rows() || actual.cols() != expected.cols()) return HUGE_VAL;
  return (actual - expected).frobeniusNorm() / expected.frobeniusNorm();
}

void iterateTo(Iter& iteration, int count) {
  iteration.setStatusTest(Teuchos::rcp(new Limit(count)));
  iteration.iterate();
  ASSERT_EQ(iteration.getNumIters(), count);
}

// A run on the model system, put together as a solve does it.
struct Bench {
  Bench(Iter& iter, Method method, bool withSpace, Details::SpaceBuilder<Scalar, Vectors>* builder)
      : problem(problemOf(model())), pair(*problem, vectorsOf({Vector(kSize)})) {
    options.recycleDimension = kRank;
    options.cycleLength = kCycle;
    if (method == Method::TwoSided) options.method = Details::RecycleMethod::TwoSided;
    projector.assign({}, options);
    if (withSpace) {
      Solver earlier(method);
      earlier.set("Num Recycled Blocks", kRank).set("Num Blocks", 15).solve(model(2));
      projector.assign(Space(vectorsOf(earlier.basis()), vectorsOf(earlier.dualBasis())), options);
      projector.computeImages(pair, options, true);
      projector.activate(options, scratch);
      EXPECT_GE(projector.rank(), kRank - 1);
    }
    iter.setProblem(problem);
    iter.initialize();
    if (builder != nullptr) builder->begin(projector, options, *problem->getRHS(), scratch);
    iter.initialize({&pair, &projector, builder, {true, iter.solvesDualSystem()}});
  }

  Teuchos::RCP<PlainProblem> problem;
  Details::ComposedPair<Scalar, Vectors, Operator> pair;
  Details::RecyclingOptions options;
  Details::RecycleProjector<Scalar, Vectors> projector;
  Details::VectorBlock<Scalar, Vectors> scratch;
};

// Calls `inspect` with each full cycle, before it is absorbed.
template <class Builder>
class Inspected : public Builder {
 public:
  using Builder::h;
  using Builder::phiCoefficients;
  using Builder::previousBasis;
  using Builder::psi;

  Matrix phi(SystemSide side) {
    return matrixOf(
               Details::ColumnList<Vectors>{previousBasis(side), this->cycle(side).upsilon()}) *
           phiCoefficients(side);
  }

  void absorbCycle() override {
    inspect();
    ++cycles;
    Builder::absorbCycle();
  }

  std::function<void()> inspect;
  int cycles = 0;
};

TEST(Textbook, BiCGHasTheSameIterates) {
  const System s = model();
  BiCG iteration(problemOf(s), Teuchos::null);
  Vector x = s.x, y = s.y, r = s.b, rt = s.c, p = r, pt = rt;
  for (int i = 1; i <= 20; ++i) {
    const Scalar rho = dot(rt, r);
    const Scalar alpha = rho / dot(pt, s.A.forward(p));
    x = x + alpha * p;
    y = y + conjugate(alpha) * pt;
    r = r - alpha * s.A.forward(p);
    rt = rt - conjugate(alpha) * s.A.adjoint(pt);
    p = r + dot(rt, r) / rho * p;
    pt = rt + conjugate(dot(rt, r) / rho) * pt;
    iterateTo(iteration, i);
    EXPECT_LT(norm((*iteration.getCurrentUpdate(PrimarySide))[0] - x), 1e-9 * norm(x)) << i;
    EXPECT_LT(norm((*iteration.getCurrentUpdate(DualSide))[0] - y), 1e-9 * norm(y)) << i;
  }
  const Outcome managed =
      Solver(Method::Shared).set("Num Recycled Blocks", 0).set("Maximum Iterations", 20).solve(s);
  EXPECT_NEAR(managed.residualHistory.back(), norm(r) / norm(s.b), 1e-9);
}

TEST(Textbook, BiCGStabHasTheSameIterates) {
  const System s = model();
  BiCGStab iteration(problemOf(s), Teuchos::null);
  Vector x = s.x, r = s.b, p = r;
  for (int i = 1; i <= 12; ++i) {
    const Scalar rho = dot(s.b, r);
    const Vector v = s.A.forward(p);
    const Scalar alpha = rho / dot(s.b, v);
    const Vector half = r - alpha * v;
    const Vector t = s.A.forward(half);
    const Scalar omega = dot(t, half) / dot(t, t);
    x = x + alpha * p + omega * half;
    r = half - omega * t;
    p = r + dot(s.b, r) / rho * alpha / omega * (p - omega * v);
    iterateTo(iteration, i);
    EXPECT_LT(norm((*iteration.getCurrentUpdate())[0] - x), 1e-9 * norm(x)) << i;
  }
}

class Recurrences : public testing::TestWithParam<std::tuple<Method, bool>> {
 protected:
  static Method method() { return std::get<Method>(GetParam()); }
  static bool withSpace() { return std::get<bool>(GetParam()); }
  static bool hasDual() { return solvesDual(method()); }

  Iter& iteration() { return hasDual() ? static_cast<Iter&>(bicg_) : stabilized_; }

  template <class Builder>
  void expectLanczosRelations() {
    Inspected<Builder> builder;
    builder.inspect = [&] {
      for (const SystemSide side : kBothSides) {
        if (!builder.records(side)) continue;
        EXPECT_LT(
            error(matrixOf(builder.psi(side)) * builder.h(side), imageOf(side, builder.phi(side))),
            1e-10);
      }
    };
    const Bench bench(iteration(), method(), withSpace(), &builder);
    iterateTo(iteration(), hasDual() ? 3 * kCycle : 3 * kCycle / 2);
    EXPECT_EQ(builder.cycles, 3);
  }

 private:
  BiCG bicg_{Teuchos::null, Teuchos::null};
  BiCGStab stabilized_{Teuchos::null, Teuchos::null};
};

TEST_P(Recurrences, ResidualsAreTrueAndOrthogonalToTheSpaceAndToEachOther) {
  const Bench bench(iteration(), method(), withSpace(), nullptr);
  Belos::BySide<std::vector<Vector>> residuals;
  for (int i = 1; i <= 12; ++i) {
    iterateTo(iteration(), i);
    for (const SystemSide side : kBothSides) {
      if (!iteration().isSolving(side)) continue;
      const Vector& r = iteration().residual(side)[0];
      const Matrix rhs = matrixOf(std::vector<Vector>{side == PrimarySide ? model().b : model().c});
      const Matrix x = matrixOf(iteration().getCurrentUpdate(side)->values());
      EXPECT_LT(error(imageOf(side, x) + matrixOf(std::vector<Vector>{r}), rhs), 1e-11);
      residuals[side].push_back((1 / norm(r)) * r);
      const Matrix y = matrixOf(bench.projector.testVectors(side));
      EXPECT_LE((y.adjoint() * matrixOf(residuals[side])).frobeniusNorm(),
                1e-11 * y.frobeniusNorm());
    }
  }
  for (std::size_t i = 0; i < residuals[DualSide].size(); ++i) {
    for (std::size_t j = 0; j < residuals[PrimarySide].size(); ++j) {
      EXPECT_EQ(std::abs(dot(residuals[DualSide][i], residuals[PrimarySide][j])) < 1e-9, i != j);
    }
  }
}

TEST_P(Recurrences, ImageOfPhiIsPsiTimesH) {
  if (method() == Method::TwoSided) {
    expectLanczosRelations<TwoSidedBuilder>();
  } else {
    expectLanczosRelations<SharedBuilder>();
  }
}

TEST_P(Recurrences, AStepTakesAFixedNumberOfPassesAndNoStorage) {
  const Bench bench(iteration(), method(), withSpace(), nullptr);
  tally = {};
  int copies = 0;  // Of the best update, when a residual leaves its minimum.
  for (int i = 1; i <= 10; ++i) {
    const auto isAtBest = [&](SystemSide side) {
      return iteration().residualNorm(side) == iteration().bestResidualNorm(side);
    };
    const Belos::BySide<bool> wasAtBest{isAtBest(PrimarySide), isAtBest(DualSide)};
    iterateTo(iteration(), i);
    for (const SystemSide side : kBothSides) copies += wasAtBest[side] && !isAtBest(side) ? 1 : 0;
  }
  EXPECT_EQ(tally.passes - copies, hasDual() ? 30 : 60);
  EXPECT_EQ(tally.reductions, hasDual() ? 20 : 40);
  EXPECT_EQ(tally.clonedVectors, 0);
}

INSTANTIATE_TEST_SUITE_P(, Recurrences,
                         testing::Combine(testing::Values(Method::Shared, Method::TwoSided,
                                                          Method::StabWithoutAdjoint),
                                          testing::Bool()),
                         [](const auto& info) {
                           return nameOf(std::get<Method>(info.param)) +
                                  (std::get<bool>(info.param) ? "WithSpace" : "WithoutSpace");
                         });

// Block by block, so that a small one cannot hide behind a large one.
void expectProducts(const Matrix& actual, const std::vector<Matrix>& left,
                    const std::vector<Matrix>& right) {
  int row = 0;
  for (const Matrix& x : left) {
    int col = 0;
    for (const Matrix& y : right) {
      const Matrix difference = actual.block(row, col, x.cols(), y.cols()) - x.adjoint() * y;
      EXPECT_LE(difference.frobeniusNorm(), 1e-7 * x.frobeniusNorm() * y.frobeniusNorm())
          << "block at " << row << ", " << col;
      col += y.cols();
    }
    EXPECT_EQ(col, actual.cols());
    row += x.cols();
  }
  EXPECT_EQ(row, actual.rows());
}

// Without a space, the cycles are the first two cases of section 4.2. With one, the first cycle is
// the third case and the others are the general one.
TEST(TwoSidedSpace, RecurrencesGiveTheProductsOfTheVectors) {
  for (const bool withSpace : {false, true}) {
    Inspected<TwoSidedBuilder> builder;
    builder.inspect = [&] {
      SCOPED_TRACE(testing::Message() << "space " << withSpace << ", cycle " << builder.cycles);
      Belos::BySide<std::vector<Matrix>> psi;
      for (const SystemSide side : kBothSides) {
        for (const auto& block : builder.psi(side)) psi[side].push_back(matrixOf(block));
      }
      auto products = builder.products();
      // The first cycle has no v_0; its place holds zeros, which H never multiplies.
      const int v0 = products.psiPsi.rows() - kCycle - 2;
      if (builder.cycles == 0) products.psiPsi(v0, v0) = 0;
      expectProducts(products.psiPsi, psi[DualSide], psi[PrimarySide]);
      expectProducts(products.psiPhi, psi[DualSide],
                     {matrixOf(builder.previousBasis(PrimarySide)),
                      psi[PrimarySide].back().colRange(1, kCycle)});
    };
    BiCG iteration(Teuchos::null, Teuchos::null);
    const Bench bench(iteration, Method::TwoSided, withSpace, &builder);
    iterateTo(iteration, 4 * kCycle);
    EXPECT_EQ(builder.cycles, 4);
  }
}

Details::RecycleProjector<Scalar, Vectors> activeProjector(
    const Space& space, Belos::PreconditionedPair<Scalar, Vectors>& pair,
    const Details::RecyclingOptions& options) {
  Details::VectorBlock<Scalar, Vectors> scratch;
  Details::RecycleProjector<Scalar, Vectors> projector;
  projector.assign(space, options);
  projector.computeImages(pair, options, true);
  projector.activate(options, scratch);
  return projector;
}

TEST(TwoSidedSpace, SvdMakesTheImagesBiorthogonalAndDropsWhatItCannotPair) {
  Random random(3);
  std::vector<Vector> right(4), left(4);
  for (int j = 0; j < 4; ++j) {
    right[j] = std::pow(1e4, j) * random.vector(kSize);
    left[j] = random.vector(kSize);
  }
  left[3] = left[0] - left[1];
  Details::RecyclingOptions options;
  options.method = Details::RecycleMethod::TwoSided;
  Details::ComposedPair<Scalar, Vectors, Operator> pair(*problemOf(model()), vectorsOf({left[0]}));
  for (const auto& [tolerance, rank] : {std::pair{1e-6, 3}, {0.9, 0}}) {
    options.biorthogonalityTolerance = tolerance;
    const auto projector = activeProjector(Space(vectorsOf(right), vectorsOf(left)), pair, options);
    ASSERT_EQ(projector.rank(), rank);
    if (rank == 0) continue;

    Vector diagonal(rank);
    for (int i = 0; i < rank; ++i) diagonal[i] = std::abs(projector.testedImage()(i, i));
    const Matrix c = matrixOf(projector.image(PrimarySide));
    const Matrix dualC = matrixOf(projector.image(DualSide));
    EXPECT_LT(error(dualC.adjoint() * c, Matrix::diagonal(diagonal)), 1e-13);
    EXPECT_LT(error(imageOf(PrimarySide, matrixOf(projector.basis(PrimarySide))), c), 1e-13);
    EXPECT_LT(error(imageOf(DualSide, matrixOf(projector.basis(DualSide))), dualC), 1e-13);
  }
}

TEST(TwoSidedSpace, IsJudgedByTheAnglesBetweenItsSidesAndNotByItsBasis) {
  const auto plane = [](int i, Scalar first, int j, Scalar second) {
    Vector vector(kSize, 0);
    vector[i] = first;
    vector[j] = second;
    return vector;
  };
  // The first two of each side span one plane, if barely. The third ones have a cosine of 1e-3.
  const std::vector<Vector> right{plane(0, 1, 1, 0), plane(0, 1, 1, 1e-4), plane(2, 1, 3, 0)};
  const std::vector<Vector> left{plane(0, 1, 1, 0), plane(0, 1, 1, -1e-4), plane(2, 1e-3, 3, 1)};
  Details::ComposedPair<Scalar, Vectors, Operator> pair(
      *problemOf({tridiagonal(kSize, 0, 2, 0), right[0], left[0]}), vectorsOf({left[0]}));
  Details::RecyclingOptions options;
  options.method = Details::RecycleMethod::TwoSided;
  for (const auto& [tolerance, rank] : {std::pair{options.projectionTolerance, 2}, {0.0, 3}}) {
    options.projectionTolerance = tolerance;
    const auto projector = activeProjector(Space(vectorsOf(right), vectorsOf(left)), pair, options);
    ASSERT_EQ(projector.rank(), rank);
    EXPECT_NEAR(std::abs(projector.testedImage()(1, 1)), 1, 1e-6);
  }
}

TEST(CompositeStep, LandsWhereTwoOrdinaryStepsWould) {
  // With b = c, the first pivot is the shift: 0 takes a composite step and 1e-4 two steep ones.
  const auto iterateOf = [](double shift, int compositeSteps) {
    Vector b = Random(1).vector(kSize);
    for (Scalar& entry : b) entry = std::real(entry);
    BiCG iteration(problemOf({tridiagonal(kSize, -1, shift, 1), b, b}), Teuchos::null);
    iterateTo(iteration, 6);
    EXPECT_EQ(iteration.getNumCompositeSteps(), compositeSteps);
    return (*iteration.getCurrentUpdate(PrimarySide))[0];
  };
  const Vector composite = iterateOf(0, 3);
  EXPECT_LT(norm(composite - iterateOf(1e-4, 0)), 1e-3 * norm(composite));
}

}  // namespace
}  // namespace RBiCG::Test
