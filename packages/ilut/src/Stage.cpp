#include "Stage.hpp"

#include <cmath>

namespace RBiCG::Details {
namespace {

template <class SC>
class StageAssembler {
 public:
  StageAssembler(int rank, const Remainder<SC>& remainder, const std::vector<int>& order)
      : rank_(rank),
        remainder_(remainder),
        order_(order),
        positionOfRow_(positionsIn(order, remainder.block.numRows())) {
    for (const int row : order) stage_.unknowns.push_back(remainder.unknowns[row]);
    positionOfUnknown_ = positionsIn(stage_.unknowns, remainder.numLocal);
  }

  Stage<SC> assemble(const std::vector<Entry<SC>>& foreignRows) {
    if (stage_.numFree() < remainder_.block.numRows()) sortOutBlock();
    for (const Entry<SC>& entry : remainder_.couplings) {
      if (isFree(entry.row)) sortOut(entry);  // The others went to their columns' owners.
    }
    for (const Entry<SC>& entry : foreignRows) sortOut(entry);
    std::vector<Unknown>& border = stage_.border;
    std::sort(border.begin(), border.end());
    border.erase(std::unique(border.begin(), border.end()), border.end());

    std::sort(crossing_.begin(), crossing_.end(), [&](const auto& a, const auto& b) {
      return numberOf(a.row, 0) < numberOf(b.row, 0);
    });
    stage_.matrix.reserve(remainder_.block.columns.size() + crossing_.size() + 3 * border.size());
    for (const int row : order_) addFreeRow(row);
    for (std::size_t b = 0; b < border.size(); ++b) addBorderRow();
    for (std::size_t b = 0; b < border.size(); ++b) {
      stage_.matrix.add(stage_.matrix.numRows(), SC(1));
      stage_.matrix.endRow();
    }
    return std::move(stage_);
  }

 private:
  bool isFree(const Unknown& unknown) const {
    return unknown.rank == rank_ && positionOfUnknown_[unknown.index] != kNoEntry;
  }

  int numberOf(const Unknown& unknown, std::size_t borderShift) const {
    if (isFree(unknown)) return positionOfUnknown_[unknown.index];
    const auto& border = stage_.border;
    const auto slot = std::lower_bound(border.begin(), border.end(), unknown) - border.begin();
    return stage_.numFree() + static_cast<int>(borderShift + slot);
  }

  void sortOutBlock() {
    const Rows<SC>& block = remainder_.block;
    for (int i = 0; i < block.numRows(); ++i) {
      for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
        const int j = block.columns[e];
        if (positionOfRow_[i] != kNoEntry && positionOfRow_[j] != kNoEntry) continue;
        sortOut(
            {{rank_, remainder_.unknowns[i]}, {rank_, remainder_.unknowns[j]}, block.values[e]});
      }
    }
  }

  // For an entry with at least one end that waits.
  void sortOut(const Entry<SC>& entry) {
    if (!isFree(entry.row) && !isFree(entry.column)) return stage_.passedOn.push_back(entry);
    crossing_.push_back(entry);
    stage_.border.push_back(isFree(entry.row) ? entry.column : entry.row);
  }

  void takeCrossingEntries() {
    for (; next_ < crossing_.size() && numberOf(crossing_[next_].row, 0) == stage_.matrix.numRows();
         ++next_) {
      const Entry<SC>& entry = crossing_[next_];
      row_.emplace_back(numberOf(entry.column, stage_.border.size()), entry.value);
    }
  }

  void addFreeRow(int row) {
    const Rows<SC>& block = remainder_.block;
    for (int e = block.starts[row]; e < block.starts[row + 1]; ++e) {
      const int position = positionOfRow_[block.columns[e]];
      if (position != kNoEntry) row_.emplace_back(position, block.values[e]);
    }
    takeCrossingEntries();
    appendSorted(row_, stage_.matrix);
  }

  void addBorderRow() {
    takeCrossingEntries();
    double magnitude = 0;
    for (const auto& entry : row_) magnitude += std::abs(entry.second);
    const int row = stage_.matrix.numRows();
    // With the zero below, this brings the row's mean magnitude near that of a whole row.
    constexpr double kDiagonalWeight = 4;
    row_.emplace_back(row, magnitude > 0 ? kDiagonalWeight * magnitude : 1);
    // Ifpack2 never drops a given entry, so the complement keeps its diagonal.
    row_.emplace_back(row + static_cast<int>(stage_.border.size()), 0);
    appendSorted(row_, stage_.matrix);
  }

  int rank_;
  const Remainder<SC>& remainder_;
  const std::vector<int>& order_;
  std::vector<int> positionOfRow_, positionOfUnknown_;
  std::vector<Entry<SC>> crossing_;  // Between a free and a waiting unknown.
  std::size_t next_ = 0;
  std::vector<std::pair<int, SC>> row_;
  Stage<SC> stage_;
};

}  // namespace

template <class SC>
Stage<SC> assembleStage(int rank, const Remainder<SC>& remainder,
                        const std::vector<Entry<SC>>& foreignRows, const std::vector<int>& order) {
  return StageAssembler<SC>(rank, remainder, order).assemble(foreignRows);
}

#define RBICG_INSTANTIATE(SC)                                                                \
  template Stage<SC> assembleStage(int, const Remainder<SC>&, const std::vector<Entry<SC>>&, \
                                   const std::vector<int>&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
