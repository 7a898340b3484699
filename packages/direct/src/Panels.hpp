/// \file
/// \brief Triangular factors as dense panels, and the solves with them.

#ifndef RBICG_PANELS_HPP
#define RBICG_PANELS_HPP

#include <vector>

#include "PanelPattern.hpp"
#include "sparse/sweeps/PairedMatrix.hpp"

namespace RBiCG::Details {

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
  void forward(const PanelTriangle<T>& triangle, T* columns, int count);
  void backward(const PanelTriangle<T>& triangle, T* columns, int count) const;

  PanelSchedule schedule_;
  std::vector<T> ordered_;
  std::vector<T> forTop_;  // What each task adds to the rows of the top.
};

}  // namespace RBiCG::Details

#endif  // RBICG_PANELS_HPP
