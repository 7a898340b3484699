#include "sparse/OwnRows.hpp"

#include "RBiCG_Collective.hpp"
#include "kernels/Pack.hpp"
#include "sparse/LocalBlock.hpp"

namespace RBiCG::Details {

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
    this->reserve(local.nnz());
    std::vector<std::pair<int, SC>> row;
    for (int i = 0; i < localSize(map); ++i) {
      for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
        const SC value = local.values(e);
        if (!isFinite(value)) throw InputError(owner + ": NaN or Inf in " + rowName(map, i));
        row.emplace_back(placeOf[local.graph.entries(e)], value);
      }
      appendSummed(row, *this);
    }
  });
  this->numOwnColumns = localSize(map);
  this->ghosts = locate(map, foreign);
}

#define RBICG_INSTANTIATE(SC) template struct OwnRows<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
