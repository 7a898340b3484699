#include "sparse/SparseRows.hpp"

#include <numeric>
#include <stdexcept>

namespace RBiCG::Details {

void Pattern::endRow() {
  if (columns.size() > static_cast<std::size_t>(std::numeric_limits<int>::max())) {
    throw std::length_error("a rank would hold more than 2^31 - 1 matrix entries; use more ranks");
  }
  starts.push_back(static_cast<int>(columns.size()));
}

SourceRows permuted(const SourceRows& rows, const std::vector<int>& rowOrder,
                    const std::vector<int>& columnPosition) {
  SourceRows result;
  result.reserve(rows.columns.size());
  std::vector<std::pair<int, int>> row;
  for (const int i : rowOrder) {
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      row.emplace_back(columnPosition[rows.columns[e]], rows.values[e]);
    }
    appendSorted(row, result);
  }
  return result;
}

Pattern symmetrized(const Pattern& pattern) {
  const auto ignore = [](int /*entry*/, int /*entry*/) {};
  return united(pattern, transposedPattern(pattern, pattern.numRows(), ignore), ignore);
}

std::vector<int> identityPermutation(int size) {
  std::vector<int> result(size);
  std::iota(result.begin(), result.end(), 0);
  return result;
}

std::vector<int> positionsIn(const std::vector<int>& order, int size) {
  std::vector<int> result(size, kNoEntry);
  for (std::size_t i = 0; i < order.size(); ++i) result[order[i]] = static_cast<int>(i);
  return result;
}

}  // namespace RBiCG::Details
