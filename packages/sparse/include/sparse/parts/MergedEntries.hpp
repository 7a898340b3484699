/// \file
/// \brief The graph of entries that come in any order, some of them more than once.
#ifndef RBICG_MERGED_ENTRIES_HPP
#define RBICG_MERGED_ENTRIES_HPP

#include <Tpetra_CrsGraph.hpp>
#include <cstdint>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "RBiCG_Types.hpp"
#include "kernels/HugePages.hpp"

namespace RBiCG::Details {

/// \brief Remembers where each entry went, so that new values need no sorting.
class MergedEntries {
 public:
  using DomainAndRange = std::pair<Teuchos::RCP<const Map>, Teuchos::RCP<const Map>>;

  MergedEntries() = default;

  /// \brief Collective.
  /// \param map The row map, and by default the domain and range map.
  /// \param columnMap The local indices of the columns.
  /// \param count Of the rank's entries.
  /// \param forEachEntry Calls its argument with each entry's local row, local column and number.
  template <class ForEachEntry>
  MergedEntries(const Teuchos::RCP<const Map>& map, const Teuchos::RCP<const Map>& columnMap,
                std::size_t count, const ForEachEntry& forEachEntry,
                const DomainAndRange& others = {}) {
    if (count > std::numeric_limits<Number>::max())
      throw std::length_error("RBiCG: a matrix has too many entries for one rank.");
    std::vector<Number> ends(localSize(*map) + 1);
    forEachEntry([&](int row, int /*column*/, std::size_t /*entry*/) { ++ends[row + 1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<Entry> byRows;
    resizeLarge(byRows, count);
    forEachEntry([&](int row, int column, std::size_t entry) {
      byRows[ends[row]++] = {column, static_cast<Number>(entry)};
    });
    merge(map, columnMap, others.first.is_null() ? DomainAndRange(map, map) : others, ends, byRows);
  }

  /// \brief Sums values into a matrix that is null, or is one of this graph. Entry e has
  /// values[step * e]. Collective if the matrix is null.
  void setValues(Teuchos::RCP<CrsMatrix<double>>& matrix, const double* values,
                 std::size_t step = 1) const;

 private:
  using Number = std::uint32_t;
  using Entry = std::pair<int, Number>;  // Its column, and its number.

  void merge(const Teuchos::RCP<const Map>& map, const Teuchos::RCP<const Map>& columnMap,
             const DomainAndRange& others, const std::vector<Number>& ends,
             std::vector<Entry>& byRows);

  Teuchos::RCP<const Tpetra::CrsGraph<>> graph_;
  std::vector<Number> slots_;  // Of each given entry, among the stored ones.
  bool areInOrder_ = false;    // Each is its own slot.
};

}  // namespace RBiCG::Details

#endif  // RBICG_MERGED_ENTRIES_HPP
