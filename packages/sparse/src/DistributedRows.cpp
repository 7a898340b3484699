#include "sparse/DistributedRows.hpp"

#include <algorithm>
#include <complex>
#include <numeric>

#include "RBiCG_Collective.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "kernels/HostThreads.hpp"

namespace RBiCG::Details {
namespace {

std::int64_t keyOf(const Unknown& unknown) {
  return std::int64_t{unknown.rank} << std::numeric_limits<int>::digits | unknown.index;
}

template <class T>
std::vector<DistributedEntry<T>> deliveredToRows(const Teuchos::RCP<const Comm>& comm,
                                                 const std::vector<DistributedEntry<T>>& entries) {
  return delivered(comm, entries, [](const DistributedEntry<T>& entry) { return entry.row.rank; });
}

template <class T>
Rows<T> sortedIntoRows(const std::vector<DistributedEntry<T>>& entries, int numRows,
                       ColumnNumbering& numbering) {
  Rows<T> rows;
  rows.starts.assign(numRows + 1, 0);
  for (const auto& entry : entries) ++rows.starts[entry.row.index + 1];
  std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
  rows.columns.resize(entries.size());
  rows.values.resize(entries.size());
  std::vector<int> next = rows.starts;
  for (const auto& entry : entries) {
    const int slot = next[entry.row.index]++;
    rows.columns[slot] = numbering.columnOf(entry.column);
    rows.values[slot] = entry.value;
  }
  return rows;
}

// Copies of the wanted rows, with their columns in `numbering`.
template <class T>
Rows<T> fetchedRows(const Teuchos::RCP<const Comm>& comm, const DistributedRows<T>& matrix,
                    const std::vector<Unknown>& wanted, ColumnNumbering& numbering) {
  if (comm->getSize() == 1) return {};
  struct Request {
    Unknown row, copy;
  };
  std::vector<Request> requests;
  requests.reserve(wanted.size());
  for (const Unknown& row : wanted)
    requests.push_back({row, {comm->getRank(), static_cast<int>(requests.size())}});
  std::vector<DistributedEntry<T>> entries;
  for (const auto& [row, copy] :
       delivered(comm, requests, [](const Request& request) { return request.row.rank; })) {
    for (int e = matrix.starts[row.index]; e < matrix.starts[row.index + 1]; ++e)
      entries.push_back({copy, matrix.unknownOf(matrix.columns[e], row.rank), matrix.values[e]});
  }
  return sortedIntoRows(deliveredToRows(comm, entries), static_cast<int>(wanted.size()), numbering);
}

// Adds up multiples of rows, as Gustavson proposed.
template <class T>
class RowSum {
 public:
  explicit RowSum(int numColumns) : sums_(numColumns), isUsed_(numColumns), used_(numColumns + 1) {}

  template <class Factor, class Value>
  void add(Factor factor, const Rows<Value>& rows, int i) {
    T* sums = sums_.data();
    int* isUsed = isUsed_.data();
    int* next = used_.data() + count_;
    const int* columns = rows.columns.data();
    const Value* values = rows.values.data();
    // Whether a column is new cannot be predicted, so nothing branches on it.
    for (int e = rows.starts[i], end = rows.starts[i + 1]; e < end; ++e) {
      const int j = columns[e];
      *next = j;
      next += 1 - std::exchange(isUsed[j], 1);
      sums[j] += factor * values[e];
    }
    count_ = static_cast<int>(next - used_.data());
  }

  void moveTo(Rows<T>& rows) {
    for (int k = 0; k < count_; ++k) {
      isUsed_[used_[k]] = 0;
      rows.add(used_[k], std::exchange(sums_[used_[k]], T(0)));
    }
    count_ = 0;
    rows.endRow();
  }

 private:
  std::vector<T> sums_;
  std::vector<int> isUsed_, used_;
  int count_ = 0;
};

// The places of all ranks' unknowns once each group of ranks has given them to its first.
class Regrouping {
 public:
  Regrouping(const Comm& comm, int count, int group)
      : starts_(startsOfRanks(comm, count)), group_(group) {
    const int rank = comm.getRank();
    const int end = std::min(rank + group, comm.getSize());
    count_ = rank % group == 0 ? static_cast<int>(starts_[end] - starts_[rank]) : 0;
  }

  int count() const { return count_; }
  Unknown operator()(const Unknown& unknown) const {
    const int first = unknown.rank - unknown.rank % group_;
    return {first, static_cast<int>(starts_[unknown.rank] - starts_[first]) + unknown.index};
  }

 private:
  std::vector<GlobalIndex> starts_;
  int group_;
  int count_ = 0;
};

}  // namespace

ColumnNumbering::ColumnNumbering(int ownRank, int numOwnColumns, std::vector<Unknown>& ghosts)
    : ownRank_(ownRank), numOwnColumns_(numOwnColumns), ghosts_(ghosts) {
  for (const Unknown& ghost : ghosts)
    places_.emplace(keyOf(ghost), static_cast<int>(places_.size()));
}

int ColumnNumbering::columnOf(const Unknown& unknown) {
  if (unknown.rank == ownRank_) return unknown.index;
  const auto [place, isNew] = places_.try_emplace(keyOf(unknown), static_cast<int>(ghosts_.size()));
  if (isNew) ghosts_.push_back(unknown);
  return numOwnColumns_ + place->second;
}

std::vector<GlobalIndex> startsOfRanks(const Comm& comm, int count) {
  std::vector<GlobalIndex> starts(comm.getSize() + 1, 0);
  const GlobalIndex own = count;
  Teuchos::gatherAll(comm, 1, &own, comm.getSize(), starts.data() + 1);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

Unknown unknownAt(const std::vector<GlobalIndex>& starts, GlobalIndex number) {
  const auto start = std::upper_bound(starts.begin(), starts.end(), number) - 1;
  return {static_cast<int>(start - starts.begin()), static_cast<int>(number - *start)};
}

template <class T>
DistributedRows<T> rowsFrom(const Teuchos::RCP<const Comm>& comm,
                            const std::vector<DistributedEntry<T>>& entries, int numRows,
                            int numOwnColumns) {
  DistributedRows<T> result;
  result.numOwnColumns = numOwnColumns;
  ColumnNumbering numbering(comm->getRank(), numOwnColumns, result.ghosts);
  static_cast<Rows<T>&>(result) =
      comm->getSize() == 1 ? sortedIntoRows(entries, numRows, numbering)
                           : sortedIntoRows(deliveredToRows(comm, entries), numRows, numbering);
  return result;
}

template <class T>
DistributedRows<T> transposeOf(const Teuchos::RCP<const Comm>& comm,
                               const DistributedRows<T>& matrix) {
  Rows<T> local = transposed(matrix, matrix.numColumns());
  if (comm->getSize() == 1) return {std::move(local), matrix.numRows(), {}};

  std::vector<DistributedEntry<T>> leaving;
  for (int j = matrix.numOwnColumns; j < matrix.numColumns(); ++j) {
    for (int e = local.starts[j]; e < local.starts[j + 1]; ++e)
      leaving.push_back(
          {matrix.unknownOf(j, 0), {comm->getRank(), local.columns[e]}, local.values[e]});
  }
  const DistributedRows<T> arrived =
      rowsFrom(comm, leaving, matrix.numOwnColumns, matrix.numRows());
  DistributedRows<T> result{{}, matrix.numRows(), arrived.ghosts};
  result.reserve(local.columns.size() + arrived.columns.size());
  for (int j = 0; j < matrix.numOwnColumns; ++j) {
    for (int e = arrived.starts[j]; e < arrived.starts[j + 1]; ++e)
      result.add(arrived.columns[e], arrived.values[e]);
    appendRow(local, j, result);
  }
  return result;
}

template <class Left, class Right>
DistributedRows<decltype(Left() * Right())> productOf(const Teuchos::RCP<const Comm>& comm,
                                                      const DistributedRows<Left>& left,
                                                      const DistributedRows<Right>& right) {
  using T = decltype(Left() * Right());
  DistributedRows<T> result{{}, right.numOwnColumns, right.ghosts};
  ColumnNumbering numbering(comm->getRank(), result.numOwnColumns, result.ghosts);
  const Rows<Right> fetched = fetchedRows(comm, right, left.ghosts, numbering);

  const auto multiply = [&](int first, int last) {
    // Address space that is never touched costs nothing, and growing would copy. The first part
    // will take the others in.
    constexpr std::size_t kRoom = 2;
    const double share = first == 0 ? 1 : static_cast<double>(last - first) / left.numRows();
    Rows<T> part;
    part.reserve(share * kRoom * (left.columns.size() + right.columns.size()));
    RowSum<T> sum(result.numColumns());
    for (int i = first; i < last; ++i) {
      for (int e = left.starts[i]; e < left.starts[i + 1]; ++e) {
        const int k = left.columns[e];
        if (k < left.numOwnColumns) {
          sum.add(left.values[e], right, k);
        } else {
          sum.add(left.values[e], fetched, k - left.numOwnColumns);
        }
      }
      sum.moveTo(part);
    }
    return part;
  };
  failTogether(*comm, [&] {
    static_cast<Rows<T>&>(result) =
        joined(resultsOfRowRanges("RBiCG::sparseProduct", left.numRows(), multiply));
  });
  return result;
}

DistributedRows<double> regrouped(const Teuchos::RCP<const Comm>& comm,
                                  DistributedRows<double> matrix, int rowGroup, int columnGroup) {
  if (rowGroup == 1 && columnGroup == 1) return matrix;
  const Regrouping rows(*comm, matrix.numRows(), rowGroup);
  const Regrouping columns(*comm, matrix.numOwnColumns, columnGroup);
  if (!onAnyRank(*comm,
                 rows.count() != matrix.numRows() || columns.count() != matrix.numOwnColumns))
    return matrix;
  const int rank = comm->getRank();
  std::vector<DistributedEntry<double>> entries;
  for (int i = 0; i < matrix.numRows(); ++i) {
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) {
      entries.push_back(
          {rows({rank, i}), columns(matrix.unknownOf(matrix.columns[e], rank)), matrix.values[e]});
    }
  }
  return rowsFrom(comm, entries, rows.count(), columns.count());
}

#define RBICG_INSTANTIATE(T)                                                               \
  template DistributedRows<T> rowsFrom(const Teuchos::RCP<const Comm>&,                    \
                                       const std::vector<DistributedEntry<T>>&, int, int); \
  template DistributedRows<T> transposeOf(const Teuchos::RCP<const Comm>&,                 \
                                          const DistributedRows<T>&);                      \
  template DistributedRows<T> productOf(                                                   \
      const Teuchos::RCP<const Comm>&, const DistributedRows<T>&, const DistributedRows<double>&);
RBICG_INSTANTIATE(double)
RBICG_INSTANTIATE(std::complex<double>)
#undef RBICG_INSTANTIATE
template DistributedRows<std::complex<double>> productOf(
    const Teuchos::RCP<const Comm>&, const DistributedRows<double>&,
    const DistributedRows<std::complex<double>>&);

}  // namespace RBiCG::Details
