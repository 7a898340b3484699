/// \file
/// \brief Sparse matrices of any shape across the ranks, with their transposes and products.
#ifndef RBICG_DISTRIBUTED_ROWS_HPP
#define RBICG_DISTRIBUTED_ROWS_HPP

#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "sparse/Halo.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief A rank's rows. Its own unknowns are the first columns, and the ghosts follow.
///
/// A row has no duplicates, but need not be sorted.
template <class T>
struct DistributedRows : Rows<T> {
  int numOwnColumns = 0;
  std::vector<Unknown> ghosts;

  int numColumns() const { return numOwnColumns + static_cast<int>(ghosts.size()); }
  Unknown unknownOf(int column, int ownRank) const {
    return column < numOwnColumns ? Unknown{ownRank, column} : ghosts[column - numOwnColumns];
  }
};

template <class T>
struct DistributedEntry {
  Unknown row, column;
  T value;
};

/// \brief Numbers the unknowns as a matrix's columns, and adds the ghosts that it lacks.
class ColumnNumbering {
 public:
  /// \param ghosts Must outlive this object.
  ColumnNumbering(int ownRank, int numOwnColumns, std::vector<Unknown>& ghosts);
  int columnOf(const Unknown& unknown);

 private:
  int ownRank_, numOwnColumns_;
  std::vector<Unknown>& ghosts_;
  std::unordered_map<std::int64_t, int> places_;
};

/// \brief Where each rank's unknowns start when they are numbered rank after rank. The total
/// comes last. Collective.
std::vector<GlobalIndex> startsOfRanks(const Comm& comm, int count);

/// \brief The unknown with this number, among those `starts`.
Unknown unknownAt(const std::vector<GlobalIndex>& starts, GlobalIndex number);

/// \brief Takes each entry to the owner of its row. Collective, like all that follow.
template <class T>
DistributedRows<T> rowsFrom(const Teuchos::RCP<const Comm>& comm,
                            const std::vector<DistributedEntry<T>>& entries, int numRows,
                            int numOwnColumns);

/// \brief Not conjugated. The own columns of each row are sorted.
template <class T>
DistributedRows<T> transposeOf(const Teuchos::RCP<const Comm>& comm,
                               const DistributedRows<T>& matrix);

/// \brief The ghosts of `left` must be rows of `right`. One of them is real, or both are.
template <class Left, class Right>
DistributedRows<decltype(Left() * Right())> productOf(const Teuchos::RCP<const Comm>& comm,
                                                      const DistributedRows<Left>& left,
                                                      const DistributedRows<Right>& right);

/// \brief The same matrix, with the unknowns of consecutive ranks moved to the first of them.
/// \param rowGroup,columnGroup How many ranks that are.
DistributedRows<double> regrouped(const Teuchos::RCP<const Comm>& comm,
                                  DistributedRows<double> matrix, int rowGroup, int columnGroup);

/// \brief Renumbers the ghosts of `matrix` so that its list starts with `first`. Local.
template <class T>
void startGhostsWith(const std::vector<Unknown>& first, int ownRank, DistributedRows<T>& matrix) {
  if (matrix.ghosts == first) return;
  const std::vector<Unknown> before = std::exchange(matrix.ghosts, first);
  ColumnNumbering numbering(ownRank, matrix.numOwnColumns, matrix.ghosts);
  for (int& column : matrix.columns) {
    if (column >= matrix.numOwnColumns)
      column = numbering.columnOf(before[column - matrix.numOwnColumns]);
  }
}

}  // namespace RBiCG::Details

#endif  // RBICG_DISTRIBUTED_ROWS_HPP
