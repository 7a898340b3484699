/// \file
/// \brief What the user has told about the unknowns of a system of equations.
#ifndef RBICG_NODES_HPP
#define RBICG_NODES_HPP

#include <vector>

#include "RBiCG_MultigridOptions.hpp"

namespace RBiCG::Details {

/// \brief This rank's part.
struct Nodes {
  using Columns = std::vector<std::vector<double>>;

  /// \brief Collective.
  /// \throws InputError on all ranks, unless the options fit this many rows.
  Nodes(const MultigridOptions& options, const Comm& comm, int numRows);

  bool isSystem() const { return blockSize > 1 || !modes.empty(); }
  /// \brief The given one, or else a constant for each unknown of a node, and then the rotations.
  Columns nearNullSpace() const;
  /// \brief What that has beyond the constants.
  Columns modesBeyondConstants() const;

  int numRows;
  int blockSize = 1;
  Columns coordinates;  ///< A row for each node.
  Columns modes;        ///< The given near null space.
};

}  // namespace RBiCG::Details

#endif  // RBICG_NODES_HPP
