/// \file
/// \brief Tests whether factors are good enough for iterative refinement.

#ifndef RBICG_REFINEMENT_PROBE_HPP
#define RBICG_REFINEMENT_PROBE_HPP

#include <algorithm>
#include <array>
#include <complex>
#include <vector>

#include "Engines.hpp"
#include "SuperLu.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief Whether the factors of a few small subdomains have a pivot that single precision would
/// lose, as edge elements with a tiny mass term do. That spares a factorization in vain.
/// \param matrix Scaled.
/// \param positions Of each unknown in a nested dissection.
template <class T>
bool hasTinyLocalPivots(const Rows<T>& matrix, const std::vector<int>& positions) {
  constexpr int kSubdomains = 32, kRowsInEach = 256;
  // Rounding errors of 1e-7, summed over a row of the factors, leave such a pivot two digits.
  constexpr double kLeastPivot = 1e-4;
  const int stride = std::max(matrix.numRows() / kSubdomains, 4 * kRowsInEach);
  const std::vector<int> order = positionsIn(positions, matrix.numRows());
  Rows<T> sample;
  std::vector<std::pair<int, T>> row;
  for (int first = 0; first + kRowsInEach <= matrix.numRows(); first += stride) {
    const int offset = sample.numRows();
    for (int k = 0; k < kRowsInEach; ++k) {
      for (int e = matrix.starts[order[first + k]]; e < matrix.starts[order[first + k] + 1]; ++e) {
        const int place = positions[matrix.columns[e]] - first;
        if (place >= 0 && place < kRowsInEach) row.emplace_back(offset + place, matrix.values[e]);
      }
      appendSorted(row, sample);
    }
  }
  std::vector<T> pivots;
  if constexpr (kHasSuperLu) {
    if (sample.numRows() > 0) pivots = pivotsBySuperLu(sample);
  }
  return std::any_of(pivots.begin(), pivots.end(),
                     [](T pivot) { return std::abs(pivot) < kLeastPivot; });
}

/// \brief Whether factors without fresh pivots solve a random system to a small residual.
/// \param solve Applies the factors' inverse in place.
template <class T, class Solve>
bool areAccurate(const Rows<T>& matrix, const Solve& solve) {
  // Pivoting would give about 1e-15. One more step of refinement makes up for this much.
  constexpr double kLargestResidual = 1e-10;
  const int size = matrix.numRows();
  std::vector<T> x = randomEntries<T>(size), b(size);
  for (int i = 0; i < size; ++i) b[i] = rowTimes(matrix, i, x);
  x = b;
  solve(x.data());
  double residual = 0, whole = 0;
  for (int i = 0; i < size; ++i) {
    residual += std::norm(b[i] - rowTimes(matrix, i, x));
    whole += std::norm(b[i]);
  }
  return residual <= kLargestResidual * kLargestResidual * whole;
}

/// \brief Follows a random error through two steps. The second shows the slowest part of it.
/// \param solve Applies the factors' inverse in place, and is called twice.
template <class T, class Solve>
bool isRefinementFast(const Rows<T>& matrix, const Solve& solve) {
  // A solve then takes three or four steps, since GCR also removes the worst directions.
  constexpr double kSlowestRate = 0.05;
  std::vector<T> error = randomEntries<T>(matrix.numRows()), correction(error.size());
  std::array<double, 2> squares{};
  for (double& square : squares) {
    for (int i = 0; i < matrix.numRows(); ++i) correction[i] = rowTimes(matrix, i, error);
    solve(correction.data());
    for (std::size_t i = 0; i < error.size(); ++i) square += std::norm(error[i] -= correction[i]);
  }
  return squares[1] <= kSlowestRate * kSlowestRate * squares[0];
}

}  // namespace RBiCG::Details

#endif  // RBICG_REFINEMENT_PROBE_HPP
