/// \file
/// \brief Where IRKA starts.

#ifndef RBICG_INITIAL_SHIFTS_HPP
#define RBICG_INITIAL_SHIFTS_HPP

#include "SolverPool.hpp"

namespace RBiCG::Details {

/// \brief Real shifts from the slowest to the fastest rate that the inputs excite.
Shifts shiftsOverPoleRange(Pencil& pencil, int order, SolverPool& pool);

}  // namespace RBiCG::Details

#endif  // RBICG_INITIAL_SHIFTS_HPP
