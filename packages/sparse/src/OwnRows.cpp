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
    this->starts.resize(localSize(map) + 1);
    int* const columns = this->columns.data();
    SC* const values = this->values.data();
    int end = 0;
    for (int i = 0; i < localSize(map); ++i) {
      const int first = end;
      bool isSorted = true, isSound = true;
      int previous = -1;
      for (auto e = local.graph.row_map(i), last = local.graph.row_map(i + 1); e < last;
           ++e, ++end) {
        const int j = placeOf[local.graph.entries(e)];
        const SC value = local.values(e);
        isSorted &= j > std::exchange(previous, j);
        isSound &= isFinite(value);
        columns[end] = j;
        values[end] = value;
      }
      if (!isSound) throw InputError(owner + ": NaN or Inf in " + rowName(map, i));
      if (!isSorted) end = first + sortAndSum(columns + first, values + first, end - first);
      this->starts[i + 1] = end;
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
