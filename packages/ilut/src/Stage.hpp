/// \file
/// \brief The matrix that one rank gives to Ifpack2 in one stage of the factorization.
#ifndef RBICG_STAGE_HPP
#define RBICG_STAGE_HPP

#include <vector>

#include "Remainder.hpp"

namespace RBiCG::Details {

/// \brief The free unknowns F, bordered by the waiting unknowns B, of any rank, that they touch.
///
///     [ A_FF  0  A_FB ]
///     [ A_BF  P  0    ]   P is diagonal, and stands in for the diagonal of A_BB in the drop test.
///     [ 0     0  I    ]
///
/// As the border's rows and its columns have different numbers, Ifpack2 eliminates only F. Where
/// the middle row of its U meets the last column, it leaves this rank's share of the Schur
/// complement, -L_BF U_FB, thinned by its own rules.
template <class SC>
struct Stage {
  std::vector<int> unknowns;    ///< F, in the order of elimination.
  std::vector<Unknown> border;  ///< B, sorted.
  Rows<SC> matrix;
  std::vector<Entry<SC>> passedOn;  ///< The entries between waiting unknowns that this rank holds.

  int numFree() const { return static_cast<int>(unknowns.size()); }
  int firstBorderColumn() const { return numFree() + static_cast<int>(border.size()); }
};

/// \param order The rows of the remainder that need not wait.
template <class SC>
Stage<SC> assembleStage(int rank, const Remainder<SC>& remainder,
                        const std::vector<Entry<SC>>& foreignRows, const std::vector<int>& order);

}  // namespace RBiCG::Details

#endif  // RBICG_STAGE_HPP
