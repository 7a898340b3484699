/// \file
/// \brief Makes a level stable where advection outweighs diffusion.
#ifndef RBICG_UPWINDING_HPP
#define RBICG_UPWINDING_HPP

#include <algorithm>
#include <cmath>
#include <complex>

#include "Pairing.hpp"

namespace RBiCG::Details {

/// \brief Adds the least diffusion along each edge that outweighs the skew part there, as upwind
/// differences would. The row and column sums stay, and so does a symmetric matrix. Collective.
///
/// Coarse levels of an advection problem tend towards central differences, on which no smoother
/// converges.
template <class T>
DistributedRows<T> upwinded(const Teuchos::RCP<const Comm>& comm,
                            const DistributedRows<T>& matrix) {
  DistributedRows<T> transpose = transposeOf(comm, matrix);
  startGhostsWith(matrix.ghosts, comm->getRank(), transpose);
  RowPairs<T> pairs(matrix, transpose);
  DistributedRows<T> result{{}, matrix.numOwnColumns, transpose.ghosts};
  result.reserve(likelyUnion(matrix, transpose));
  for (int i = 0; i < matrix.numRows(); ++i) {
    T diagonal = 0;
    pairs.forEachIn(i, [&](int j, T entry, T mirror) {
      const double skew = std::abs(std::real(entry - mirror)) / 2;
      const double added = std::max(skew - std::max(-std::real(entry + mirror) / 2, 0.0), 0.0);
      diagonal += j == i ? entry : T(added);
      if (j != i) result.add(j, entry - added);
    });
    result.add(i, diagonal);
    result.endRow();
  }
  return result;
}

}  // namespace RBiCG::Details

#endif  // RBICG_UPWINDING_HPP
