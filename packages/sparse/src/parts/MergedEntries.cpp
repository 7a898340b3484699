#include "sparse/parts/MergedEntries.hpp"

#include <algorithm>

#include "Tpetra_CrsMatrix.hpp"

#include "kernels/HostThreads.hpp"

namespace RBiCG::Details {

void MergedEntries::merge(const Teuchos::RCP<const Map>& map,
                          const Teuchos::RCP<const Map>& columnMap, const DomainAndRange& others,
                          const std::vector<Number>& ends, std::vector<Entry>& byRows) {
  using Local = CrsMatrix<double>::local_matrix_device_type;
  const int numRows = localSize(*map);
  const Local::row_map_type::non_const_type starts("RBiCG::starts", numRows + 1);
  Local::index_type::non_const_type columns("RBiCG::columns", byRows.size());
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  resizeLarge(slots_, byRows.size());
  Number numStored = 0;
  areInOrder_ = byRows.size() <= std::numeric_limits<int>::max();
  for (int row = 0; row < numRows; ++row) {
    const auto first = byRows.begin() + (row > 0 ? ends[row - 1] : 0),
               last = byRows.begin() + ends[row];
    if (!std::is_sorted(first, last)) std::sort(first, last);
    for (auto entry = first; entry != last; ++entry) {
      if (entry == first || entry->first != entry[-1].first)
        hostColumns(numStored++) = entry->first;
      slots_[entry->second] = numStored - 1;
      areInOrder_ = areInOrder_ && entry->second == numStored - 1;
    }
    hostStarts(row + 1) = numStored;
  }
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::resize(columns, numStored);
  const auto graph = Teuchos::rcp(new Tpetra::CrsGraph<>(map, columnMap, starts, columns));
  graph->fillComplete(others.first, others.second);
  graph_ = graph;
}

void MergedEntries::setValues(Teuchos::RCP<CrsMatrix<double>>& matrix, const double* values,
                              std::size_t step) const {
  if (matrix.is_null()) {
    matrix = Teuchos::rcp(new CrsMatrix<double>(graph_));
    matrix->fillComplete(graph_->getDomainMap(), graph_->getRangeMap());
  }
  const auto stored = matrix->getLocalMatrixHost().values;
  if (areInOrder_) {
    return forEachRow("RBiCG::copyValues", static_cast<int>(slots_.size()),
                      [=, to = stored.data()](int e) { to[e] = values[step * e]; });
  }
  std::fill_n(stored.data(), stored.size(), 0.0);
  for (std::size_t e = 0; e < slots_.size(); ++e) stored(slots_[e]) += values[step * e];
}

}  // namespace RBiCG::Details
