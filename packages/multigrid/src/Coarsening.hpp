/// \file
/// \brief The libraries that build the levels, free of their headers.
#ifndef RBICG_COARSENING_HPP
#define RBICG_COARSENING_HPP

#include <deque>
#include <optional>
#include <vector>

#include "Nodes.hpp"
#include "RBiCG_MultigridOptions.hpp"
#include "Transfer.hpp"

namespace RBiCG::Details {

/// \brief More than any mesh needs, which leaves the end to the "Coarse Size".
inline constexpr int kMostLevels = 25;

struct CoarseLevel {
  Transfer transfer;
  /// R A P for the matrix that the library was given, if it has that at hand.
  std::optional<DistributedRows<double>> matrix{};
};
using CoarseLevels = std::deque<CoarseLevel>;

/// \brief The next level, and for a system all of them. None if hypre finds no coarse unknowns.
///
/// Collective, like the rest. Exists only in a build with hypre.
/// \param nodes Null below the finest level.
CoarseLevels coarsenWithHypre(const Teuchos::RCP<const Comm>& comm,
                              const DistributedRows<double>& matrix,
                              const MultigridOptions& options, const Nodes* nodes);

/// \brief All levels, by the user's list or else by our own. Exists only in a build with MueLu.
/// \throws InputError, or for our own list MultigridError, on all ranks, with MueLu's message.
CoarseLevels coarsenWithMueLu(const Teuchos::RCP<const CrsMatrix<double>>& matrix,
                              const MultigridOptions& options, const Nodes& nodes);

/// \param matrices The coarse ones, as far as they are at hand.
/// \throws InputError on all ranks, unless the levels fit together and start with `map`.
CoarseLevels coarseLevelsIn(
    const MultigridLevels& levels, const Teuchos::RCP<const Map>& map,
    const std::vector<Teuchos::RCP<const CrsMatrix<double>>>& matrices = {});

/// \brief The options, with what they leave to Auto taken from the user's MueLu list or levels.
MultigridOptions withUsersTuning(MultigridOptions options);

}  // namespace RBiCG::Details

#endif  // RBICG_COARSENING_HPP
