#include "Remainder.hpp"

#include <cmath>

namespace RBiCG::Details {
namespace {

// Compares the ranks' bits from the lowest up. A chain of p ranks then takes log p stages, where
// their natural order could take p.
bool goesBefore(int rank, int other) {
  const int differing = rank ^ other;
  return (rank & differing & -differing) != 0;
}

// Of two neighbours, the later one waits. Constraints are last. Before them come hubs, each of
// which would make all its neighbours wait, and fill their rows with its own.
// For each local unknown, and then for the column of each coupling.
template <class SC>
std::vector<char> latenessAround(const Teuchos::RCP<const Comm>& comm,
                                 const Remainder<SC>& remainder, const Balance& balance) {
  // Times the root of the size, as in minimum degree. No row of a mesh comes near it.
  constexpr double kCouplingsOfHub = 10;
  std::vector<int> numCouplings(remainder.numLocal);
  for (const Entry<SC>& entry : remainder.couplings) ++numCouplings[entry.row.index];
  const double most = kCouplingsOfHub * std::sqrt(remainder.numLocal + remainder.couplings.size());
  std::vector<char> result = balance.isConstraint;
  result.resize(remainder.numLocal);
  for (int i = 0; i < remainder.numLocal; ++i)
    result[i] = static_cast<char>(2 * result[i] + (numCouplings[i] > most ? 1 : 0));
  if (!onAnyRank(*comm, result != std::vector<char>(result.size())))
    return std::vector<char>(result.size() + remainder.couplings.size());
  std::vector<Unknown> columns;
  for (const Entry<SC>& entry : remainder.couplings) columns.push_back(entry.column);
  Halo(comm, columns).appendCopies(result);
  return result;
}

template <class SC>
void holdBackLateOnes(const Remainder<SC>& remainder, const std::vector<char>& lateness,
                      std::vector<char>& mustWait) {
  const auto holdBack = [&](int row, int neighbour) {
    if (mustWait[neighbour] != 0 &&
        lateness[remainder.unknowns[row]] > lateness[remainder.unknowns[neighbour]]) {
      mustWait[row] = 1;
    }
  };
  const Rows<SC>& block = remainder.block;
  for (int i = 0; i < block.numRows(); ++i) {
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      holdBack(i, block.columns[e]);
      holdBack(block.columns[e], i);
    }
  }
}

}  // namespace

template <class SC>
Cut<SC> cutAlongRanks(const Teuchos::RCP<const Comm>& comm, const Remainder<SC>& remainder,
                      const Balance& balance) {
  const std::vector<char> lateness = latenessAround(comm, remainder, balance);
  const std::vector<int> rowOf = positionsIn(remainder.unknowns, remainder.numLocal);
  Cut<SC> cut{std::vector<char>(remainder.unknowns.size(), 0), {}};
  std::vector<Unknown> outranked;
  for (std::size_t e = 0; e < remainder.couplings.size(); ++e) {
    const Entry<SC>& entry = remainder.couplings[e];
    const int lag = lateness[entry.row.index] - lateness[remainder.numLocal + e];
    if (lag != 0 ? lag < 0 : goesBefore(entry.row.rank, entry.column.rank)) {
      outranked.push_back(entry.column);
    } else {
      cut.mustWait[rowOf[entry.row.index]] = 1;
    }
  }
  for (const int unknown : Halo(comm, outranked).targets) cut.mustWait[rowOf[unknown]] = 1;
  if (balance.hasConstraints) holdBackLateOnes(remainder, lateness, cut.mustWait);

  // Only the owner of a column knows whether it waits, too.
  std::vector<Entry<SC>> handedOver;
  for (const Entry<SC>& entry : remainder.couplings) {
    if (cut.mustWait[rowOf[entry.row.index]] != 0) handedOver.push_back(entry);
  }
  cut.foreignRows =
      delivered(comm, handedOver, [](const Entry<SC>& entry) { return entry.column.rank; });
  return cut;
}

template <class SC>
Remainder<SC> gatherRemainder(const Teuchos::RCP<const Comm>& comm,
                              const std::vector<Entry<SC>>& entries,
                              const std::vector<int>& unknowns, int numLocal) {
  const auto arrived =
      delivered(comm, entries, [](const Entry<SC>& entry) { return entry.row.rank; });
  const std::vector<int> rowOf = positionsIn(unknowns, numLocal);
  std::vector<std::vector<int>> byRow(unknowns.size());
  for (std::size_t e = 0; e < arrived.size(); ++e) {
    byRow[rowOf[arrived[e].row.index]].push_back(static_cast<int>(e));
  }

  Remainder<SC> result{numLocal, unknowns, {}, {}};
  std::vector<std::pair<int, SC>> row;
  for (std::vector<int>& terms : byRow) {
    std::sort(terms.begin(), terms.end(), [&](int a, int b) {
      return std::pair(arrived[a].column, a) < std::pair(arrived[b].column, b);
    });
    for (std::size_t t = 0; t < terms.size();) {
      Entry<SC> sum = arrived[terms[t]];
      while (++t < terms.size() && arrived[terms[t]].column == sum.column) {
        sum.value += arrived[terms[t]].value;
      }
      if (sum.column.rank == sum.row.rank) {
        row.emplace_back(rowOf[sum.column.index], sum.value);
      } else {
        result.couplings.push_back(sum);
      }
    }
    appendSorted(row, result.block);
  }
  return result;
}

#define RBICG_INSTANTIATE(SC)                                                                    \
  template Cut<SC> cutAlongRanks(const Teuchos::RCP<const Comm>&, const Remainder<SC>&,          \
                                 const Balance&);                                                \
  template Remainder<SC> gatherRemainder(const Teuchos::RCP<const Comm>&,                        \
                                         const std::vector<Entry<SC>>&, const std::vector<int>&, \
                                         int);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
