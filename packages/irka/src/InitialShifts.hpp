/// \file
/// \brief Where IRKA starts.

#ifndef RBICG_INITIAL_SHIFTS_HPP
#define RBICG_INITIAL_SHIFTS_HPP

#include "SolverPool.hpp"

namespace RBiCG::Details {

/// \brief The order that is asked for, or 0 for a target error.
/// \throws InputError if the order or the shifts do not suit the model or each other.
int orderIn(const IrkaOptions& options, const Pencil& pencil);

/// \brief Real shifts from the slowest to the fastest rate that the inputs excite.
Shifts shiftsOverPoleRange(Pencil& pencil, int order, SolverPool& pool);

}  // namespace RBiCG::Details

#endif  // RBICG_INITIAL_SHIFTS_HPP
