/// \file
/// \brief Where IRKA starts.

#ifndef RBICG_INITIAL_SHIFTS_HPP
#define RBICG_INITIAL_SHIFTS_HPP

#include "SolverPool.hpp"

namespace RBiCG::Details {

/// \brief The user's shifts, or real ones that are evenly spread, on a logarithmic scale, from the
/// slowest to the fastest rate that the inputs excite. Representatives only.
/// \throws InputError if the order or the shifts do not suit the model or each other.
Shifts initialShifts(Pencil& pencil, const IrkaOptions& options, SolverPool& pool);

}  // namespace RBiCG::Details

#endif  // RBICG_INITIAL_SHIFTS_HPP
