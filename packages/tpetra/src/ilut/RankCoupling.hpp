/// \file
/// \brief Decides whether the ranks factor the matrix together, or each its own block.
#ifndef RBICG_RANK_COUPLING_HPP
#define RBICG_RANK_COUPLING_HPP

#include "RBiCG_IlutOptions.hpp"
#include "sparse/Ordering.hpp"
#include "sweeps/ScaledFactors.hpp"

namespace RBiCG::Details {

struct KeptOrders {
  KeptOrder coupled, blocks;
};

/// \brief Collective. The row map must be the domain map.
/// \throws InputError, PivotError on all ranks.
template <class SC>
ScaledFactors<SC> factorOnRanks(const CrsMatrix<SC>& matrix, const IlutOptions& options,
                                KeptOrders& orders);

}  // namespace RBiCG::Details

#endif  // RBICG_RANK_COUPLING_HPP
