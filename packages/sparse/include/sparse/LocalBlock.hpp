/// \file
/// \brief A rank's rows of a matrix, split into its diagonal block and the rest.
#ifndef RBICG_LOCAL_BLOCK_HPP
#define RBICG_LOCAL_BLOCK_HPP

#include <vector>

#include "RBiCG_Types.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief For each index of the column map, the local row of that unknown, or the number of rows
/// plus its place among the ghosts. Indices that no entry uses are no ghosts.
/// \param matrix Its row map must be the domain map. The column map can be in any order.
/// \param ghosts Gets the columns that other ranks own.
template <class SC>
std::vector<int> placesOfColumns(const CrsMatrix<SC>& matrix, std::vector<GlobalIndex>& ghosts) {
  const Map& rowMap = *matrix.getRowMap();
  const Map& columnMap = *matrix.getColMap();
  std::vector<int> placeOf(localSize(columnMap), kNoEntry);
  const auto entries = matrix.getLocalMatrixHost().graph.entries;
  for (std::size_t e = 0; e < entries.size(); ++e) placeOf[entries(e)] = 0;
  for (int j = 0; j < localSize(columnMap); ++j) {
    if (placeOf[j] == kNoEntry) continue;
    const GlobalIndex global = columnMap.getGlobalElement(j);
    placeOf[j] = rowMap.getLocalElement(global);
    if (placeOf[j] != Teuchos::OrdinalTraits<int>::invalid()) continue;
    placeOf[j] = localSize(rowMap) + static_cast<int>(ghosts.size());
    ghosts.push_back(global);
  }
  return placeOf;
}

/// \brief Both patterns point into the matrix's local values.
struct LocalBlock {
  /// \brief The row map must be the domain map.
  template <class SC>
  explicit LocalBlock(const CrsMatrix<SC>& matrix) {
    const int size = localSize(*matrix.getRowMap());
    const std::vector<int> placeOf = placesOfColumns(matrix, ghosts);
    const auto local = matrix.getLocalMatrixHost();
    diagonal.reserve(local.nnz());
    for (int i = 0; i < size; ++i) {
      for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
        const int place = placeOf[local.graph.entries(e)];
        (place < size ? diagonal : coupling)
            .add(place < size ? place : place - size, static_cast<int>(e));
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
