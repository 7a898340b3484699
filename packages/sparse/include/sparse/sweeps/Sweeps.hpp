/// \file
/// \brief Triangular solves for the primary and the dual system in one pass over the factors.
#ifndef RBICG_SWEEPS_HPP
#define RBICG_SWEEPS_HPP

#include "sparse/sweeps/LaneVectors.hpp"
#include "sparse/sweeps/ScaledFactors.hpp"

namespace RBiCG::Details {

/// \brief With the work arrays of the sweeps.
template <class SC>
struct Lanes : LaneVectors<SC> {
  SC* backward = nullptr;  ///< The backward sweep's result, followed by what other ranks sent.
  SC* forward = nullptr;
};

/// \brief On the primary side; the dual side has L^H for U, U^H for L, and rows for columns.
enum class Sweep {
  Backward,         ///< backward = U^-1 in
  MultiplyForward,  ///< out = L^-1 A backward
  GatherForward,    ///< out = L^-1 Sr Pr in
  BackwardScatter,  ///< out = Pc^T Sc U^-1 in
  BorderSums        ///< forward = -L forward, for the slots of a border
};

/// \brief Does the rows [first, last). Those that they depend on must be done.
///
/// A forward sweep adds what `forward` holds for a late row to that row's right-hand side.
/// \param matrix The scaled A, for MultiplyForward.
template <class SC>
void sweepRows(Sweep sweep, const ScaledFactors<SC>& factors, const PairedMatrix<SC>& matrix,
               const Lanes<SC>& lanes, int first, int last);

}  // namespace RBiCG::Details

#endif  // RBICG_SWEEPS_HPP
