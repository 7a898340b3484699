#include "IlutPair.hpp"

#include <algorithm>
#include <stdexcept>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/KernelChoice.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {

template <class SC>
void IlutPair<SC>::setFactors(const Teuchos::RCP<const Map>& map, ScaledFactors<SC> factors) {
  const bool isSameMap = hasFactors() && map_->isSameAs(*map);
  if (onAnyRank(*map->getComm(), !isSameMap || factors.rowOrder != factors_.rowOrder ||
                                     factors.columnOrder != factors_.columnOrder)) {
    matrix_.reset();
  }
  map_ = map;
  factors_ = std::move(factors);
  cost_ = 0;
  sweepCost_ = costOfSweeps(factors_.lower.bytes() + factors_.upper.bytes());
}

template <class SC>
const Teuchos::RCP<const Map>& IlutPair<SC>::map() const {
  if (!hasFactors()) throw std::logic_error("RBiCG::SplitIlut: call compute() first.");
  return map_;
}

template <class SC>
void IlutPair<SC>::setMatrix(const CrsMatrix<SC>& matrix) {
  if (onAnyRank(*map_->getComm(), !matrix_ || !matrix_->hasPatternOf(matrix))) {
    matrix_.reset();
    matrix_ = std::make_unique<ScaledMatrix<SC>>(matrix, factors_);
  }
  matrix_->copyValues(matrix, factors_);
  product_.emplace(matrix, productStorage_);
  if (cost_ > 0) return;
  cost_ = costOfSweeps(factors_.lower.bytes() + factors_.upper.bytes() + matrix_->rows().bytes());
}

template <class SC>
double IlutPair<SC>::costOfSweeps(std::size_t localBytes) const {
  const auto own = static_cast<double>(localBytes);
  double all = 0;
  Teuchos::reduceAll(*map_->getComm(), Teuchos::REDUCE_SUM, 1, &own, &all);
  constexpr int kVectorsInSweeps = 10;
  return kVectorsInSweeps + costOfCopiesToHost() +
         all / sizeof(SC) / std::max<double>(map_->getGlobalNumElements(), 1);
}

template <class SC>
void IlutPair<SC>::apply(const Arguments& arguments) {
  forEachBatch(arguments, [&](const Batch& batch) {
    sweep(Sweep::Backward, batch);
    for (const auto& lanes : batch) matrix_->exchange(lanes, factors_);
    sweep(Sweep::MultiplyForward, batch);
  });
}

template <class SC>
void IlutPair<SC>::precondition(const Arguments& arguments) {
  forEachBatch(arguments, [&](const Batch& batch) { sweep(Sweep::GatherForward, batch); });
}

template <class SC>
void IlutPair<SC>::recover(const Arguments& arguments) {
  forEachBatch(arguments, [&](const Batch& batch) { sweep(Sweep::BackwardScatter, batch); });
}

template <class SC>
template <class Work>
void IlutPair<SC>::forEachBatch(const Arguments& arguments, const Work& work) {
  if (arguments[0].in == nullptr && arguments[1].in == nullptr) return;
  forEachLaneSet<SC>(arguments, localSize(*map()), "RBiCG::SplitIlut",
                     [&](const LaneVectors<SC>& lanes) {
                       Batch batch{{lanes}};
                       // Without slabs, the two sides are the only independent work there is for
                       // threads. Between stages, all ranks must send the same lanes.
                       if (lanes.width == 2 && factors_.slabStarts.size() == 2 &&
                           factors_.laterStages.empty() && numTasksFor(factors_.size()) > 1) {
                         batch.resize(2);
                         for (const int side : {0, 1})
                           batch[side] = {{{1, side}, {lanes.in[side]}, {lanes.out[side]}}};
                       }
                       attachWorkspace(batch);
                       work(batch);
                     });
}

template <class SC>
void IlutPair<SC>::attachWorkspace(Batch& batch) {
  // The borders' slots are done with before the matrix's further columns take their place.
  const std::size_t rows =
      std::max(matrix_ ? matrix_->numColumns() : 0, factors_.lower.numRows()) / 8 * 8 + 8;
  const std::size_t each = rows * batch.front().width;
  const std::size_t bytes = (2 * each * batch.size() + rows) * sizeof(SC);
  if (workspace_.size() < bytes) {
    workspace_ = {};
    workspace_ = decltype(workspace_)(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "RBiCG::sweeps"), bytes);
    adviseHugePages(workspace_.data(), bytes);
  }
  SC* discarded = reinterpret_cast<SC*>(workspace_.data());
  SC* next = discarded + rows;
  for (auto& lanes : batch) {
    lanes.backward = next;
    lanes.forward = next + each;
    next += 2 * each;
    std::replace(lanes.out.begin(), lanes.out.end(), static_cast<SC*>(nullptr), discarded);
  }
}

template <class SC>
void IlutPair<SC>::sweepRange(Sweep kind, const Lanes<SC>& lanes, int first, int last) const {
  static const PairedMatrix<SC> kNoMatrix;
  sweepRows(kind, factors_, matrix_ ? matrix_->rows() : kNoMatrix, lanes, first, last);
}

template <class SC>
void IlutPair<SC>::sweep(Sweep kind, const Batch& batch) const {
  const std::vector<int>& starts = factors_.slabStarts;
  const int slabs = static_cast<int>(starts.size()) - 1;
  const bool isBackward = kind == Sweep::Backward || kind == Sweep::BackwardScatter;
  if (isBackward) {
    for (const auto& lanes : batch) {
      sweepLaterStagesBackward(kind, lanes);
      sweepRange(kind, lanes, starts.back(), factors_.firstLateRow());
    }
  }
  forEachTask("RBiCG::sweep", slabs * static_cast<int>(batch.size()), [&](int task) {
    sweepRange(kind, batch[task / slabs], starts[task % slabs], starts[task % slabs + 1]);
  });
  if (isBackward) return;
  for (const auto& lanes : batch) {
    sweepRange(kind, lanes, starts.back(), factors_.firstLateRow());
    sweepLaterStagesForward(kind, lanes);
  }
}

template <class SC>
void IlutPair<SC>::sweepLaterStagesForward(Sweep kind, const Lanes<SC>& lanes) const {
  const auto at = [&](std::size_t row) { return lanes.forward + row * lanes.width; };
  std::fill(at(factors_.firstLateRow()), at(factors_.size()), SC(0));
  for (const LaterStage& stage : factors_.laterStages) {
    const Halo& halo = stage.halo;
    sweepRange(Sweep::BorderSums, lanes, stage.firstSlot, stage.firstSlot + halo.numSlots());
    halo.send(
        lanes.width, [&](int slot, int lane) { return at(stage.firstSlot + slot)[lane]; },
        [&](int arrival, int lane, SC sum) { at(halo.targets[arrival])[lane] += sum; });
    sweepRange(kind, lanes, stage.firstRow, stage.lastRow);
  }
}

template <class SC>
void IlutPair<SC>::sweepLaterStagesBackward(Sweep kind, const Lanes<SC>& lanes) const {
  for (auto stage = factors_.laterStages.rbegin(); stage != factors_.laterStages.rend(); ++stage) {
    sweepRange(kind, lanes, stage->firstRow, stage->lastRow);
    stage->fillSlots(lanes.backward, lanes.width);
  }
}

template <class SC>
void IlutPair<SC>::unrecover(Belos::SystemSide side, const MultiVector<SC>& in,
                             MultiVector<SC>& out) const {
  const bool isPrimary = side == Belos::PrimarySide;
  const HostColumns<const SC> from(in);
  const HostColumns<SC> to(out);
  const PairedMatrix<SC>& upper = factors_.upper;
  const int late = factors_.firstLateRow();
  std::vector<SC> x(upper.numRows());
  for (int c = 0; c < from.count(); ++c) {
    for (int i = 0; i < factors_.size(); ++i) {
      x[i] = isPrimary ? from[c][factors_.columnOrder[i]] / factors_.columnScale[i]
                       : from[c][factors_.rowOrder[i]] / conjugated(factors_.rowScale[i]);
    }
    for (const LaterStage& stage : factors_.laterStages) stage.fillSlots(x.data(), 1);
    for (int i = 0; i < factors_.size(); ++i) {
      SC sum = x[i];
      for (std::size_t e = upper.starts[i], end = upper.starts[i + 1]; e < end; ++e) {
        const std::size_t at = 2 * e + side;
        sum += (factors_.isSingle ? SC(upper.singleValues[at]) : upper.values[at]) *
               x[upper.columns[e]];
      }
      to[c][i < late ? i : factors_.latePlaces[i - late]] = sum;
    }
  }
}

RBICG_INSTANTIATE_CLASS(IlutPair)

}  // namespace RBiCG::Details
