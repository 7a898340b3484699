/// \file
/// \brief The user's matrix with large entries on its diagonal, ready to be factored.
#ifndef RBICG_MATCHED_MATRIX_HPP
#define RBICG_MATCHED_MATRIX_HPP

#include <string>

#include "ilut/Remainder.hpp"
#include "sparse/Matching.hpp"

namespace RBiCG::Details {

/// \brief Row pivots.rows[j] of A is the row of unknown j, and the columns are scaled.
template <class SC>
struct MatchedMatrix {
  Pivots pivots;
  Remainder<SC> remainder;
};

/// \brief Collective. The row map must be the domain map.
/// \param maySwap If not, the rows stay as they are.
/// \param keepsCouplings If not, the entries in other ranks' columns are left out.
/// \throws InputError on all ranks, for an entry that is not finite.
template <class SC>
MatchedMatrix<SC> matchRows(const CrsMatrix<SC>& matrix, bool maySwap, bool keepsCouplings);

/// \brief A local row, as messages name it.
std::string rowName(const Map& map, int row);

}  // namespace RBiCG::Details

#endif  // RBICG_MATCHED_MATRIX_HPP
