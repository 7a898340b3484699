/// \file
/// \brief Frees the full model of the units of its equations and states.
#ifndef RBICG_BALANCING_HPP
#define RBICG_BALANCING_HPP

#include "SolverPool.hpp"

namespace RBiCG::Details {

/// \brief Far below most poles: the slowest of a mesh lie about this far below its fastest.
inline double slowRateOf(const Pencil& pencil) { return 1e-5 * pencil.fastestRate(); }

/// \brief Rescales the pencil, unless it is well scaled as it is. Collective.
///
/// The entries' sizes cannot show all: a weak coupling may be all that links the inputs with the
/// outputs. So solutions are looked at too. G is a sum of terms w_i (s E - A)_ij v_j, and a model
/// is well scaled if their magnitudes add up to about ||v|| ||w||.
/// \param isOneSided The equations then get the scales of the states.
/// \param areSolvesWanted Whether the caller would solve at slowRateOf() anyway. If not, the
///        solutions are looked at only where the entries differ widely.
/// \return Those solutions, in the final scales.
InterpolationPoints balance(Pencil& pencil, SolverPool& pool, bool isOneSided,
                            bool areSolvesWanted);

}  // namespace RBiCG::Details

#endif  // RBICG_BALANCING_HPP
