#include "sparse/AdjointMatrix.hpp"

#include <numeric>
#include <vector>

#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {

// Tpetra's own transposer sorts rows that are sorted already, which takes most of its time.
template <class SC>
Teuchos::RCP<const CrsMatrix<SC>> adjointMatrixOf(const CrsMatrix<SC>& matrix) {
  using Local = typename CrsMatrix<SC>::local_matrix_device_type;
  const auto given = matrix.getLocalMatrixHost();
  const int numRows = localSize(*matrix.getColMap());
  const typename Local::row_map_type::non_const_type starts("RBiCG::starts", numRows + 1);
  const typename Local::index_type::non_const_type columns(
      Kokkos::ViewAllocateWithoutInitializing("RBiCG::columns"), given.nnz());
  const typename Local::values_type values(Kokkos::ViewAllocateWithoutInitializing("RBiCG::values"),
                                           given.nnz());
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);
  for (std::size_t e = 0; e < columns.size(); ++e) ++hostStarts(given.graph.entries(e) + 1);
  std::partial_sum(hostStarts.data(), hostStarts.data() + numRows + 1, hostStarts.data());
  std::vector<std::size_t> next(hostStarts.data(), hostStarts.data() + numRows);
  for (int i = 0; i < localSize(*matrix.getRowMap()); ++i) {
    for (auto e = given.graph.row_map(i); e < given.graph.row_map(i + 1); ++e) {
      const std::size_t slot = next[given.graph.entries(e)]++;
      hostColumns(slot) = i;
      hostValues(slot) = Teuchos::ScalarTraits<SC>::conjugate(SC(given.values(e)));
    }
  }
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);

  const auto domain = matrix.getRangeMap(), range = matrix.getDomainMap();
  const bool hasGhosts = !matrix.getCrsGraph()->getImporter().is_null();
  const auto own = Teuchos::rcp(new CrsMatrix<SC>(hasGhosts ? matrix.getColMap() : range,
                                                  matrix.getRowMap(), starts, columns, values));
  own->fillComplete(domain, range);
  const auto exporter = own->getCrsGraph()->getExporter();
  if (exporter.is_null()) return own;
  return Tpetra::exportAndFillCompleteCrsMatrix<CrsMatrix<SC>>(own, *exporter, domain, range);
}

#define RBICG_INSTANTIATE(SC) \
  template Teuchos::RCP<const CrsMatrix<SC>> adjointMatrixOf(const CrsMatrix<SC>&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
