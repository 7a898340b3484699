/// \file
/// \brief One basis for both sides of a projection.
#ifndef RBICG_ONE_SIDED_HPP
#define RBICG_ONE_SIDED_HPP

#include "surrogate/UnstablePoles.hpp"

namespace RBiCG::Details {

/// \brief The best of a few, in the surrogate's coordinates. Each rank may find another.
/// \param holdsSteadyStates Whether it begins with the states for constant inputs.
DenseMatrix oneSidedBasisOf(Surrogate& surrogate, const UnstablePoles& unstable, int order,
                            bool holdsSteadyStates);

}  // namespace RBiCG::Details

#endif  // RBICG_ONE_SIDED_HPP
