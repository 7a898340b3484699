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

std::pair<int, int> spanOf(const int* first, const int* last) {
  if (first == last) return {0, 0};
  // Whole blocks, for the vector instructions.
  constexpr int kBlock = 32;
  int least = *first, most = *first;
  runVectorized([&](auto /*width*/) {
    int low = least, high = most;
    const auto take = [&](int column) {
      low = column < low ? column : low;
      high = column > high ? column : high;
    };
    const int* next = first;
    for (; last - next >= kBlock; next += kBlock) {
      for (int k = 0; k < kBlock; ++k) take(next[k]);
    }
    for (; next != last; ++next) take(*next);
    least = low;
    most = high;
  });
  return {least, most - least + 1};
}

std::vector<TransposedSlots> slotsInTranspose(const Pattern& pattern, int numColumns,
                                              std::vector<int>& starts) {
  auto parts =
      resultsOfRowRanges("RBiCG::countColumns", pattern.numRows(), [&](int first, int last) {
        const int* begin = pattern.columns.data() + pattern.starts[first];
        const int* end = pattern.columns.data() + pattern.starts[last];
        const auto [least, width] =
            last - first < pattern.numRows() ? spanOf(begin, end) : std::pair(0, numColumns);
        TransposedSlots part{first, last, least, std::vector<int>(width)};
        for (const int* column = begin; column != end; ++column) ++part.next[*column - least];
        return part;
      });
  // Each column has the entries of one part after another.
  starts.assign(numColumns + 1, 0);
  for (TransposedSlots& part : parts) {
    int* counts = starts.data() + part.firstColumn + 1;
    for (int& next : part.next) {
      const int before = *counts;
      *counts++ += std::exchange(next, before);
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (TransposedSlots& part : parts) {
    const int* start = starts.data() + part.firstColumn;
    for (int& next : part.next) next += *start++;
  }
  return parts;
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
