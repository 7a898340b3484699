/// \file
/// \brief Moves one whole vector at a time between rank 0 and its distribution.
#ifndef RBICG_ROOT_TRANSFER_HPP
#define RBICG_ROOT_TRANSFER_HPP

#include <algorithm>
#include <cstdint>
#include <vector>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "Tpetra_Import.hpp"

namespace RBiCG::Details {

/// \brief A file's first row is the map's least index.
/// \throws InputError if the indices have gaps, or overlap.
inline std::int64_t lengthInFile(const Map& map) {
  const auto size = static_cast<std::int64_t>(map.getGlobalNumElements());
  if (size > 0 && map.getMaxAllGlobalIndex() - map.getMinAllGlobalIndex() + 1 != size) {
    throw InputError("only vectors whose global indices have no gaps can be stored in a file");
  }
  return size;
}

class RootTransfer {
 public:
  explicit RootTransfer(const Teuchos::RCP<const Map>& map)
      : importer_(map, rootMapFor(*map)), whole_(importer_.getTargetMap(), 1) {}

  /// \brief Vector j by ascending global index; empty on the other ranks.
  std::vector<double> gather(const MultiVector<double>& vectors, int j) {
    whole_.doImport(*vectors.getVector(j), importer_, Tpetra::INSERT);
    const HostColumns<const double> values(whole_);
    return {values[0], values[0] + values.length()};
  }

  void scatter(const std::vector<double>& values, MultiVector<double>& vectors, int j) {
    std::copy(values.begin(), values.end(), HostColumns<double>(whole_)[0]);
    vectors.getVectorNonConst(j)->doExport(whole_, importer_, Tpetra::INSERT);
  }

 private:
  static Teuchos::RCP<const Map> rootMapFor(const Map& map) {
    const auto size = static_cast<std::size_t>(lengthInFile(map));
    return Teuchos::rcp(new Map(size, map.getComm()->getRank() == 0 ? size : 0,
                                map.getMinAllGlobalIndex(), map.getComm()));
  }

  Tpetra::Import<> importer_;
  MultiVector<double> whole_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ROOT_TRANSFER_HPP
