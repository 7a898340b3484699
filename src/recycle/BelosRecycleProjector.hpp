/// \file
/// \brief The recycle space in use, and the projections that it defines.
#ifndef BELOS_RECYCLE_PROJECTOR_HPP
#define BELOS_RECYCLE_PROJECTOR_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "BelosRecycleSpace.hpp"
#include "dense/BelosUnits.hpp"
#include "parameters/BelosRecyclingOptions.hpp"
#include "recycle/BelosRecycleBases.hpp"

namespace Belos::Details {

/// \brief Removes from a vector z the part C zeta that the space can solve for.
///
/// With the test vectors Y, zeta = (Y^H C)^-1 Y^H z. Y is U for Shared and C~ for Two-Sided; on the
/// dual side it is U and C. While the space is not active, all blocks are empty and the iterations
/// reduce to their plain forms.
template <class SC, class MV>
class RecycleProjector {
 public:
  using Matrix = SmallMatrix<SC>;

  /// \brief The dimension of the space that is kept, active or not.
  int size() const { return bases_.size(); }
  /// \brief The dimension that the projections act on.
  int rank() const { return rank_; }
  bool isShared() const { return isShared_; }
  const RecycleBases<SC, MV>& bases() const { return bases_; }
  const std::vector<std::complex<double>>& ritzValues() const { return bases_.ritzValues; }

  Columns<MV> basis(SystemSide side) const {
    return whenActive(bases_.basis[isShared_ ? PrimarySide : side]);
  }
  Columns<MV> image(SystemSide side) const { return whenActive(bases_.image[side]); }
  Columns<MV> testVectors(SystemSide side) const {
    return isShared_ ? basis(side) : image(opposite(side));
  }
  /// \brief Y^H C on the primary side.
  const Matrix& testedImage() const { return testedImage_; }

  /// \brief zeta from Y^H z.
  Matrix coefficients(SystemSide side, const Matrix& tested) const {
    return inverse_[side] * tested;
  }

  /// \brief Sizes the storage and copies in the leading vectors of `space`.
  void assign(const RecycleSpace<SC, MV>& space, const RecyclingOptions& options) {
    *this = RecycleProjector();
    isShared_ = options.isShared();
    const int k = std::min(space.dimension(), options.recycleDimension);
    if (k == 0) return;
    for (const SystemSide side : kBothSides) {
      if (side == DualSide && isShared_) continue;
      const MV& source = side == PrimarySide ? *space.basis() : *space.dualBasis();
      auto& block = bases_.basis[side];
      block.reserve(source, options.recycleDimension);
      block.resize(k);
      MVT::Assign(*MVT::CloneView(source, block.columns().range()), *block.view());
      removeExtremeScales(*block.view());
    }
    bases_.ritzValues = space.ritzValues();
    bases_.ritzValues.resize(std::min<std::size_t>(k, space.ritzValues().size()));
  }

  /// \brief A copy that later solves do not touch.
  RecycleSpace<SC, MV> copyOfSpace() const {
    if (size() == 0) return {};
    const auto copy = [&](SystemSide side) { return MVT::CloneCopy(*bases_.basis[side].view()); };
    return RecycleSpace<SC, MV>(copy(PrimarySide), isShared_ ? Teuchos::RCP<MV>() : copy(DualSide),
                                bases_.ritzValues);
  }

  bool fits(const MV& vectors) const {
    return size() == 0 ||
           RecyclingKernels<SC, MV>::haveSameLayout(bases_.basis[PrimarySide].storage(), vectors);
  }

  /// \brief Takes over the bases of `next`, which gets this one's storage in return.
  void adopt(RecycleBases<SC, MV>& next) {
    deactivate();
    std::swap(bases_.basis, next.basis);
    bases_.ritzValues = next.ritzValues;
    next.clear();
  }

  template <class Change>
  void changeCoordinates(const Change& change) {
    deactivate();
    for (const SystemSide side : kBothSides) {
      if (size() > 0 && (side == PrimarySide || !isShared_))
        change(side, *bases_.basis[side].view());
    }
  }

  void clear() {
    deactivate();
    bases_.clear();
  }

  void deactivate() {
    rank_ = 0;
    inverse_ = {};
    testedImage_ = {};
  }

  /// \brief Computes C and C~ under this solve's operator. The space must not be empty.
  /// \param projectsDual False spares Shared the products with A^H.
  void computeImages(PreconditionedPair<SC, MV>& pair, const RecyclingOptions& options,
                     bool projectsDual) {
    deactivate();
    BySide<Teuchos::RCP<MV>> in, out;
    for (const SystemSide side : kBothSides) {
      bases_.image[side].resize(0);
      if (side == DualSide && isShared_ && !projectsDual) continue;
      in[side] = bases_.basis[isShared_ ? PrimarySide : side].view();
      bases_.image[side].reserve(*in[side], options.recycleDimension);
      bases_.image[side].resize(size());
      out[side] = bases_.image[side].view();
    }
    pair.apply({{{in[0].get(), out[0].get()}, {in[1].get(), out[1].get()}}});
  }

  /// \brief Makes the projections from the images.
  void activate(const RecyclingOptions& options, VectorBlock<SC, MV>& scratch) {
    Matrix inverse;
    if (isShared_) {
      inverse = invertSharedProjection();
    } else {
      scratch.reserve(bases_.basis[PrimarySide].storage(), options.recycleDimension);
      const double leastCosine =
          std::max(options.biorthogonalityTolerance, options.projectionTolerance);
      inverse = testedImage_ = bases_.biorthogonalize(leastCosine, scratch).diagonal;
      rank_ = size();
      for (int i = 0; i < rank_; ++i) inverse(i, i) = SC(1) / inverse(i, i);
    }
    inverse_ = {inverse, inverse.adjoint()};
    if (rank_ == 0) deactivate();
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  // Of U^H A U, relative to its largest: the error of inner products over many rows.
  static constexpr Magnitude<SC> kLeastSingularValue = 1000 * kEpsilon<SC>;

  Columns<MV> whenActive(const VectorBlock<SC, MV>& block) const {
    return rank_ > 0 ? block.columns() : Columns<MV>();
  }

  // A basis from outside may have any scale, and the squares of its images must not overflow.
  static void removeExtremeScales(MV& vectors) {
    std::vector<Magnitude<SC>> norms(MVT::GetNumberVecs(vectors));
    MVT::MvNorm(vectors, norms, InfNorm);
    for (int j = 0; j < static_cast<int>(norms.size()); ++j) {
      const Magnitude<SC> unit = unitIfExtreme(norms[j]);
      if (unit != 1)
        MVT::MvScale(*MVT::CloneViewNonConst(vectors, Teuchos::Range1D(j, j)), SC(1 / unit));
    }
  }

  // U stays as it is. Orthonormalizing it, and leaving out where U^H A U is singular, happen inside
  // the small pseudo-inverse, which saves three products with tall matrices.
  Matrix invertSharedProjection() {
    const int k = size();
    const auto u = bases_.basis[PrimarySide].columns();
    VectorPass<SC, MV> pass;
    const auto& products = pass.products({u}, {u, bases_.image[PrimarySide].columns()});
    pass.run();
    testedImage_ = products.colRange(k, k);

    const Matrix t = orthonormalizer(products.colRange(0, k));
    auto svd = singularValueDecomposition(t.adjoint() * testedImage_ * t);
    if (svd.rank() > 0) svd = svd.truncated(kLeastSingularValue * svd.values.front());
    Matrix right = t * svd.right;
    Matrix inverse = t * svd.pseudoInverse() * t.adjoint();
    RecyclingKernels<SC, MV>::agreeOn(right, *u.vectors);
    RecyclingKernels<SC, MV>::agreeOn(inverse, *u.vectors);
    rank_ = right.cols();
    return inverse;
  }

  RecycleBases<SC, MV> bases_;
  bool isShared_ = true;
  int rank_ = 0;
  Matrix testedImage_;
  BySide<Matrix> inverse_;
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLE_PROJECTOR_HPP
