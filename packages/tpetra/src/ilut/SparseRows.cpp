#include "ilut/SparseRows.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>
#include "kernels/HugePages.hpp"

namespace RBiCG::Details {
namespace {

int checkedCount(std::size_t count) {
  if (count > static_cast<std::size_t>(std::numeric_limits<int>::max())) {
    throw std::length_error("a rank would hold more than 2^31 - 1 matrix entries; use more ranks");
  }
  return static_cast<int>(count);
}

}  // namespace

void SparseRows::endRow() { starts.push_back(checkedCount(columns.size())); }

SparseRows transposed(const SparseRows& rows, int numColumns) {
  SparseRows result;
  result.starts.assign(numColumns + 1, 0);
  for (const int column : rows.columns) ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  resizeLarge(result.columns, rows.columns.size());
  resizeLarge(result.sources, rows.columns.size());
  std::vector<int> next(result.starts.begin(), result.starts.end() - 1);
  for (int i = 0; i < rows.numRows(); ++i) {
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      const int slot = next[rows.columns[e]]++;
      result.columns[slot] = i;
      result.sources[slot] = rows.sources[e];
    }
  }
  return result;
}

SparseRows permuted(const SparseRows& rows, const std::vector<int>& rowOrder,
                    const std::vector<int>& columnPosition) {
  SparseRows result;
  reserveLarge(result.columns, rows.columns.size());
  reserveLarge(result.sources, rows.columns.size());
  std::vector<std::pair<int, int>> row;
  for (const int i : rowOrder) {
    row.clear();
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      row.emplace_back(columnPosition[rows.columns[e]], rows.sources[e]);
    }
    std::sort(row.begin(), row.end());
    for (const auto& [column, source] : row) result.add(column, source);
    result.endRow();
  }
  return result;
}

PairedRows paired(const SparseRows& primary, const SparseRows& dual) {
  constexpr int kBeyond = std::numeric_limits<int>::max();
  PairedRows result;
  const std::size_t likely = std::max(primary.columns.size(), dual.columns.size()) * 9 / 8;
  reserveLarge(result.columns, likely);
  reserveLarge(result.sources, likely);
  for (int i = 0; i < primary.numRows(); ++i) {
    int a = primary.starts[i];
    int b = dual.starts[i];
    while (a < primary.starts[i + 1] || b < dual.starts[i + 1]) {
      const int first = a < primary.starts[i + 1] ? primary.columns[a] : kBeyond;
      const int second = b < dual.starts[i + 1] ? dual.columns[b] : kBeyond;
      result.columns.push_back(std::min(first, second));
      result.sources.push_back({first <= second ? primary.sources[a++] : kNoEntry,
                                second <= first ? dual.sources[b++] : kNoEntry});
    }
    result.starts.push_back(checkedCount(result.columns.size()));
  }
  return result;
}

std::vector<int> identityPermutation(int size) {
  std::vector<int> result(size);
  std::iota(result.begin(), result.end(), 0);
  return result;
}

std::vector<int> inversePermutation(const std::vector<int>& permutation) {
  std::vector<int> result(permutation.size());
  for (std::size_t i = 0; i < permutation.size(); ++i) result[permutation[i]] = static_cast<int>(i);
  return result;
}

}  // namespace RBiCG::Details
