/// \file
/// \brief Gives a matrix a diagonal that can be factored on, whatever its units.
#ifndef RBICG_PIVOTING_HPP
#define RBICG_PIVOTING_HPP

#include <vector>

#include "sparse/Balance.hpp"

namespace RBiCG::Details {

/// \brief Row rows[j] of A is the row of unknown j. The scales are by unknown.
struct Pivoting : Balance {
  std::vector<int> rows;
  bool swapsRows = false;  ///< On this rank.

  /// \brief Leaves the matrix as it is.
  static Pivoting none(int size);
};

/// \brief Balances the matrix, after swapping rows within the ranks whose diagonal is not sound.
///
/// Collective. The arguments are those of balance().
/// \param earlier For a matrix that came before, or empty. What still serves of it is kept, so that
///        the scales drift with the matrix and do not jump.
Pivoting choosePivoting(const Comm& comm, const Rows<double>& magnitudes, const Halo* ghosts,
                        const Pivoting& earlier);

}  // namespace RBiCG::Details

#endif  // RBICG_PIVOTING_HPP
