#include "ilut/MatchedMatrix.hpp"

#include <cmath>
#include <optional>

#include "RBiCG_Collective.hpp"
#include "sparse/LocalBlock.hpp"

namespace RBiCG::Details {
namespace {

template <class SC>
std::vector<double> magnitudesOf(const SourceRows& rows, const SC* values, const Map& map) {
  std::vector<double> result;
  resizeLarge(result, rows.values.size());
  for (int i = 0; i < rows.numRows(); ++i) {
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      result[e] = std::abs(values[rows.values[e]]);
      if (!std::isfinite(result[e])) throw InputError("ILUT: NaN or Inf in " + rowName(map, i));
    }
  }
  return result;
}

double scaleOf(const Pivots& pivots, int column) {
  return pivots.columnScale.empty() ? 1 : pivots.columnScale[column];
}

template <class SC>
Rows<SC> matchedBlock(const SourceRows& block, const SC* values, const Pivots& pivots) {
  Rows<SC> result;
  result.reserve(block.values.size());
  std::vector<std::pair<int, SC>> row;
  for (const int i : pivots.rows) {
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      const int j = block.columns[e];
      row.emplace_back(j, values[block.values[e]] * scaleOf(pivots, j));
    }
    appendSorted(row, result);
  }
  return result;
}

template <class SC>
std::vector<Entry<SC>> matchedCouplings(const Map& map, const LocalBlock& block, const SC* values,
                                        const Pivots& pivots) {
  const std::vector<Unknown> ghosts = locate(map, block.ghosts);
  const Halo halo(map.getComm(), ghosts);
  std::vector<double> ghostScale(ghosts.size());
  halo.fetch(
      1, [&](int arrival, int /*lane*/) { return scaleOf(pivots, halo.targets[arrival]); },
      [&](int ghost, int /*lane*/, double scale) { ghostScale[ghost] = scale; });

  std::vector<Entry<SC>> result;
  const SourceRows& rows = block.coupling;
  for (Unknown row{map.getComm()->getRank(), 0}; row.index < rows.numRows(); ++row.index) {
    const int i = pivots.rows[row.index];
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      const int ghost = rows.columns[e];
      result.push_back({row, ghosts[ghost], values[rows.values[e]] * ghostScale[ghost]});
    }
  }
  return result;
}

}  // namespace

std::string rowName(const Map& map, int row) {
  return "row " + std::to_string(map.getGlobalElement(row) - map.getIndexBase() + 1) +
         " (counted from 1)";
}

template <class SC>
MatchedMatrix<SC> matchRows(const CrsMatrix<SC>& matrix, bool maySwap, bool keepsCouplings) {
  const Map& map = *matrix.getRowMap();
  const int size = localSize(map);
  const HostValues<SC> values(matrix);
  std::optional<LocalBlock> block;
  MatchedMatrix<SC> result{{identityPermutation(size), {}},
                           {size, identityPermutation(size), {}, {}}};
  failTogether(*map.getComm(), [&] {
    block.emplace(matrix);
    const auto magnitudes = magnitudesOf(block->diagonal, values.data(), map);
    if (keepsCouplings) magnitudesOf(block->coupling, values.data(), map);
    if (maySwap) result.pivots = choosePivots(block->diagonal, magnitudes);
    result.remainder.block = matchedBlock(block->diagonal, values.data(), result.pivots);
  });
  if (keepsCouplings) {
    result.remainder.couplings = matchedCouplings(map, *block, values.data(), result.pivots);
  }
  return result;
}

#define RBICG_INSTANTIATE(SC) \
  template MatchedMatrix<SC> matchRows(const CrsMatrix<SC>&, bool, bool);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
