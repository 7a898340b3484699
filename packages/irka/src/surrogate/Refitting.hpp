/// \file
/// \brief Changes to a reduced model that take it least far from a table. None communicates.
#ifndef RBICG_REFITTING_HPP
#define RBICG_REFITTING_HPP

#include "surrogate/ResponseTable.hpp"

namespace RBiCG::Details {

/// \brief Mirrors the unstable poles into the left half plane, and then fits C anew.
void stabilize(ReducedModel& model, const ResponseTable& table);

/// \brief Changes C, or B if there are fewer outputs than inputs, so that G(0) is `value`. With
/// fewer states than ports, it only comes as near as it can.
ReducedModel withSteadyState(const ReducedModel& model, const DenseMatrix& value,
                             const ResponseTable& table);

/// \brief Terms gain / (1 + s / rate) that add up to what G(0) lacks of `value`, each with the rate
/// that best fits the model's error. A state's steady value is its row of B times the input.
ReducedModel slowTermsFor(const ReducedModel& model, const DenseMatrix& value,
                          const ResponseTable& table);

}  // namespace RBiCG::Details

#endif  // RBICG_REFITTING_HPP
