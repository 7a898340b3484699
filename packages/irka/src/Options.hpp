/// \file
/// \brief Reads IRKA's options, and checks them against each other and the model.
#ifndef RBICG_OPTIONS_HPP
#define RBICG_OPTIONS_HPP

#include <RBiCG_IrkaOptions.hpp>
#include <optional>

#include "Pencil.hpp"
#include "models/Shifts.hpp"

namespace RBiCG::Details {

/// \throws InputError if they contradict each other.
IrkaOptions irkaOptionsIn(const Teuchos::ParameterList& params);

/// \brief The "Convergence Tolerance" of the "Solver" list, if there is one.
std::optional<double> usersInnerTolerance(const Teuchos::ParameterList& params);

/// \brief The order that is asked for, or 0 for a target error.
/// \throws InputError if the order or the shifts do not suit the model or each other.
int orderIn(const IrkaOptions& options, const Pencil& pencil);

/// \brief The real ones and the upper of each pair, for the pencil.
Shifts initialShiftsIn(const IrkaOptions& options);

/// \brief Whether the model comes from a balanced truncation, for IRKA cannot give what is asked.
inline bool needsTruncation(const IrkaOptions& options) {
  return options.bandHigh > 0 || options.isOneSided;
}

}  // namespace RBiCG::Details

#endif  // RBICG_OPTIONS_HPP
