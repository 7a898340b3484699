/// \file
/// \brief Compressed rows, and the ways in which the factorization rearranges them.
#ifndef RBICG_SPARSE_ROWS_HPP
#define RBICG_SPARSE_ROWS_HPP

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "kernels/HugePages.hpp"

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

/// \brief The result's rows are sorted. Calls visit(from, to) with each entry's old and new number.
template <class Visit>
Pattern transposedPattern(const Pattern& pattern, int numColumns, const Visit& visit) {
  Pattern result{std::vector<int>(numColumns + 1, 0), {}};
  for (const int column : pattern.columns) ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  resizeLarge(result.columns, pattern.columns.size());
  std::vector<int> next = result.starts;
  for (int i = 0; i < pattern.numRows(); ++i) {
    for (int e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      const int slot = next[pattern.columns[e]]++;
      result.columns[slot] = i;
      visit(e, slot);
    }
  }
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

/// \brief Appends the entries as one row, sorted by column, and clears them.
template <class T>
void appendSorted(std::vector<std::pair<int, T>>& entries, Rows<T>& rows) {
  std::sort(entries.begin(), entries.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  for (const auto& [column, value] : entries) rows.add(column, value);
  rows.endRow();
  entries.clear();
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

std::vector<int> identityPermutation(int size);
/// \brief Where each of `size` indices stands in `order`, or kNoEntry.
std::vector<int> positionsIn(const std::vector<int>& order, int size);

}  // namespace RBiCG::Details

#endif  // RBICG_SPARSE_ROWS_HPP
