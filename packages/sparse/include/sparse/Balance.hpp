/// \file
/// \brief Scales for the rows and columns that undo their units.
#ifndef RBICG_BALANCE_HPP
#define RBICG_BALANCE_HPP

#include <vector>

#include "sparse/Halo.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief diag(row) |A| diag(column) has a unit diagonal, and each row about the sum of its column.
struct Balance {
  std::vector<double> row, column;
  /// Marks the constraints of a saddle point: unknowns whose pivot arises only once their
  /// neighbours are eliminated. Their rows and columns have sums of 1.
  std::vector<char> isConstraint;
  bool hasConstraints = false;  ///< On any rank.
  /// Whether this rank's other unknowns can all be their own pivots. If not, swap rows.
  bool hasSoundDiagonal = true;
};

/// \brief Osborne's balancing, which leaves a matrix alone that is nearly balanced. Collective.
/// \param comm The ranks that share the matrix.
/// \param magnitudes Of this rank's rows. The columns from numRows() on are the slots of `ghosts`.
/// \param ghosts Null on one rank.
/// \param similarity A guess of sqrt(column / row), or none.
Balance balance(const Comm& comm, const Rows<double>& magnitudes, const Halo* ghosts,
                const std::vector<double>& similarity);

}  // namespace RBiCG::Details

#endif  // RBICG_BALANCE_HPP
