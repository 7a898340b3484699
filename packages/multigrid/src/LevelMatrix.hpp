/// \file
/// \brief The matrix of one level beside its transpose, split for Gauss-Seidel sweeps.
#ifndef RBICG_LEVEL_MATRIX_HPP
#define RBICG_LEVEL_MATRIX_HPP

#include <optional>
#include <utility>
#include <vector>

#include "LevelKernels.hpp"
#include "Pairing.hpp"

namespace RBiCG::Details {

/// \brief |a_ii|^-1/2, or 1 for a zero. Scaled by it from both sides, a matrix in any units fits
/// single precision.
template <class T>
std::vector<double> unitScalesOf(const Rows<T>& matrix);

/// \brief S A S = L + D + U + O, for S = unitScalesOf(A), on interleaved vectors.
///
/// Each thread of each rank has a block of rows, and L and U are the blocks' triangles. O has the
/// entries between the blocks. Where those are large, D is raised and O takes the difference, so
/// that the blocks' sweeps converge together: the l1 smoother of Baker, Falgout, Kolev and Yang.
///
/// The dual lanes get the plain transpose, which a complex symmetric matrix shares. Vectors that
/// are multiplied need numColumns() rows. All members that take vectors are collective.
template <class T>
class LevelMatrix {
 public:
  /// \brief Collective.
  LevelMatrix(const Teuchos::RCP<const Comm>& comm, const DistributedRows<T>& matrix,
              std::vector<double> scales, bool maySingle);

  int size() const { return blocks_.back().last; }
  int numColumns() const { return size() + (halo_ ? halo_->numSlots() : 0); }
  Storage storage() const { return storage_; }
  std::size_t bytes() const;
  /// \brief Whether Gauss-Seidel is sure to converge. The same on all ranks.
  bool isDominant() const { return isDominant_; }

  /// \brief Copies of L + U + O and of D^-1, for other kernels.
  std::pair<PairedMatrix<T>, std::vector<T>> inOnePiece() const;
  const std::optional<Halo>& halo() const { return halo_; }

  /// \param b Changes during the call.
  void relax(SeidelSweep kind, LaneShape shape, T* b, T* x) const;
  /// \brief r = b - A x
  void residual(LaneShape shape, const T* b, T* x, T* r) const;
  /// \brief The same in half of the work, right after a sweep forward from zero.
  void residualAfterFirstSweep(LaneShape shape, T* x, T* r) const;
  /// \brief x = x + weight D^-1 r, or without the first term.
  void addJacobiStep(LaneShape shape, double weight, const T* r, T* x, bool isFromZero) const;

 private:
  struct Block : Triangles<T> {
    int first = 0, last = 0;
    PairedMatrix<T> outside;  // Only the rows that have entries.
    std::vector<int> borderRows;
    bool isDominant = true;
    mutable std::vector<T> border;  // -O x

    void multiplyOutside(LaneShape shape, const T* x) const;
    template <class Visit>
    void forEachOnBorder(LaneShape shape, T* vectors, const Visit& visit) const;
    void addOutside(LaneShape shape, const T* x, T* r) const;
  };

  Block blockOf(const Rows<T>& matrix, const DistributedRows<T>& transpose,
                const std::vector<double>& scales, int first, int last) const;
  template <class Work>
  void forEachBlock(LaneShape shape, const Work& work) const;
  void fetchGhosts(LaneShape shape, T* x) const;

  Storage storage_;
  bool isDominant_ = true;
  std::vector<Block> blocks_;
  std::optional<Halo> halo_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_LEVEL_MATRIX_HPP
