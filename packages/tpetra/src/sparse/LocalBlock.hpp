/// \file
/// \brief A rank's rows of a matrix, split into its diagonal block and the rest.
#ifndef RBICG_LOCAL_BLOCK_HPP
#define RBICG_LOCAL_BLOCK_HPP

#include <vector>

#include "RBiCG_Types.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief Both patterns point into the matrix's local values.
struct LocalBlock {
  /// \brief The row map must be the domain map. The column map can be in any order.
  template <class SC>
  explicit LocalBlock(const CrsMatrix<SC>& matrix) {
    const Map& rowMap = *matrix.getRowMap();
    const Map& columnMap = *matrix.getColMap();
    std::vector<int> placeOf(localSize(columnMap));  // Ghost g is written -1 - g.
    for (int j = 0; j < localSize(columnMap); ++j) {
      const GlobalIndex global = columnMap.getGlobalElement(j);
      placeOf[j] = rowMap.getLocalElement(global);
      if (placeOf[j] != Teuchos::OrdinalTraits<int>::invalid()) continue;
      ghosts.push_back(global);
      placeOf[j] = -static_cast<int>(ghosts.size());
    }

    const auto local = matrix.getLocalMatrixHost();
    diagonal.reserve(local.nnz());
    for (int i = 0; i < localSize(rowMap); ++i) {
      for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
        const int place = placeOf[local.graph.entries(e)];
        (place >= 0 ? diagonal : coupling)
            .add(place >= 0 ? place : -1 - place, static_cast<int>(e));
      }
      diagonal.endRow();
      coupling.endRow();
    }
  }

  SourceRows diagonal;              ///< Its columns are local row numbers.
  SourceRows coupling;              ///< Its columns number the ghosts.
  std::vector<GlobalIndex> ghosts;  ///< The columns that other ranks own.
};

/// \brief The local values of a matrix on the host.
template <class SC>
class HostValues {
 public:
  explicit HostValues(const CrsMatrix<SC>& matrix) : local_(matrix.getLocalMatrixHost()) {}
  const SC* data() const { return reinterpret_cast<const SC*>(local_.values.data()); }

 private:
  typename CrsMatrix<SC>::local_matrix_host_type local_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_LOCAL_BLOCK_HPP
