/// \file
/// \brief A row permutation that puts large entries on the diagonal.
#ifndef RBICG_MATCHING_HPP
#define RBICG_MATCHING_HPP

#include <vector>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

struct Pivots {
  std::vector<int> rows;  ///< For each column.
  /// Makes each pivot the largest entry of its row. Empty if no rows were matched.
  std::vector<double> columnScale;
};

/// \brief ILUT itself neither pivots nor scales.
///
/// The identity, unless some diagonal entry is tiny within its row. Then the permutation that
/// maximizes the product of the diagonal's magnitudes, as Duff and Koster proposed. Rows and
/// columns that cannot be matched are paired in order.
/// \param magnitudes Of the entries, in the order of block.columns.
Pivots choosePivots(const Pattern& block, const std::vector<double>& magnitudes);

}  // namespace RBiCG::Details

#endif  // RBICG_MATCHING_HPP
