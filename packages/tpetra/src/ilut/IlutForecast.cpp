#include "ilut/IlutForecast.hpp"

#include <algorithm>
#include <array>

#include "RBiCG_SplitIlut.hpp"
#include "ilut/Factorization.hpp"
#include "ilut/IlutWork.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/Reductions.hpp"
#include "sparse/OwnRows.hpp"

namespace RBiCG::Details {
namespace {

template <class SC>
bool isNearlyDominant(const CrsMatrix<SC>& matrix) {
  // By which the other entries may outweigh the diagonal, in the mean over the rows.
  constexpr double kBearableExcess = 0.1;
  const auto local = matrix.getLocalMatrixHost();
  const Map& rows = *matrix.getRowMap();
  double excess = 0;
  for (int i = 0; i < localSize(rows); ++i) {
    const int own = matrix.getColMap()->getLocalElement(rows.getGlobalElement(i));
    std::array<double, 2> sums{};
    for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
      sums[local.graph.entries(e) == own ? 0 : 1] += std::abs(SC(local.values(e)));
    }
    excess += std::max(sums[1] / sums[0] - 1, 0.0) - kBearableExcess;
  }
  return overRanks(*matrix.getComm(), Teuchos::REDUCE_SUM, excess) <= 0;
}

// The rows and columns of the unknowns that are nearest to the middle one.
template <class SC>
Rows<SC> patchOf(const Rows<SC>& rows, std::size_t size) {
  std::vector<int> members{rows.numRows() / 2};
  std::vector<int> position(rows.numRows(), kNoEntry);
  position[members[0]] = 0;
  Rows<SC> patch;
  std::vector<std::pair<int, SC>> row;
  for (std::size_t head = 0; head < members.size(); ++head) {
    for (int e = rows.starts[members[head]]; e < rows.starts[members[head] + 1]; ++e) {
      const int j = rows.columns[e];
      if (j >= rows.numRows()) continue;
      if (position[j] == kNoEntry && members.size() < size) {
        position[j] = static_cast<int>(members.size());
        members.push_back(j);
      }
      if (position[j] != kNoEntry) row.emplace_back(position[j], rows.values[e]);
    }
    appendSorted(row, patch);
  }
  return patch;
}

}  // namespace

template <class SC>
IlutForecast forecastIlut(const CrsMatrix<SC>& matrix, const IlutOptions& options) {
  // Large enough for the fill to build up, and small beside a whole factorization.
  constexpr int kRowsForEachOfPatch = 16, kLargestPatch = 20000;
  // Errors grow exponentially with the distance, so those that show on a patch are large on the
  // whole.
  constexpr double kLargestSoundError = 1;
  // Over that of a patch, much of which is near its boundary.
  constexpr double kFillOfWhole = 1.4;
  const double rowLength = static_cast<double>(matrix.getGlobalNumEntries()) /
                           std::max<double>(matrix.getGlobalNumRows(), 1);
  const PreconditionerCosts usual = usualIlutCosts(rowLength, sizeof(SC));
  if (isNearlyDominant(matrix)) return {usual, IlutOutlook::Sound};

  const Comm& comm = *matrix.getComm();
  const OwnRows<SC> rows(*withRowsOnDomain(matrix, "ILUT"), "ILUT");
  double apply = usual.apply;
  bool isDoubtful = false;
  failTogether(comm, [&] {
    const int size = std::min(rows.numRows() / kRowsForEachOfPatch, kLargestPatch);
    if (size == 0) return;
    SplitIlut<SC> ilut(options);
    try {
      ilut.compute(*serialMatrix(patchOf<SC>(rows, size)));
      apply = std::max(apply, kFillOfWhole * ilut.costs().apply);
      isDoubtful = ilut.factorError() > kLargestSoundError;
    } catch (const PivotError&) {
      isDoubtful = true;
    }
  });
  return {ilutCostsWith(overRanks(comm, Teuchos::REDUCE_MAX, apply)),
          onAnyRank(comm, isDoubtful) ? IlutOutlook::Doubtful : IlutOutlook::Uncertain};
}

#define RBICG_INSTANTIATE(SC) \
  template IlutForecast forecastIlut(const CrsMatrix<SC>&, const IlutOptions&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
