/// \file
/// \brief Brings the user's matrix into the form that the coarsening expects.
#ifndef RBICG_FINEST_ROWS_HPP
#define RBICG_FINEST_ROWS_HPP

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "RBiCG_Multigrid.hpp"
#include "sparse/DistributedRows.hpp"

namespace RBiCG::Details {

/// \brief The error for a matrix that multigrid does not suit, with the remedy.
inline MultigridError unfit(const std::string& reason) {
  return MultigridError("Multigrid cannot handle this matrix: " + reason +
                        ". Set \"Preconditioner Type\" to Auto, Direct or ILUT.");
}

/// \brief The complex matrix whose real form this is on all ranks, if any. Collective.
std::optional<DistributedRows<std::complex<double>>> complexRowsIn(
    const Comm& comm, const DistributedRows<double>& matrix);

/// \brief Whether a level has rows so long that the next would take minutes. Collective.
bool isTooDearToCoarsen(const Comm& comm, const Pattern& rows, double finestEntries);

/// \brief Drops the zeros, and turns the rows so that the diagonal has positive real parts.
///
/// All rows turn by one angle, or by that and a half turn, which keeps a symmetric matrix so.
/// Collective.
/// \param turnsRows If not, the matrix keeps its values.
/// \return What each row was multiplied by, or nothing if that is 1 on all ranks.
/// \throws MultigridError on all ranks, for a zero on the diagonal or a row that is far too long.
template <class T>
std::vector<T> prepareFinestRows(const Map& map, DistributedRows<T>& matrix, bool turnsRows);

inline const DistributedRows<double>& realPartOf(const DistributedRows<double>& matrix) {
  return matrix;
}
DistributedRows<double> realPartOf(const DistributedRows<std::complex<double>>& matrix);

}  // namespace RBiCG::Details

#endif  // RBICG_FINEST_ROWS_HPP
