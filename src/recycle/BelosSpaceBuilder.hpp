/// \file
/// \brief Builds the next recycle space from the cycles of a solve.
#ifndef BELOS_SPACE_BUILDER_HPP
#define BELOS_SPACE_BUILDER_HPP

#include "recycle/BelosKrylovCycle.hpp"
#include "recycle/BelosRecycleProjector.hpp"

namespace Belos::Details {

/// \brief An iteration fills the cycles and calls absorbCycle(). No operator is applied here.
///
/// In the paper's terms, each cycle j looks for the next space in Phi = [U_(j-1) V_j], whose image
/// is A Phi = Psi H with Psi = [C C_(j-1) Upsilon_j]. Empty blocks give the cases of section 4.2:
/// C is empty in the first solve, and U_0 is the space in use.
template <class SC, class MV>
class SpaceBuilder {
 public:
  using Matrix = SmallMatrix<SC>;

  virtual ~SpaceBuilder() = default;

  /// \brief Starts afresh from the space in use. The arguments must outlive the iteration.
  virtual void begin(const RecycleProjector<SC, MV>& inUse, const RecyclingOptions& options,
                     const MV& like, VectorBlock<SC, MV>& scratch) {
    inUse_ = &inUse;
    options_ = &options;
    scratch_ = &scratch;
    scratch.reserve(like, options.recycleDimension);
    next_.clear();
    for (const SystemSide side : kBothSides) {
      if (!records(side)) continue;
      cycles_[side].reserve(like, options.cycleLength);
      cycles_[side].clear(inUse.basis(side).count);
      next_.basis[side].reserve(like, options.recycleDimension);
      next_.image[side].reserve(like, options.recycleDimension);
    }
  }

  /// \brief Whether the Krylov vectors of this side are needed.
  virtual bool records(SystemSide side) const = 0;
  /// \brief Improves the next space from a full cycle.
  virtual void absorbCycle() = 0;
  /// \brief The iteration has ended, as a rule in mid-cycle.
  virtual void finish() = 0;

  KrylovCycle<SC, MV>& cycle(SystemSide side) { return cycles_[side]; }
  /// \brief Empty until a cycle has been absorbed.
  RecycleBases<SC, MV>& next() { return next_; }

 protected:
  const RecycleProjector<SC, MV>& inUse() const { return *inUse_; }
  const RecyclingOptions& options() const { return *options_; }
  VectorBlock<SC, MV>& scratch() { return *scratch_; }
  bool hasUsefulCycle() const {
    // Fewer vectors resolve no eigenvalue, and an update costs as much as for a full cycle.
    constexpr int kLeastLength = 5;
    return cycles_[PrimarySide].length() >= kLeastLength;
  }
  bool isFirstCycle() const { return next_.size() == 0; }

  /// \brief U_(j-1)
  Columns<MV> previousBasis(SystemSide side) const {
    return isFirstCycle() ? inUse_->basis(side) : next_.basis[side].columns();
  }

  /// \brief Psi. In the first cycle C_(j-1) is C, and is listed once.
  ColumnList<MV> psi(SystemSide side) const {
    return {inUse_->image(side), next_.image[side].columns(), cycles_[side].upsilon()};
  }

  /// \brief H, with A Phi = Psi H.
  Matrix h(SystemSide side) const {
    const auto& cycle = cycles_[side];
    const int previous = previousBasis(side).count;
    const int aboveUpsilon = inUse_->image(side).count + next_.image[side].size();
    Matrix result(aboveUpsilon + cycle.upsilon().count, previous + cycle.length());
    result.setBlock(aboveUpsilon - previous, 0, Matrix::identity(previous));
    result.setBlock(0, previous, cycle.b());
    result.setBlock(aboveUpsilon, previous, cycle.gamma());
    return result;
  }

  /// \brief J, with Phi = [U_(j-1) Upsilon] J.
  Matrix phiCoefficients(SystemSide side) const {
    const auto& cycle = cycles_[side];
    const int previous = previousBasis(side).count;
    Matrix result(previous + cycle.upsilon().count, previous + cycle.length());
    result.setBlock(0, 0, Matrix::identity(previous));
    result.setBlock(previous, previous, cycle.g());
    return result;
  }

  /// \brief U_j = Phi W and C_j = Psi H W, on all recorded sides.
  /// \param withImages If false, only the first column of C_j is formed.
  void advance(const BySide<Matrix>& w, bool withImages) {
    // Replacing the primary basis changes what isFirstCycle() says, so it comes last.
    for (const SystemSide side : {DualSide, PrimarySide}) {
      if (!records(side)) continue;
      const ColumnList<MV> sources{previousBasis(side), cycles_[side].upsilon()};
      const Matrix coefficients = phiCoefficients(side) * w[side];
      const Matrix imaged = withImages ? w[side] : w[side].colRange(0);
      next_.image[side].become(psi(side), h(side) * imaged, *scratch_);
      next_.basis[side].become(sources, coefficients, *scratch_);
    }
  }

  void agreeOn(Matrix& matrix) { RecyclingKernels<SC, MV>::agreeOn(matrix, scratch_->storage()); }

 private:
  const RecycleProjector<SC, MV>* inUse_ = nullptr;
  const RecyclingOptions* options_ = nullptr;
  VectorBlock<SC, MV>* scratch_ = nullptr;
  BySide<KrylovCycle<SC, MV>> cycles_;
  RecycleBases<SC, MV> next_;
};

}  // namespace Belos::Details

#endif  // BELOS_SPACE_BUILDER_HPP
