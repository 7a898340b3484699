#include "ScaledRows.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "Teuchos_DefaultSerialComm.hpp"
#include "sparse/OwnRows.hpp"
#include "sparse/Structure.hpp"

namespace RBiCG::Details {

template <class T>
typename ScaledRows<T>::Findings ScaledRows<T>::assign(Rows<T> matrix) {
  Findings findings;
  findings.hasLastPattern = hasPatternOf(matrix) && follow(matrix);
  // A matrix that has lost its symmetry needs a scale for each side.
  if (!findings.hasLastPattern || (hasOneScale_ && !isSymmetric(matrix, pivoting_.row))) {
    const Pattern last = std::move(static_cast<Pattern&>(scaled_));
    scaled_ = {};
    balanceAnew(std::move(matrix));
    findings.hasLastPattern = last.starts == scaled_.starts && last.columns == scaled_.columns;
  }
  findings.isSymmetric = hasOneScale_;
  findings.canDoWithoutPivoting = pivoting_.hasSoundDiagonal && !pivoting_.hasConstraints;
  return findings;
}

template <class T>
bool ScaledRows<T>::hasPatternOf(const Rows<T>& matrix) const {
  if (matrix.numRows() != scaled_.numRows()) return false;
  const auto at = [](const Pattern& pattern, int i) {
    return pattern.columns.begin() + pattern.starts[i];
  };
  return holdsForAllRows("RBiCG::comparePatterns", matrix.numRows(), [&](int i) {
    const int row = pivoting_.rows[i];
    return std::equal(at(matrix, row), at(matrix, row + 1), at(scaled_, i), at(scaled_, i + 1));
  });
}

template <class T>
typename ScaledRows<T>::Sizes ScaledRows<T>::scale(const Rows<T>& matrix) {
  const std::vector<double> zeros(matrix.numRows());
  Sizes sizes{zeros, zeros, zeros};
  // Returns the largest entry of each column.
  const auto scaleRows = [&](int first, int last) {
    std::vector<double> columns = zeros;
    for (int i = first; i < last; ++i) {
      const T* given = matrix.values.data() + matrix.starts[pivoting_.rows[i]];
      const double rowScale = pivoting_.row[i];
      double largest = 0;
      for (int e = scaled_.starts[i]; e < scaled_.starts[i + 1]; ++e) {
        const int j = scaled_.columns[e];
        const double size =
            roughSizeOf(scaled_.values[e] = rowScale * *given++ * pivoting_.column[j]);
        largest = std::max(largest, size);
        columns[j] = std::max(columns[j], size);
        if (j == i) sizes.diagonal[i] = size;
      }
      sizes.rows[i] = largest;
    }
    return columns;
  };
  for (const auto& columns : resultsOfRowRanges("RBiCG::scaleRows", matrix.numRows(), scaleRows)) {
    for (int j = 0; j < matrix.numRows(); ++j)
      sizes.columns[j] = std::max(sizes.columns[j], columns[j]);
  }
  return sizes;
}

// Keeps the order of the rows, and with it the analysis. The scales follow the largest entries.
template <class T>
bool ScaledRows<T>::follow(const Rows<T>& matrix) {
  // The libraries' thresholds for pivots do not notice the first. The second is a change of units,
  // or makes a pivot useless.
  constexpr double kUnnoticed = 10, kTooMuch = 1e6;
  const Sizes sizes = scale(matrix);
  double largestChange = 1;
  for (int i = 0; i < matrix.numRows(); ++i) {
    const double row = sizes.rows[i] / balanced_.rows[i],
                 column = sizes.columns[i] / balanced_.columns[i];
    if (!std::isnormal(row) || !std::isnormal(column) ||
        (pivoting_.isConstraint[i] == 0 &&
         kTooMuch * sizes.diagonal[i] < row * balanced_.diagonal[i]))
      return false;
    largestChange = std::max({largestChange, row, 1 / row, column, 1 / column});
  }
  if (largestChange < kUnnoticed || largestChange > kTooMuch) return largestChange < kUnnoticed;
  for (int i = 0; i < matrix.numRows(); ++i) {
    pivoting_.row[i] *= std::sqrt(balanced_.rows[i] / sizes.rows[i]);
    pivoting_.column[i] *= std::sqrt(balanced_.columns[i] / sizes.columns[i]);
  }
  if (hasOneScale_) pivoting_.column = pivoting_.row;
  scale(matrix);
  return true;
}

template <class T>
void ScaledRows<T>::balanceAnew(Rows<T> matrix) {
  pivoting_ = choosePivoting(Teuchos::SerialComm<int>(), magnitudesOf(matrix), nullptr, pivoting_);
  std::vector<double> mean(matrix.numRows());
  for (int i = 0; i < matrix.numRows(); ++i)
    mean[i] = std::sqrt(pivoting_.row[i]) * std::sqrt(pivoting_.column[i]);
  hasOneScale_ = !pivoting_.swapsRows && isSymmetric(matrix, mean);
  if (hasOneScale_) pivoting_.row = pivoting_.column = mean;
  scaled_ = pivoting_.swapsRows ? withRowsInOrder(matrix, pivoting_.rows) : std::move(matrix);
  balanced_ = scale(pivoting_.swapsRows ? matrix : scaled_);  // NOLINT(bugprone-use-after-move)
}

template <class T>
void ScaledRows<T>::toScaled(const T* columns, int numPrimary, int numDual, T* scaled) const {
  const std::size_t size = scaled_.numRows();
  forEachRowRange("RBiCG::toScaled", scaled_.numRows(), [&](int first, int last) {
    for (int j = 0; j < numPrimary + numDual; ++j) {
      const T* from = columns + j * size;
      T* to = scaled + j * size;
      for (int i = first; i < last; ++i)
        to[i] = j < numPrimary ? pivoting_.row[i] * from[pivoting_.rows[i]]
                               : pivoting_.column[i] * from[i];
    }
  });
}

template <class T>
void ScaledRows<T>::fromScaled(const T* scaled, int numPrimary, int numDual, T* columns) const {
  const std::size_t size = scaled_.numRows();
  forEachRowRange("RBiCG::fromScaled", scaled_.numRows(), [&](int first, int last) {
    for (int j = 0; j < numPrimary + numDual; ++j) {
      const T* from = scaled + j * size;
      T* to = columns + j * size;
      for (int i = first; i < last; ++i) {
        j < numPrimary ? to[i] = pivoting_.column[i] * from[i]
                       : to[pivoting_.rows[i]] = pivoting_.row[i] * from[i];
      }
    }
  });
}

template <class T>
void ScaledRows<T>::multiplyByAdjoint(T* columns, int count) const {
  const std::size_t size = scaled_.numRows();
  for (T* x = columns; x < columns + count * size; x += size) {
    std::vector<T> product(size);
    for (std::size_t i = 0; i < size; ++i) {
      const T entry = x[pivoting_.rows[i]] / pivoting_.row[i];
      for (int e = scaled_.starts[i]; e < scaled_.starts[i + 1]; ++e)
        product[scaled_.columns[e]] += conjugated(scaled_.values[e]) * entry;
    }
    for (std::size_t i = 0; i < size; ++i) x[i] = product[i] / pivoting_.column[i];
  }
}

template class ScaledRows<double>;
template class ScaledRows<std::complex<double>>;

}  // namespace RBiCG::Details
