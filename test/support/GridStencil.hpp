/// \file
/// \brief The rows of a convection-diffusion matrix, for any matrix class.
#ifndef RBICG_TEST_GRID_STENCIL_HPP
#define RBICG_TEST_GRID_STENCIL_HPP

#include <cmath>

namespace RBiCG::Test {

struct GridStencil {
  int side = 30;
  double shift = 0;
  double wind = 0.1;

  int size() const { return side * side; }

  /// \brief Calls `entry(column, value)`.
  template <class Entry>
  void visitRow(int row, const Entry& entry) const {
    entry(row, 4 + shift);
    if (row % side > 0) entry(row - 1, -1 - wind);
    if (row % side < side - 1) entry(row + 1, -1 + wind);
    if (row >= side) entry(row - side, -1 - wind / 2);
    if (row < size() - side) entry(row + side, -1 + wind / 2);
  }
};

/// \brief Rough, so that earlier solutions cannot stand in for the recycle space.
inline double roughValue(long long row, int seed) {
  return std::sin(0.37 * (seed + 1) * static_cast<double>(row * row + 1));
}

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_GRID_STENCIL_HPP
