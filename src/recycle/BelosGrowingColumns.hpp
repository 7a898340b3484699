/// \file
/// \brief Storage for vectors that grows without moving them.

#ifndef BELOS_GROWING_COLUMNS_HPP
#define BELOS_GROWING_COLUMNS_HPP

#include <algorithm>
#include <vector>

#include "BelosVectorBlock.hpp"

namespace Belos::Details {

/// \brief A short sequence takes little memory, and a long one touches no page twice.
template <class SC, class MV>
class GrowingColumns {
 public:
  int size() const { return size_; }

  /// \brief The first columns stay as they are.
  void resize(const MV& like, int size) {
    for (; capacity_ < size; capacity_ += MVT::GetNumberVecs(*blocks_.back()))
      blocks_.push_back(
          RecyclingKernels<SC, MV>::allocate(like, widthOfBlock(static_cast<int>(blocks_.size()))));
    size_ = size;
  }

  /// \brief visit(block, its columns in use, the number of its first column)
  template <class Visit>
  void forEachBlock(const Visit& visit) const {
    for (int block = 0, first = 0; first < size_; first += widthOfBlock(block++))
      visit(*blocks_.at(block), std::min(widthOfBlock(block), size_ - first), first);
  }

  ColumnList<MV> columns() const {
    ColumnList<MV> list;
    forEachBlock([&](MV& block, int count, int /*first*/) { list.emplace_back(block, 0, count); });
    return list;
  }

  std::vector<Teuchos::RCP<MV>> views() const {
    std::vector<Teuchos::RCP<MV>> views;
    forEachBlock([&](MV& block, int count, int /*first*/) {
      views.push_back(MVT::CloneViewNonConst(block, Teuchos::Range1D(0, count - 1)));
    });
    return views;
  }

  /// \brief Where the column after the last is kept: its block, and its place in that.
  std::pair<MV*, int> next(const MV& like) {
    resize(like, size_ + 1);
    std::pair<MV*, int> place;
    forEachBlock([&](MV& block, int count, int /*first*/) { place = {&block, count - 1}; });
    --size_;
    return place;
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  // As many as go through a matrix at once, after a first few.
  static int widthOfBlock(int block) {
    constexpr int kFirst = 4, kLater = 8;
    return block == 0 ? kFirst : kLater;
  }

  std::vector<Teuchos::RCP<MV>> blocks_;
  int size_ = 0, capacity_ = 0;
};

}  // namespace Belos::Details

#endif  // BELOS_GROWING_COLUMNS_HPP
