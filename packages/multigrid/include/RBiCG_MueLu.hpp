/// \file
/// \brief Takes the levels from a finished MueLu hierarchy. Needs RBiCG::TrilinosMueLu.
#ifndef RBICG_MUELU_HPP
#define RBICG_MUELU_HPP

#include "MueLu_Hierarchy.hpp"
#include "RBiCG_Multigrid.hpp"

namespace RBiCG {

/// \brief MueLu's hierarchy on Tpetra's default types, as MueLu::TpetraOperator holds it.
using MueLuHierarchy =
    MueLu::Hierarchy<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;

/// \brief Its transfers, its cycle and its smoother, for Multigrid's "Levels".
///
/// They share the matrices with the hierarchy, and outlive it.
Teuchos::RCP<const MultigridLevels> levelsOf(MueLuHierarchy& hierarchy);

}  // namespace RBiCG

#endif  // RBICG_MUELU_HPP
