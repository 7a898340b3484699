/// \file
/// \brief The full model's response to constant inputs.
#ifndef RBICG_STEADY_STATE_HPP
#define RBICG_STEADY_STATE_HPP

#include "surrogate/SurrogatePlanner.hpp"

namespace RBiCG::Details {

/// \brief G(0) of the pencil, by a solve for each input, or for each output if those are fewer.
/// Collective.
/// \param planner Null, or one that gives the guesses. For a one-sided model that is to match the
///        steady state, its surrogate gets the solutions for all inputs.
/// \return Empty if A is singular, or a solve fails.
DenseMatrix steadyStateOf(Pencil& pencil, SolverPool& pool, SurrogatePlanner* planner,
                          const IrkaOptions& options);

}  // namespace RBiCG::Details

#endif  // RBICG_STEADY_STATE_HPP
