/// \file
/// \brief Sparsity patterns whose entries point at values that are stored elsewhere.
#ifndef RBICG_SPARSE_ROWS_HPP
#define RBICG_SPARSE_ROWS_HPP

#include <array>
#include <vector>

namespace RBiCG::Details {

inline constexpr int kNoEntry = -1;

/// \brief Compressed rows. Rearranging them moves no values, so one set serves many matrices.
struct SparseRows {
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<int> sources;  ///< Where each entry's value is.

  int numRows() const { return static_cast<int>(starts.size()) - 1; }
  void add(int column, int source) {
    columns.push_back(column);
    sources.push_back(source);
  }
  /// \throws std::length_error beyond 2^31 - 1 entries.
  void endRow();
};

/// \brief The union of two patterns. A pair is a primary and a dual coefficient.
struct PairedRows {
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<std::array<int, 2>> sources;  ///< kNoEntry where a pattern has none.
};

/// \brief The result's rows are sorted.
SparseRows transposed(const SparseRows& rows, int numColumns);

/// \brief Row i is rows[rowOrder[i]] with column j renamed columnPosition[j], sorted.
SparseRows permuted(const SparseRows& rows, const std::vector<int>& rowOrder,
                    const std::vector<int>& columnPosition);

/// \brief Both patterns must be sorted.
PairedRows paired(const SparseRows& primary, const SparseRows& dual);

std::vector<int> identityPermutation(int size);
std::vector<int> inversePermutation(const std::vector<int>& permutation);

}  // namespace RBiCG::Details

#endif  // RBICG_SPARSE_ROWS_HPP
