#include <gtest/gtest.h>

#include "dense/BelosSmallEigenproblems.hpp"
#include "support/Algebra.hpp"

namespace RBiCG::Test {
namespace {

namespace Details = Belos::Details;
using Matrix = Details::SmallMatrix<Scalar>;

Matrix randomMatrix(int rows, int cols, int seed) {
  Random random(seed);
  Matrix result(rows, cols);
  for (int i = 0; i < result.size(); ++i) result.data()[i] = random.entry();
  return result;
}

double distance(const Matrix& a, const Matrix& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() ? (a - b).frobeniusNorm() : HUGE_VAL;
}

Matrix inverseOf(const Matrix& matrix) {
  return Details::singularValueDecomposition(matrix).pseudoInverse();
}

// Eigenvalues 5, 1 +- 2i, -0.5 and 3, in this order.
Matrix blockDiagonal() {
  Matrix result = Matrix::diagonal(Vector{5, 1, 1, -0.5, 3});
  result(1, 2) = 2;
  result(2, 1) = -2;
  return result;
}

// How far the columns of `vectors` are from the span of those of `space`.
double distanceFromSpan(const Matrix& vectors, const Matrix& space) {
  return distance(space * (inverseOf(space) * vectors), vectors) / vectors.frobeniusNorm();
}

TEST(SmallMatrix, ProductIsTheSumOverTheInnerIndexAtEveryWidth) {
  for (const int width : {0, 1, 2, 3, 7}) {
    const Matrix a = randomMatrix(5, 4, 1);
    const Matrix b = randomMatrix(5, width, 2);
    Matrix expected(4, width);
    for (int i = 0; i < 4; ++i) {
      for (int j = 0; j < width; ++j) {
        for (int l = 0; l < 5; ++l) expected(i, j) += conjugate(a(l, i)) * b(l, j);
      }
    }
    EXPECT_LT(distance(a.adjoint() * b, expected), 1e-14);
  }
}

TEST(SmallMatrix, EmptyBlocksNeedNoSpecialCase) {
  const Matrix a = randomMatrix(3, 4, 1);
  EXPECT_EQ(distance(Matrix(3, 0) * Matrix(0, 4), Matrix(3, 4)), 0);
  EXPECT_EQ(distance(Details::sideBySide({a.colRange(0), Matrix(3, 0), a.colRange(1, 3)}), a), 0);
  EXPECT_EQ(distance(Details::stacked({Matrix(0, 4), a.rowRange(0, 2), a.rowRange(2, 1)}), a), 0);
}

TEST(SmallMatrix, FindsWhatIsNotFinite) {
  EXPECT_TRUE(Matrix(2, 2, 1e308).isFinite());
  EXPECT_FALSE(Matrix(2, 2, NAN).isFinite());
  EXPECT_EQ(Matrix(2, 2, scalar(0, HUGE_VAL)).isFinite(), !kIsComplex);
}

TEST(SmallSvd, ReproducesTheMatrix) {
  for (const Matrix& a : {randomMatrix(6, 3, 1), randomMatrix(3, 6, 2), randomMatrix(1, 1, 3)}) {
    const auto svd = Details::singularValueDecomposition(a);
    EXPECT_LT(distance(svd.left * Matrix::diagonal(svd.values) * svd.right.adjoint(), a), 1e-14);
    EXPECT_LT(distance(svd.left.adjoint() * svd.left, Matrix::identity(svd.rank())), 1e-14);
    EXPECT_TRUE(std::is_sorted(svd.values.rbegin(), svd.values.rend()));
  }
}

TEST(SmallSvd, TruncationGivesThePseudoInverse) {
  const Matrix a = randomMatrix(6, 2, 1) * randomMatrix(2, 5, 2);
  const auto svd = Details::singularValueDecomposition(a).truncated(1e-10);
  EXPECT_EQ(svd.rank(), 2);
  EXPECT_LT(distance(a * svd.pseudoInverse() * a, a), 1e-13);
  EXPECT_EQ(Details::singularValueDecomposition(Matrix(3, 3)).truncated(0).rank(), 0);
  EXPECT_EQ(Details::singularValueDecomposition(Matrix(3, 3, NAN)).rank(), 0);
}

TEST(Orthonormalizer, IgnoresScalesAndLeavesOutDependentColumns) {
  const Matrix x = randomMatrix(9, 4, 1) * Matrix::diagonal(Vector{1e-100, 1, 1e100, 3});
  const Matrix all = Details::sideBySide({Matrix(9, 1), x, x.colRange(1) - x.colRange(3)});
  const Matrix q = all * Details::orthonormalizer(all.adjoint() * all);
  EXPECT_LT(distance(q.adjoint() * q, Matrix::identity(4)), 1e-13);
  EXPECT_LT(distanceFromSpan(randomMatrix(9, 4, 1), q), 1e-13);
}

TEST(SmallEigenproblem, InverseFormGivesTheValuesNearestTheOrigin) {
  const Matrix s = randomMatrix(5, 5, 4);
  const auto pairs = Details::nearestOriginOfInverse(s * inverseOf(s * blockDiagonal()), 3);
  ASSERT_EQ(pairs.count(), 3);
  EXPECT_LT(std::abs(pairs.values[0] + 0.5), 1e-12);
  EXPECT_LT(std::abs(pairs.values[1] * pairs.values[2] - 5.0), 1e-11);
  EXPECT_LT(distanceFromSpan(s.colRange(1, 3), pairs.right), 1e-12);
}

TEST(SmallEigenproblem, PencilGivesRightAndLeftVectors) {
  const Matrix s = randomMatrix(5, 5, 4);
  const Matrix t = randomMatrix(5, 5, 5);
  const auto pairs = Details::nearestOrigin(t * blockDiagonal() * s, t * s, 3);
  ASSERT_EQ(pairs.count(), 3);
  EXPECT_LT(std::abs(pairs.values[0] + 0.5), 1e-11);
  EXPECT_LT(distanceFromSpan(inverseOf(s).colRange(1, 3), pairs.right), 1e-11);
  EXPECT_LT(distanceFromSpan(inverseOf(t).adjoint().colRange(1, 3), pairs.left), 1e-11);
}

TEST(SmallEigenproblem, RealArithmeticKeepsAPairWholeOrNotAtAll) {
  const int expected = kIsComplex ? 2 : 1;
  EXPECT_EQ(Details::nearestOrigin(blockDiagonal(), Matrix::identity(5), 2).count(), expected);
  EXPECT_EQ(Details::nearestOriginOfInverse(inverseOf(blockDiagonal()), 2).count(), expected);
}

TEST(SmallEigenproblem, LeavesOutInfiniteValues) {
  const Matrix singular = Matrix::diagonal(Vector{1, 0, 2});
  EXPECT_EQ(Details::nearestOrigin(Matrix::identity(3), singular, 3).count(), 2);
  EXPECT_EQ(Details::nearestOriginOfInverse(singular, 3).count(), 2);
  EXPECT_EQ(Details::nearestOriginOfInverse(Matrix(2, 2, NAN), 2).count(), 0);
  EXPECT_EQ(Details::nearestOrigin(Matrix(), Matrix(), 2).count(), 0);
}

}  // namespace
}  // namespace RBiCG::Test
