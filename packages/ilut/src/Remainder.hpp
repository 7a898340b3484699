/// \file
/// \brief The part of the matrix that is still to be factored, and who must wait for whom.
#ifndef RBICG_REMAINDER_HPP
#define RBICG_REMAINDER_HPP

#include <vector>

#include "sparse/Balance.hpp"
#include "sparse/Halo.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

template <class SC>
struct Entry {
  Unknown row;
  Unknown column;
  SC value;
};

/// \brief A rank's rows of A at first, and of an incomplete Schur complement later.
template <class SC>
struct Remainder {
  int numLocal = 0;                  ///< All unknowns of the rank, also those already eliminated.
  std::vector<int> unknowns;         ///< The local index of each row and column of the block.
  Rows<SC> block;                    ///< Sorted.
  std::vector<Entry<SC>> couplings;  ///< In the columns of other ranks, row after row.
};

/// \brief Parts a remainder so that all ranks can eliminate their free rows at the same time.
template <class SC>
struct Cut {
  std::vector<char> mustWait;          ///< For each row of the block.
  std::vector<Entry<SC>> foreignRows;  ///< What other ranks' waiting rows have in our columns.
};

/// \brief Where an entry joins two ranks, the unknown on the rank of lower priority waits.
///
/// But a constraint waits for all of its neighbours that are none, since they make its pivot.
/// Collective.
template <class SC>
Cut<SC> cutAlongRanks(const Teuchos::RCP<const Comm>& comm, const Remainder<SC>& remainder,
                      const Balance& balance);

/// \brief Sends the entries to the owners of their rows, and sums them. Collective.
/// \param unknowns,numLocal As in the result.
template <class SC>
Remainder<SC> gatherRemainder(const Teuchos::RCP<const Comm>& comm,
                              const std::vector<Entry<SC>>& entries,
                              const std::vector<int>& unknowns, int numLocal);

}  // namespace RBiCG::Details

#endif  // RBICG_REMAINDER_HPP
