/// \file
/// \brief Recognizes matrices that can be factored with less work.
#ifndef RBICG_STRUCTURE_HPP
#define RBICG_STRUCTURE_HPP

#include <array>
#include <complex>
#include <optional>
#include <vector>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief The complex matrix whose real form this is, if any: each entry a + ib has become the
/// block [a -b; b a]. The rows must be sorted.
inline std::optional<Rows<std::complex<double>>> complexMatrixIn(const Rows<double>& matrix) {
  if (matrix.numRows() % 2 != 0) return std::nullopt;
  // The two numbers of the block at `column`, of which either may be absent.
  const auto take = [&](int& e, int end, int column) {
    std::array<double, 2> numbers{};
    for (; e < end && matrix.columns[e] / 2 == column; ++e)
      numbers[matrix.columns[e] % 2] = matrix.values[e];
    return numbers;
  };
  Rows<std::complex<double>> result;
  for (int i = 0; i < matrix.numRows(); i += 2) {
    const int middle = matrix.starts[i + 1];
    const int end = matrix.starts[i + 2];
    int lower = middle;
    for (int upper = matrix.starts[i]; upper < middle;) {
      const int column = matrix.columns[upper] / 2;
      const auto top = take(upper, middle, column);
      const auto bottom = take(lower, end, column);
      if (top[0] != bottom[1] || top[1] != -bottom[0]) return std::nullopt;
      result.add(column, {top[0], bottom[0]});
    }
    if (lower != end) return std::nullopt;
    result.endRow();
  }
  return result;
}

/// \brief Whether A equals its plain transpose, as far as assembly in another order would leave it.
/// \param scale Brings the entries of diag(scale) A diag(scale) near 1.
template <class T>
bool isSymmetric(const Rows<T>& matrix, const std::vector<double>& scale) {
  // A step of refinement removes what so small a difference adds to the error.
  constexpr double kAssemblyError = 1e-14;
  // The entries above the diagonal are met in their order, as the rows below go by.
  std::vector<int> nextAbove(matrix.numRows());
  const auto isNegligible = [&](T difference, int i, int j) {
    return std::norm(scale[i] * difference * scale[j]) <= kAssemblyError * kAssemblyError;
  };
  const auto passUnmatched = [&](int row, int endColumn) {
    int& e = nextAbove[row];
    for (; e < matrix.starts[row + 1] && matrix.columns[e] < endColumn; ++e) {
      if (!isNegligible(matrix.values[e], row, matrix.columns[e])) return false;
    }
    return true;
  };
  for (int i = 0; i < matrix.numRows(); ++i) {
    int e = matrix.starts[i];
    for (; e < matrix.starts[i + 1] && matrix.columns[e] <= i; ++e) {
      const int j = matrix.columns[e];
      if (j == i) continue;
      if (!passUnmatched(j, i)) return false;
      const bool hasMirror =
          nextAbove[j] < matrix.starts[j + 1] && matrix.columns[nextAbove[j]] == i;
      const T mirror = hasMirror ? matrix.values[nextAbove[j]++] : T(0);
      if (!isNegligible(matrix.values[e] - mirror, i, j)) return false;
    }
    nextAbove[i] = e;
  }
  for (int i = 0; i < matrix.numRows(); ++i) {
    if (!passUnmatched(i, matrix.numRows())) return false;
  }
  return true;
}

}  // namespace RBiCG::Details

#endif  // RBICG_STRUCTURE_HPP
