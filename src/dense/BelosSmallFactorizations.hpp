/// \file
/// \brief Singular values and orthonormal bases of small matrices, by LAPACK.
#ifndef BELOS_SMALL_FACTORIZATIONS_HPP
#define BELOS_SMALL_FACTORIZATIONS_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "Teuchos_LAPACK.hpp"
#include "dense/BelosSmallMatrix.hpp"

// Where LAPACK does not converge, these functions return an empty basis. All they serve is the
// recycle space, and a solve is right without one.
namespace Belos::Details {

template <class SC>
inline constexpr Magnitude<SC> kEpsilon = std::numeric_limits<Magnitude<SC>>::epsilon();

/// \brief Workspace that lets LAPACK use its blocked algorithms on a matrix of this size.
inline int lapackWorkSize(int size) {
  constexpr int kLargestBlock = 64, kOtherColumns = 2;
  return (kLargestBlock + kOtherColumns) * std::max(size, 1);
}

/// \brief A = left * diag(values) * right^H, the values in descending order.
template <class SC>
struct Svd {
  SmallMatrix<SC> left;
  std::vector<Magnitude<SC>> values;
  SmallMatrix<SC> right;

  int rank() const { return static_cast<int>(values.size()); }

  /// \brief The triplets whose value is positive and at least `threshold`.
  Svd truncated(Magnitude<SC> threshold) const {
    int kept = 0;
    while (kept < rank() && values[kept] >= threshold && values[kept] > 0) ++kept;
    return {
        left.colRange(0, kept), {values.begin(), values.begin() + kept}, right.colRange(0, kept)};
  }

  /// \brief right * diag(values)^-1 * left^H
  SmallMatrix<SC> pseudoInverse() const {
    std::vector<Magnitude<SC>> inverses = values;
    for (auto& value : inverses) value = 1 / value;
    return right * SmallMatrix<SC>::diagonal(inverses) * left.adjoint();
  }
};

template <class SC>
Svd<SC> singularValueDecomposition(SmallMatrix<SC> matrix) {
  const int rows = matrix.rows();
  const int cols = matrix.cols();
  const int rank = std::min(rows, cols);
  const Svd<SC> nothing{SmallMatrix<SC>(rows, 0), {}, SmallMatrix<SC>(cols, 0)};
  if (rank == 0 || !matrix.isFinite()) return nothing;

  SmallMatrix<SC> left(rows, rank);
  SmallMatrix<SC> rightAdjoint(rank, cols);
  std::vector<Magnitude<SC>> values(rank);
  std::vector<SC> work(lapackWorkSize(rows + cols));
  std::vector<Magnitude<SC>> realWork(5 * rank);
  int info = 0;
  Teuchos::LAPACK<int, SC>().GESVD('S', 'S', rows, cols, matrix.data(), rows, values.data(),
                                   left.data(), rows, rightAdjoint.data(), rank, work.data(),
                                   static_cast<int>(work.size()), realWork.data(), &info);
  return info == 0 ? Svd<SC>{left, values, rightAdjoint.adjoint()} : nothing;
}

/// \brief diag(1 / ||x_j||) from the Gram matrix X^H X, with 0 for a zero column.
template <class SC>
SmallMatrix<SC> columnNormalizer(const SmallMatrix<SC>& gram) {
  SmallMatrix<SC> result(gram.rows(), gram.rows());
  for (int j = 0; j < gram.rows(); ++j) {
    const auto square = realPart(gram(j, j));
    if (square > 0) result(j, j) = 1 / std::sqrt(square);
  }
  return result;
}

/// \brief T such that X T has orthonormal columns, from the Gram matrix X^H X.
///
/// A Cholesky factorization with diagonal pivoting, on unit columns. It leaves out the columns
/// whose independent part the Gram matrix no longer resolves.
template <class SC>
SmallMatrix<SC> orthonormalizer(const SmallMatrix<SC>& gram) {
  const int size = gram.rows();
  // A square that is lost in this share of the digits keeps too few to normalize a column by.
  constexpr Magnitude<SC> kShareOfDigits = 0.7;
  const Magnitude<SC> resolvable = std::pow(kEpsilon<SC>, kShareOfDigits);
  SmallMatrix<SC> basis = columnNormalizer(gram);  // Coefficients of what is left of each column.
  SmallMatrix<SC> rest = basis * gram * basis;     // And their Gram matrix.
  SmallMatrix<SC> result(size, size);
  std::vector<int> open(size);
  for (int j = 0; j < size; ++j) open[j] = j;

  int rank = 0;
  while (!open.empty()) {
    const auto best = std::max_element(open.begin(), open.end(), [&](int i, int j) {
      return realPart(rest(i, i)) < realPart(rest(j, j));
    });
    const int pivot = *best;
    const Magnitude<SC> square = realPart(rest(pivot, pivot));
    if (!(square > resolvable)) break;
    open.erase(best);
    for (const int j : open) {
      const SC overlap = rest(pivot, j) / square;
      for (int i = 0; i < size; ++i) basis(i, j) -= overlap * basis(i, pivot);
      for (const int i : open) rest(i, j) -= rest(i, pivot) * overlap;
    }
    result.setBlock(0, rank++, SC(1 / std::sqrt(square)) * basis.colRange(pivot));
  }
  return result.colRange(0, rank);
}

}  // namespace Belos::Details

#endif  // BELOS_SMALL_FACTORIZATIONS_HPP
