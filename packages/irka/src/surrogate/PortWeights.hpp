/// \file
/// \brief How much each input and output counts in the error.
#ifndef RBICG_PORT_WEIGHTS_HPP
#define RBICG_PORT_WEIGHTS_HPP

#include <optional>

#include "Pencil.hpp"

namespace RBiCG::Details {

/// \brief Units in which all inputs, and all outputs, have like gains. None if they are near enough
/// to that in the user's own.
/// \param squares Of the norms of G's entries, in the present `units`.
std::optional<PortUnits> evenUnitsFor(const DenseMatrix& squares, const PortUnits& units);

}  // namespace RBiCG::Details

#endif  // RBICG_PORT_WEIGHTS_HPP
