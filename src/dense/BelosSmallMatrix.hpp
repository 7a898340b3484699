/// \file
/// \brief A dense matrix with value semantics, for the small matrices that every rank holds.
#ifndef BELOS_SMALL_MATRIX_HPP
#define BELOS_SMALL_MATRIX_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <initializer_list>
#include <vector>

#include "BelosInvariant.hpp"
#include "Teuchos_BLAS.hpp"
#include "Teuchos_ScalarTraits.hpp"

namespace Belos::Details {

// Teuchos may lack traits for complex numbers, which are the coefficients of real forms even then.
template <class SC>
using Magnitude = decltype(std::real(SC()));

template <class SC>
SC conjugate(SC value) {
  if constexpr (std::is_same_v<SC, Magnitude<SC>>) {
    return value;
  } else {
    return std::conj(value);
  }
}

template <class SC>
Magnitude<SC> realPart(SC value) {
  return std::real(value);
}

/// \brief Column-major, and possibly empty.
///
/// Teuchos::SerialDenseMatrix assigns views as views and refuses empty blocks. Here an empty block
/// is the rule (no recycle space), and formulas should hold for it without a special case.
template <class SC>
class SmallMatrix {
 public:
  SmallMatrix() = default;
  SmallMatrix(int rows, int cols, SC fill = SC(0))
      : rows_(rows), cols_(cols), values_(static_cast<std::size_t>(rows) * cols, fill) {}

  static SmallMatrix identity(int size) { return diagonal(std::vector<SC>(size, SC(1))); }

  template <class T>
  static SmallMatrix diagonal(const std::vector<T>& entries) {
    const int size = static_cast<int>(entries.size());
    SmallMatrix result(size, size);
    for (int i = 0; i < size; ++i) result(i, i) = entries[i];
    return result;
  }

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  int size() const { return rows_ * cols_; }
  SC* data() { return values_.data(); }
  const SC* data() const { return values_.data(); }
  SC& operator()(int i, int j = 0) { return values_[i + static_cast<std::size_t>(j) * rows_]; }
  SC operator()(int i, int j = 0) const { return values_[i + static_cast<std::size_t>(j) * rows_]; }

  SmallMatrix block(int row, int col, int rows, int cols) const {
    requireBlock(row, col, rows, cols);
    SmallMatrix result(rows, cols);
    for (int j = 0; j < cols; ++j)
      for (int i = 0; i < rows; ++i) result(i, j) = (*this)(row + i, col + j);
    return result;
  }
  SmallMatrix rowRange(int first, int count) const { return block(first, 0, count, cols_); }
  SmallMatrix colRange(int first, int count = 1) const { return block(0, first, rows_, count); }

  void setBlock(int row, int col, const SmallMatrix& source) {
    requireBlock(row, col, source.rows_, source.cols_);
    for (int j = 0; j < source.cols_; ++j)
      for (int i = 0; i < source.rows_; ++i) (*this)(row + i, col + j) = source(i, j);
  }

  SmallMatrix adjoint() const {
    SmallMatrix result(cols_, rows_);
    for (int j = 0; j < cols_; ++j)
      for (int i = 0; i < rows_; ++i) result(j, i) = conjugate((*this)(i, j));
    return result;
  }

  bool isFinite() const {
    return std::all_of(values_.begin(), values_.end(), [](SC value) {
      return std::isfinite(realPart(value)) && std::isfinite(std::imag(value));
    });
  }

  Magnitude<SC> frobeniusNorm() const {
    Magnitude<SC> sum = 0;
    for (const SC value : values_) sum += realPart(conjugate(value) * value);
    return std::sqrt(sum);
  }

  friend SmallMatrix operator+(SmallMatrix left, const SmallMatrix& right) {
    invariant(left.size() == right.size(), "terms of one shape");
    for (int i = 0; i < left.size(); ++i) left.values_[i] += right.values_[i];
    return left;
  }
  friend SmallMatrix operator-(SmallMatrix left, const SmallMatrix& right) {
    invariant(left.size() == right.size(), "terms of one shape");
    for (int i = 0; i < left.size(); ++i) left.values_[i] -= right.values_[i];
    return left;
  }
  friend SmallMatrix operator*(SC factor, SmallMatrix matrix) {
    for (SC& value : matrix.values_) value *= factor;
    return matrix;
  }

  friend SmallMatrix operator*(const SmallMatrix& left, const SmallMatrix& right) {
    SmallMatrix result(left.rows_, right.cols_);
    if (result.size() == 0 || left.cols_ == 0) return result;
    invariant(left.cols_ == right.rows_, "factors whose shapes fit");
    // The iteration's scalars come from one or two columns. They must round alike on all ranks,
    // which a BLAS that picks its kernels by processor does not promise.
    if constexpr (kHasBlas) {
      if (right.cols_ > 2) {
        Teuchos::BLAS<int, SC>().GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, left.rows_, right.cols_,
                                      left.cols_, SC(1), left.data(), left.rows_, right.data(),
                                      right.rows_, SC(0), result.data(), result.rows_);
        return result;
      }
    }
    for (int j = 0; j < right.cols_; ++j)
      for (int l = 0; l < left.cols_; ++l)
        for (int i = 0; i < left.rows_; ++i) result(i, j) += left(i, l) * right(l, j);
    return result;
  }

 private:
  static constexpr bool kHasBlas =
      !std::is_same_v<typename Teuchos::ScalarTraits<SC>::magnitudeType,
                      std::complex<Magnitude<SC>>>;

  void requireBlock(int row, int col, int rows, int cols) const {
    invariant(rows * cols == 0 || (isWithin(row, rows, rows_) && isWithin(col, cols, cols_)),
              "a block within its matrix");
  }

  int rows_ = 0;
  int cols_ = 0;
  std::vector<SC> values_;
};

/// \brief [A B ...]
template <class SC>
SmallMatrix<SC> sideBySide(std::initializer_list<SmallMatrix<SC>> blocks) {
  int cols = 0;
  for (const auto& block : blocks) cols += block.cols();
  SmallMatrix<SC> result(blocks.begin()->rows(), cols);
  int col = 0;
  for (const auto& block : blocks) {
    result.setBlock(0, col, block);
    col += block.cols();
  }
  return result;
}

/// \brief [A; B; ...]
template <class SC>
SmallMatrix<SC> stacked(std::initializer_list<SmallMatrix<SC>> blocks) {
  int rows = 0;
  for (const auto& block : blocks) rows += block.rows();
  SmallMatrix<SC> result(rows, blocks.begin()->cols());
  int row = 0;
  for (const auto& block : blocks) {
    result.setBlock(row, 0, block);
    row += block.rows();
  }
  return result;
}

}  // namespace Belos::Details

#endif  // BELOS_SMALL_MATRIX_HPP
