/// \file
/// \brief The coordinates and the near null space of a run, for multigrid.
#ifndef RBICG_NODE_FILES_HPP
#define RBICG_NODE_FILES_HPP

#include <RBiCG_Types.hpp>

#include "driver/Settings.hpp"

namespace RBiCG::Driver {

/// \brief All members are collective.
class NodeFiles {
 public:
  /// \throws InputError unless the files fit the first matrix.
  NodeFiles(const Settings& settings, const Comm& comm);

  /// \brief So many consecutive rows must stay on one rank.
  int blockSize() const { return blockSize_; }
  bool exist() const { return !options_.coordinates.empty() || !options_.nearNullSpace.empty(); }

  /// \brief Reads them into the solver's list.
  void addTo(Teuchos::ParameterList& params, const Teuchos::RCP<const Map>& rows) const;

 private:
  const DriverOptions& options_;
  int blockSize_ = 1;
  bool hasRowForEachNode_ = false;
};

}  // namespace RBiCG::Driver

#endif  // RBICG_NODE_FILES_HPP
