#include "sparse/Pivoting.hpp"

#include <cmath>

#include "Matching.hpp"
#include "RBiCG_Collective.hpp"

namespace RBiCG::Details {

Pivoting Pivoting::none(int size) {
  const std::vector<double> ones(size, 1.0);
  return {{ones, ones, std::vector<char>(size, 0), false, true}, identityPermutation(size), false};
}

Pivoting choosePivoting(const Comm& comm, const Rows<double>& magnitudes, const Halo* ghosts,
                        const Pivoting& earlier) {
  const int size = magnitudes.numRows();
  std::vector<double> similarity;
  if (!earlier.swapsRows && static_cast<int>(earlier.rows.size()) == size) {
    for (int i = 0; i < size; ++i) {
      similarity.push_back(std::sqrt(earlier.column[i]) / std::sqrt(earlier.row[i]));
    }
  }
  Pivoting result{balance(comm, magnitudes, ghosts, similarity), identityPermutation(size), false};
  if (!onAnyRank(comm, !result.hasSoundDiagonal)) return result;

  result.swapsRows = !result.hasSoundDiagonal;
  Rows<double> swapped;
  similarity.clear();
  failTogether(comm, [&] {
    if (!result.swapsRows) return;
    const Pivots pivots = matchRows(magnitudes);
    result.rows = pivots.rows;
    swapped = withRowsInOrder(magnitudes, result.rows);
    const std::vector<double> diagonal = diagonalOf(swapped);
    for (int j = 0; j < size; ++j)
      similarity.push_back(pivots.columnScale[j] * std::sqrt(diagonal[j]));
  });
  static_cast<Balance&>(result) =
      balance(comm, result.swapsRows ? swapped : magnitudes, ghosts, similarity);
  return result;
}

}  // namespace RBiCG::Details
