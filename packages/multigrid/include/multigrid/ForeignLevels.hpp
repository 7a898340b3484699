/// \file
/// \brief Finds the levels of another library's multigrid operator.
#ifndef RBICG_FOREIGN_LEVELS_HPP
#define RBICG_FOREIGN_LEVELS_HPP

#include "RBiCG_MultigridOptions.hpp"

namespace RBiCG::Details {

struct ForeignLevels {
  Teuchos::RCP<const MultigridLevels> levels;
  Teuchos::RCP<const CrsMatrix<double>> finestMatrix;
};

/// \brief Both are null unless it is MueLu's, on a CrsMatrix. Exists only in a build with MueLu.
ForeignLevels levelsBehind(const Operator<double>& preconditioner);

}  // namespace RBiCG::Details

#endif  // RBICG_FOREIGN_LEVELS_HPP
