/// \file
/// \brief Storage for a varying number of vectors, allocated once.
#ifndef BELOS_VECTOR_BLOCK_HPP
#define BELOS_VECTOR_BLOCK_HPP

#include <array>
#include <utility>

#include "Teuchos_RCP.hpp"
#include "kernels/BelosVectorPass.hpp"

namespace Belos {

/// \brief The two systems of a pair, usable as array indices.
enum SystemSide {
  PrimarySide = 0,  ///< A x = b
  DualSide = 1      ///< A^H y = c
};

/// \brief One T for the primary system and one for the dual.
template <class T>
using BySide = std::array<T, 2>;

/// \brief For range-based loops.
inline constexpr BySide<SystemSide> kBothSides{PrimarySide, DualSide};

namespace Details {

inline SystemSide opposite(SystemSide side) { return side == PrimarySide ? DualSide : PrimarySide; }

/// \brief Its owner discards it when the layout of the vectors changes.
template <class SC, class MV>
class VectorBlock {
 public:
  /// \brief Makes room for `capacity` vectors. If that is a new capacity, the block is empty.
  void reserve(const MV& like, int capacity) {
    if (capacity == capacity_) return;
    *this = VectorBlock();
    if (capacity > 0) storage_ = RecyclingKernels<SC, MV>::allocate(like, capacity);
    capacity_ = capacity;
  }

  int capacity() const { return capacity_; }
  int size() const { return size_; }
  void resize(int size) {
    invariant(isWithin(0, size, capacity_), "no more vectors than there is room for");
    size_ = size;
  }
  MV& storage() const { return *storage_; }

  Columns<MV> columns() const { return columns(0, size_); }
  Columns<MV> columns(int first, int count = 1) const {
    return count > 0 ? Columns<MV>(*storage_, first, count) : Columns<MV>();
  }

  /// \brief A view of the vectors in use, or null if there are none.
  Teuchos::RCP<MV> view() const {
    if (size_ == 0) return Teuchos::null;
    return MVT::CloneViewNonConst(*storage_, columns().range());
  }

  /// \brief this = sources * coefficients. The sources may include this block.
  /// \param scratch has the same capacity, and trades its storage with this block.
  void become(ColumnList<MV> sources, const SmallMatrix<SC>& coefficients, VectorBlock& scratch) {
    VectorPass<SC, MV> pass;
    pass.assignColumns(scratch.storage(), std::move(sources), coefficients);
    pass.run();
    std::swap(*this, scratch);
    resize(coefficients.cols());
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  Teuchos::RCP<MV> storage_;
  int capacity_ = 0;
  int size_ = 0;
};

}  // namespace Details
}  // namespace Belos

#endif  // BELOS_VECTOR_BLOCK_HPP
