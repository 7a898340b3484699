/// \file
/// \brief Tries ways to factor a matrix, and measures how well the factors serve.
#ifndef RBICG_FACTOR_TRIALS_HPP
#define RBICG_FACTOR_TRIALS_HPP

#include "RBiCG_IlutOptions.hpp"
#include "sparse/Ordering.hpp"
#include "sparse/Pivoting.hpp"
#include "sparse/sweeps/ScaledFactors.hpp"

namespace RBiCG::Details {

/// \brief What passes from one factorization to the next, so that a recycle space keeps its
/// meaning.
struct KeptCoordinates {
  KeptOrder coupled, blocks;
  Pivoting pivoting;
};

template <class SC>
struct TriedFactors {
  ScaledFactors<SC> factors;
  double error;  ///< How far the preconditioned matrix moves a random vector of length 1.
};

/// \brief Chooses the scales, and whether the ranks factor together or each its own block.
///
/// Collective. The row map must be the domain map.
/// \throws InputError, PivotError on all ranks.
template <class SC>
TriedFactors<SC> bestFactorsOf(const CrsMatrix<SC>& matrix, const IlutOptions& options,
                               KeptCoordinates& kept);

}  // namespace RBiCG::Details

#endif  // RBICG_FACTOR_TRIALS_HPP
