/// \file
/// \brief One ILUT of a matrix on many ranks, as a series of factorizations within the ranks.
#ifndef RBICG_STAGED_ILUT_HPP
#define RBICG_STAGED_ILUT_HPP

#include "RBiCG_IlutOptions.hpp"
#include "sparse/Ordering.hpp"
#include "sweeps/ScaledFactors.hpp"

namespace RBiCG::Details {

/// \brief Collective. The row map must be the domain map.
///
/// In each stage, all ranks eliminate the rows that wait for no other rank, and send what that
/// adds to the waiting rows to their owners. Those rows are the next stage's matrix.
/// \param isCoupled If not, there is one stage, on the diagonal blocks.
/// \throws InputError, PivotError on all ranks.
template <class SC>
ScaledFactors<SC> factorInStages(const CrsMatrix<SC>& matrix, const IlutOptions& options,
                                 bool isCoupled, KeptOrder& order);

}  // namespace RBiCG::Details

#endif  // RBICG_STAGED_ILUT_HPP
