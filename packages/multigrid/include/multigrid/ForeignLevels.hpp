/// \file
/// \brief Finds the levels of another library's multigrid operator.
#ifndef RBICG_FOREIGN_LEVELS_HPP
#define RBICG_FOREIGN_LEVELS_HPP

#include "RBiCG_MultigridOptions.hpp"

namespace RBiCG::Details {

/// \brief Null unless it is MueLu's. Exists only in a build with MueLu.
Teuchos::RCP<const MultigridLevels> levelsBehind(const Operator<double>& preconditioner);

}  // namespace RBiCG::Details

#endif  // RBICG_FOREIGN_LEVELS_HPP
