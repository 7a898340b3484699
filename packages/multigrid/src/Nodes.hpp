/// \file
/// \brief What the user has told about the unknowns of a system of equations.
#ifndef RBICG_NODES_HPP
#define RBICG_NODES_HPP

#include <vector>

#include "RBiCG_MultigridOptions.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief This rank's part.
struct Nodes {
  using Columns = std::vector<std::vector<double>>;

  /// \brief Collective.
  /// \throws InputError on all ranks, unless the options fit this many rows.
  /// \param usualBlockSize Holds where the options tell nothing about the nodes.
  Nodes(const MultigridOptions& options, const Comm& comm, int numRows, int usualBlockSize);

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

/// \brief 2, 3 or 6 if the rows come in such groups with one pattern, as in mechanics, and
/// otherwise 1. Collective.
int blockSizeShownBy(const Comm& comm, const Pattern& rows);

}  // namespace RBiCG::Details

#endif  // RBICG_NODES_HPP
