/// \file
/// \brief Triangular factors as dense panels, and the solves with them.

#ifndef RBICG_PANELS_HPP
#define RBICG_PANELS_HPP

#include <algorithm>
#include <cstddef>
#include <vector>

#include "sparse/SparseRows.hpp"
#include "sparse/sweeps/PairedMatrix.hpp"

namespace RBiCG::Details {

/// \brief The pattern of a lower triangle, whose neighbouring columns share their lists of rows.
///
/// A panel is stored by columns. Its rows start with those of its own diagonal block.
struct PanelPattern {
  /// The kernels read this far beyond the last value, where there must be zeros.
  static constexpr int kPadding = 8;

  Pattern rows;  ///< One list for each panel.
  std::vector<int> firstColumns{0};
  std::vector<std::size_t> firstValues{0};
  int tallest = 0;

  int numPanels() const { return rows.numRows(); }
  int widthOf(int panel) const { return firstColumns[panel + 1] - firstColumns[panel]; }
  int heightOf(int panel) const { return rows.starts[panel + 1] - rows.starts[panel]; }
  const int* rowsOf(int panel) const { return rows.columns.data() + rows.starts[panel]; }

  /// \brief After its rows have been added.
  void endPanel(int width) {
    rows.endRow();
    tallest = std::max(tallest, heightOf(numPanels() - 1));
    firstColumns.push_back(firstColumns.back() + width);
    firstValues.push_back(firstValues.back() +
                          static_cast<std::size_t>(width) * heightOf(numPanels() - 1));
  }
};

template <class T>
struct PanelTriangle {
  T* values = nullptr;
  std::vector<SinglePrecision<T>> rounded;  ///< In the place of the values, unless empty.
};

/// \brief P A P^T = L M^-1 U^T, with lower triangles L and U of one pattern, and a diagonal M.
///
/// The libraries' own solves call the BLAS for each small panel, and take several times as long.
template <class T>
struct PanelFactors {
  std::vector<int> order;  ///< The matrix's index at each position.
  PanelPattern pattern;
  PanelTriangle<T> lower, upper;
  bool isSymmetric = false;  ///< U is L, and is not stored.
  std::vector<T> middle;     ///< M

  /// \brief Once for new values, which it overwrites. They must have zeros above the diagonal.
  ///
  /// Each few columns become the matrix that eliminates them, so that a solve has only products.
  void invertBlocks();

  /// \brief As in LocalFactors.
  void solve(T* columns, int numPrimary, int numDual);

  /// \brief Returns whether `values` are no longer needed.
  bool round();

 private:
  std::vector<T> ordered_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PANELS_HPP
