/// \file
/// \brief Joins the factors of a rank's stages into one pair of triangles.
#ifndef RBICG_JOINED_FACTORS_HPP
#define RBICG_JOINED_FACTORS_HPP

#include <utility>
#include <vector>

#include "Stage.hpp"
#include "sparse/sweeps/PlainFactors.hpp"

namespace RBiCG::Details {

/// \brief Numbers the rank's own rows stage after stage, and then the slots of all borders.
template <class SC>
class JoinedFactors {
 public:
  explicit JoinedFactors(int numLocal) : numLocal_(numLocal) {}

  /// \param factors Of stage.matrix.
  void append(const Stage<SC>& stage, PlainFactors<SC> factors) {
    const int first = static_cast<int>(unknowns_.size());
    const int numFree = stage.numFree();
    const int slotShift = numLocal_ + slotRows_.numRows() - stage.firstBorderColumn();
    if (first > 0 || !stage.border.empty()) {
      for (int& j : factors.lower.columns) j += first;
      for (int& j : factors.upper.columns) j += j < numFree ? first : slotShift;
    }
    appendRows(factors.lower, numFree, stage.firstBorderColumn(), slotRows_);
    moveLeadingRows(factors.lower, numFree, own_.lower);
    moveLeadingRows(factors.upper, numFree, own_.upper);
    own_.pivots.insert(own_.pivots.end(), factors.pivots.begin(), factors.pivots.begin() + numFree);
    unknowns_.insert(unknowns_.end(), stage.unknowns.begin(), stage.unknowns.end());
    stageEnds_.push_back(first + numFree);
  }

  /// \brief The local index at each position.
  const std::vector<int>& unknowns() const { return unknowns_; }
  const std::vector<int>& stageEnds() const { return stageEnds_; }

  /// \brief The triangles with a row for each slot, whose pivot is still zero.
  PlainFactors<SC> takeSquare() {
    appendRows(slotRows_, 0, slotRows_.numRows(), own_.lower);
    while (own_.upper.numRows() < own_.lower.numRows()) own_.upper.endRow();
    own_.pivots.resize(own_.lower.numRows());
    return std::move(own_);
  }

 private:
  static void appendRows(const Rows<SC>& from, int first, int last, Rows<SC>& to) {
    for (int i = first; i < last; ++i) appendRow(from, i, to);
  }

  // The first stage is nearly all of the factors, and is not copied.
  static void moveLeadingRows(Rows<SC>& from, int count, Rows<SC>& to) {
    if (to.numRows() > 0) return appendRows(from, 0, count, to);
    to = std::move(from);
    to.starts.resize(count + 1);
    to.columns.resize(to.starts.back());
    to.values.resize(to.starts.back());
  }

  int numLocal_;
  PlainFactors<SC> own_;
  Rows<SC> slotRows_;
  std::vector<int> unknowns_;
  std::vector<int> stageEnds_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_JOINED_FACTORS_HPP
