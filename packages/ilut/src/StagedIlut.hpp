/// \file
/// \brief One ILUT of a matrix on many ranks, as a series of factorizations within the ranks.
#ifndef RBICG_STAGED_ILUT_HPP
#define RBICG_STAGED_ILUT_HPP

#include "PreparedMatrix.hpp"
#include "sparse/Ordering.hpp"
#include "sparse/sweeps/ScaledFactors.hpp"

namespace RBiCG::Details {

/// \brief How to factor.
struct StagePlan {
  bool isCoupled;                   ///< If not, there is one stage, on the diagonal blocks.
  std::vector<double> columnScale;  ///< By unknown.
  bool isDiffusion;                 ///< With that scale. Only then are the pivots relaxed.
};

/// \brief Collective.
///
/// In each stage, all ranks eliminate the rows that wait for no other rank, and send what that
/// adds to the waiting rows to their owners. Those rows are the next stage's matrix.
/// \throws InputError, PivotError on all ranks.
template <class SC>
ScaledFactors<SC> factorInStages(const PreparedMatrix<SC>& matrix, const IlutOptions& options,
                                 const StagePlan& plan, KeptOrder& order);

}  // namespace RBiCG::Details

#endif  // RBICG_STAGED_ILUT_HPP
