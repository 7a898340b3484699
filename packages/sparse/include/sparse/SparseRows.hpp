/// \file
/// \brief Compressed rows, and the ways in which the factorization rearranges them.
#ifndef RBICG_SPARSE_ROWS_HPP
#define RBICG_SPARSE_ROWS_HPP

#include <algorithm>
#include <limits>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

#include "kernels/HostThreads.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {

inline constexpr int kNoEntry = -1;

struct Pattern {
  std::vector<int> starts{0};
  std::vector<int> columns;

  int numRows() const { return static_cast<int>(starts.size()) - 1; }
  /// \throws std::length_error beyond 2^31 - 1 entries.
  void endRow();
};

template <class T>
struct Rows : Pattern {
  std::vector<T> values;

  void add(int column, T value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void reserve(std::size_t numEntries) {
    reserveLarge(columns, numEntries);
    reserveLarge(values, numEntries);
  }
};

/// \brief Each value says where in a matrix's own array the entry is, so one set of rows serves
/// all matrices of that pattern.
using SourceRows = Rows<int>;

/// \brief The least of the columns, and how many there are from it to the largest.
std::pair<int, int> spanOf(const int* first, const int* last);

/// \brief Where the entries of some rows go in the transpose.
struct TransposedSlots {
  int firstRow = 0, lastRow = 0, firstColumn = 0;
  std::vector<int> next{};  ///< For each column from the first on.
};

/// \brief One set for each task. `starts` gets those of the transpose's rows.
std::vector<TransposedSlots> slotsInTranspose(const Pattern& pattern, int numColumns,
                                              std::vector<int>& starts);

/// \brief The result's rows are sorted. Calls visit(from, to) with each entry's old and new number,
/// on any thread.
template <class Visit>
Pattern transposedPattern(const Pattern& pattern, int numColumns, const Visit& visit) {
  Pattern result;
  std::vector<TransposedSlots> parts = slotsInTranspose(pattern, numColumns, result.starts);
  resizeLarge(result.columns, pattern.columns.size());
  forEachTask("RBiCG::transpose", static_cast<int>(parts.size()), [&](int task) {
    int* const next = parts[task].next.data();
    const int offset = parts[task].firstColumn;
    for (int i = parts[task].firstRow, last = parts[task].lastRow; i < last; ++i) {
      for (int e = pattern.starts[i], end = pattern.starts[i + 1]; e < end; ++e) {
        const int slot = next[pattern.columns[e] - offset]++;
        result.columns[slot] = i;
        visit(e, slot);
      }
    }
  });
  return result;
}

/// \brief The result's rows are sorted, and hold convert(value).
template <class T, class Convert>
auto transposed(const Rows<T>& rows, int numColumns, const Convert& convert) {
  Rows<decltype(convert(T()))> result;
  resizeLarge(result.values, rows.values.size());
  static_cast<Pattern&>(result) = transposedPattern(
      rows, numColumns, [&](int from, int to) { result.values[to] = convert(rows.values[from]); });
  return result;
}

template <class T>
Rows<T> transposed(const Rows<T>& rows, int numColumns) {
  return transposed(rows, numColumns, [](T value) { return value; });
}

template <class T>
void sortByColumn(std::vector<std::pair<int, T>>& entries) {
  const auto isBefore = [](const auto& a, const auto& b) { return a.first < b.first; };
  if (!std::is_sorted(entries.begin(), entries.end(), isBefore)) {
    std::sort(entries.begin(), entries.end(), isBefore);
  }
}

/// \brief As appendSorted(), with entries of the same column summed.
template <class T>
void appendSummed(std::vector<std::pair<int, T>>& entries, Rows<T>& rows) {
  sortByColumn(entries);
  for (std::size_t e = 0; e < entries.size(); ++e) {
    if (e > 0 && entries[e].first == entries[e - 1].first) {
      rows.values.back() += entries[e].second;
    } else {
      rows.add(entries[e].first, entries[e].second);
    }
  }
  rows.endRow();
  entries.clear();
}

/// \brief Appends the entries as one row, sorted by column, and clears them.
template <class T>
void appendSorted(std::vector<std::pair<int, T>>& entries, Rows<T>& rows) {
  sortByColumn(entries);
  for (const auto& [column, value] : entries) rows.add(column, value);
  rows.endRow();
  entries.clear();
}

/// \brief Appends row i of `from`.
template <class T>
void appendRow(const Rows<T>& from, int i, Rows<T>& to) {
  const int first = from.starts[i];
  const int last = from.starts[i + 1];
  to.columns.insert(to.columns.end(), from.columns.begin() + first, from.columns.begin() + last);
  to.values.insert(to.values.end(), from.values.begin() + first, from.values.begin() + last);
  to.endRow();
}

/// \brief The rows of all parts, which must be at least one.
template <class T>
Rows<T> joined(std::vector<Rows<T>> parts) {
  std::size_t numEntries = 0;
  for (const Rows<T>& part : parts) numEntries += part.columns.size();
  Rows<T> result = std::move(parts.front());
  reserveToFill(result.columns, numEntries);
  reserveToFill(result.values, numEntries);
  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    const int offset = result.starts.back();
    result.columns.insert(result.columns.end(), part->columns.begin(), part->columns.end());
    result.values.insert(result.values.end(), part->values.begin(), part->values.end());
    result.endRow();  // Checks the count.
    result.starts.pop_back();
    for (int i = 1; i <= part->numRows(); ++i) result.starts.push_back(offset + part->starts[i]);
    *part = {};
  }
  return result;
}

/// \brief Row i is rows[order[i]].
template <class T>
Rows<T> withRowsInOrder(const Rows<T>& rows, const std::vector<int>& order) {
  Rows<T> result;
  result.reserve(rows.columns.size());
  for (const int i : order) appendRow(rows, i, result);
  return result;
}

template <class SC>
SC rowTimes(const Rows<SC>& rows, int i, const std::vector<SC>& x) {
  SC sum = 0;
  for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
    sum += times(rows.values[e], x[rows.columns[e]]);
  }
  return sum;
}

template <class T>
std::vector<T> diagonalOf(const Rows<T>& rows) {
  std::vector<T> diagonal(rows.numRows());
  forEachRowRange("RBiCG::diagonal", rows.numRows(), [&](int first, int last) {
    for (int i = first; i < last; ++i) {
      for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
        if (rows.columns[e] == i) diagonal[i] += rows.values[e];
      }
    }
  });
  return diagonal;
}

/// \brief Row i is rows[rowOrder[i]] with column j renamed columnPosition[j], sorted.
SourceRows permuted(const SourceRows& rows, const std::vector<int>& rowOrder,
                    const std::vector<int>& columnPosition);

/// \brief What to reserve for united(). The patterns are as a rule nearly the same.
inline std::size_t likelyUnion(const Pattern& first, const Pattern& second) {
  return std::max(first.columns.size(), second.columns.size()) * 9 / 8;
}

/// \brief The union of two sorted patterns. Calls visit(a, b) for each of its entries, with the
/// entry's number in either pattern or kNoEntry.
template <class Visit>
Pattern united(const Pattern& first, const Pattern& second, const Visit& visit) {
  constexpr int kBeyond = std::numeric_limits<int>::max();
  Pattern result;
  reserveLarge(result.columns, likelyUnion(first, second));
  for (int i = 0; i < first.numRows(); ++i) {
    int a = first.starts[i];
    int b = second.starts[i];
    const int endOfA = first.starts[i + 1];
    const int endOfB = second.starts[i + 1];
    while (a < endOfA || b < endOfB) {
      const int columnA = a < endOfA ? first.columns[a] : kBeyond;
      const int columnB = b < endOfB ? second.columns[b] : kBeyond;
      result.columns.push_back(std::min(columnA, columnB));
      visit(columnA <= columnB ? a++ : kNoEntry, columnB <= columnA ? b++ : kNoEntry);
    }
    result.endRow();
  }
  return result;
}

/// \brief The union of a square, sorted pattern and its transpose.
Pattern symmetrized(const Pattern& pattern);

/// \brief From -1 to 1, and the same in every call.
template <class T>
std::vector<T> randomEntries(int size) {
  std::minstd_rand generator;
  std::vector<T> entries(size);
  for (T& entry : entries) entry = std::uniform_real_distribution<double>(-1, 1)(generator);
  return entries;
}

/// \brief Up to `count` indices below `size`, the same in every call. A stride could keep to one
/// face of a grid.
inline std::vector<int> sampleOf(int size, int count) {
  std::minstd_rand generator;
  std::vector<int> sample(std::min(size, count));
  for (int& index : sample) index = static_cast<int>(generator() % size);
  return sample;
}

std::vector<int> identityPermutation(int size);
/// \brief Where each of `size` indices stands in `order`, or kNoEntry.
std::vector<int> positionsIn(const std::vector<int>& order, int size);

}  // namespace RBiCG::Details

#endif  // RBICG_SPARSE_ROWS_HPP
