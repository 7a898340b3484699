/// \file
/// \brief A row permutation that puts large entries on the diagonal.
#ifndef RBICG_MATCHING_HPP
#define RBICG_MATCHING_HPP

#include <vector>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

struct Pivots {
  std::vector<int> rows;  ///< For each column.
  /// Makes each pivot the largest entry of its row.
  std::vector<double> columnScale;
};

/// \brief Maximizes the product of the diagonal's magnitudes, as Duff and Koster proposed.
///
/// Rows and columns that cannot be matched are paired in order. Columns from numRows() on are
/// ignored.
Pivots matchRows(const Rows<double>& magnitudes);

}  // namespace RBiCG::Details

#endif  // RBICG_MATCHING_HPP
