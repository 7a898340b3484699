#include "sparse/OwnRows.hpp"

#include <algorithm>
#include <utility>

#include "RBiCG_Collective.hpp"
#include "kernels/Pack.hpp"
#include "sparse/LocalBlock.hpp"

namespace RBiCG::Details {

namespace {

// Returns the number of entries that are left.
template <class SC>
int sortAndSum(int* columns, SC* values, int count) {
  std::vector<std::pair<int, SC>> entries(count);
  for (int e = 0; e < count; ++e) entries[e] = {columns[e], values[e]};
  Rows<SC> row;
  appendSummed(entries, row);
  std::copy(row.columns.begin(), row.columns.end(), columns);
  std::copy(row.values.begin(), row.values.end(), values);
  return row.starts.back();
}

}  // namespace

std::string rowName(const Map& map, int row) {
  return "row " + std::to_string(map.getGlobalElement(row) - map.getIndexBase() + 1) +
         " (counted from 1)";
}

template <class SC>
OwnRows<SC>::OwnRows(const CrsMatrix<SC>& matrix, const std::string& owner) {
  const Map& map = *matrix.getRowMap();
  std::vector<GlobalIndex> foreign;
  failTogether(*map.getComm(), [&] {
    const std::vector<int> placeOf = placesOfColumns(matrix, foreign);
    const auto local = matrix.getLocalMatrixHost();
    resizeLarge(this->columns, local.nnz());
    resizeLarge(this->values, local.nnz());
    const auto* given = local.graph.row_map.data();
    const int* givenColumns = local.graph.entries.data();
    const auto* givenValues = reinterpret_cast<const SC*>(local.values.data());
    int* const columns = this->columns.data();
    SC* const values = this->values.data();
    // Each row's length, or kNoEntry if it is not finite. Its entries stay in their places.
    std::vector<int>& starts = this->starts;
    starts.resize(localSize(map) + 1);
    const auto copyRows = [&](int first, int last) {
      for (int i = first; i < last; ++i) {
        bool isSorted = true, isSound = true;
        int previous = -1;
        for (auto e = given[i], end = given[i + 1]; e < end; ++e) {
          const int j = columns[e] = placeOf[givenColumns[e]];
          isSorted &= j > std::exchange(previous, j);
          isSound &= isFinite(values[e] = givenValues[e]);
        }
        auto length = static_cast<int>(given[i + 1] - given[i]);
        if (!isSorted) length = sortAndSum(columns + given[i], values + given[i], length);
        starts[i + 1] = isSound ? length : kNoEntry;
      }
    };
    forEachRowRange("RBiCG::ownRows", localSize(map), copyRows);
    int end = 0;
    for (int i = 0; i < localSize(map); ++i) {
      const int length = starts[i + 1];
      if (length == kNoEntry) throw InputError(owner + ": NaN or Inf in " + rowName(map, i));
      if (static_cast<std::size_t>(end) < given[i]) {
        std::copy_n(columns + given[i], length, columns + end);
        std::copy_n(values + given[i], length, values + end);
      }
      starts[i + 1] = end += length;
    }
    this->columns.resize(end);
    this->values.resize(end);
  });
  this->numOwnColumns = localSize(map);
  this->ghosts = locate(map, foreign);
}

#define RBICG_INSTANTIATE(SC) template struct OwnRows<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
