/// \file
/// \brief The next space of the Two-Sided method: section 4 of the paper.
#ifndef BELOS_TWO_SIDED_SPACE_BUILDER_HPP
#define BELOS_TWO_SIDED_SPACE_BUILDER_HPP

#include <cmath>
#include <vector>

#include "dense/BelosSmallEigenproblems.hpp"
#include "recycle/BelosSpaceBuilder.hpp"

namespace Belos::Details {

/// \brief Solves H~^H Psi~^H Psi H w = lambda H~^H Psi~^H Phi w, for right and left vectors.
template <class SC, class MV>
class TwoSidedSpaceBuilder : public SpaceBuilder<SC, MV> {
 public:
  using Matrix = SmallMatrix<SC>;

  /// \brief The two matrices of section 4.4.
  struct Products {
    Matrix psiPsi;  ///< Psi~^H Psi
    Matrix psiPhi;  ///< Psi~^H Phi
  };

  bool records(SystemSide /*side*/) const override { return true; }

  /// \brief Assembles the products for the full cycle. Only Upsilon~^H U_(j-1) takes vector work,
  /// and in the first cycle C~^H U.
  Products products() {
    const int m = this->cycle(PrimarySide).upsilon().count;
    const int k = this->inUse().rank();
    const int p = this->next().size();
    const Columns<MV> previous = this->previousBasis(PrimarySide);

    VectorPass<SC, MV> pass;
    const auto& upsilonU = pass.products({this->cycle(DualSide).upsilon()}, {previous});
    const auto& firstCU = pass.products(
        {this->isFirstCycle() ? this->inUse().image(DualSide) : Columns<MV>()}, {previous});
    pass.run();

    // What stays zero is zero by bi-orthogonality.
    Products result{Matrix(k + p + m, k + p + m), Matrix(k + p + m, previous.count + m - 2)};
    result.psiPsi.setBlock(0, 0, this->inUse().testedImage());
    result.psiPsi.setBlock(k + p, k + p, Matrix::identity(m));
    result.psiPhi.setBlock(k + p, 0, upsilonU);
    result.psiPhi.setBlock(k + p + 1, previous.count, Matrix::identity(m - 2));
    if (this->isFirstCycle()) {
      result.psiPhi.setBlock(0, 0, firstCU);
      return result;
    }
    result.psiPsi.setBlock(0, k, carried_.cNew);
    result.psiPsi.setBlock(k, 0, carried_.newC);
    result.psiPsi.setBlock(k, k, carried_.sigma);
    result.psiPsi.setBlock(k, k + p, carried_.newUpsilon);
    result.psiPsi.setBlock(k + p, k, carried_.upsilonNew);
    result.psiPhi.setBlock(0, 0, carried_.cU);
    result.psiPhi.setBlock(k, 0, carried_.newU);
    result.psiPhi.setBlock(k, p, carried_.newUpsilon.colRange(1, 1));  // C~_(j-1)^H v_first
    return result;
  }

  void absorbCycle() override {
    const Products blocks = products();
    const BySide<Matrix> h{this->h(PrimarySide), this->h(DualSide)};
    const Matrix g = h[DualSide].adjoint() * blocks.psiPhi;
    const auto pairs = ritzPairs(h[DualSide].adjoint() * blocks.psiPsi * h[PrimarySide], g);

    BySide<Matrix> w{pairs.right, pairs.left};
    for (Matrix& vectors : w) this->agreeOn(vectors);
    this->advance(w, true);
    this->next().ritzValues = pairs.values;
    const auto made =
        this->next().biorthogonalize(this->options().biorthogonalityTolerance, this->scratch());
    for (const SystemSide side : kBothSides) w[side] = w[side] * made.transform[side];
    carry(blocks, {h[PrimarySide] * w[PrimarySide], h[DualSide] * w[DualSide]}, w, g);
    carried_.sigma = made.diagonal;
  }

  /// \brief The paper stops at the last full cycle. The smallest eigenvalues often emerge after it.
  void finish() override {
    // Two-sided Ritz values from a smaller part of a cycle are too often spurious.
    constexpr int kPartsOfCycle = 3;
    const bool isLong =
        kPartsOfCycle * this->cycle(PrimarySide).length() >= this->options().cycleLength;
    if (!this->isFirstCycle() && this->hasUsefulCycle() && isLong) absorbCycle();
  }

 private:
  /// The blocks for cycle j + 1. "new" is C_j, and the first factor is always the dual one.
  struct Carried {
    Matrix cNew;        // C~^H C_j
    Matrix newC;        // C~_j^H C
    Matrix sigma;       // C~_j^H C_j
    Matrix newUpsilon;  // C~_j^H Upsilon_(j+1), first two columns; the others are zero
    Matrix upsilonNew;  // Upsilon~_(j+1)^H C_j, first two rows
    Matrix cU;          // C~^H U_j
    Matrix newU;        // C~_j^H U_j
  };

  Eigenpairs<SC> ritzPairs(const Matrix& f, const Matrix& g) {
    const int s = this->cycle(PrimarySide).length();
    const int previous = this->previousBasis(PrimarySide).count;
    const int wanted = this->options().recycleDimension;
    const Matrix t = this->cycle(PrimarySide).gamma().rowRange(1, s);
    // Section 4.2: without any space, the eigenvectors of T.
    if (previous == 0) return nearestOrigin(t, Matrix::identity(s), wanted);

    // The images of U are of size 1 and those of V of A's size, which would swamp one block.
    const auto size = this->cycle(PrimarySide).gamma().frobeniusNorm() / std::sqrt(s);
    std::vector<Magnitude<SC>> scales(previous, 1);
    scales.resize(previous + s, 1 / size);
    const Matrix d = Matrix::diagonal(scales);
    auto pairs = nearestOrigin(d * f * d, d * g * d, wanted);
    pairs.right = d * pairs.right;
    pairs.left = d * pairs.left;
    return pairs;
  }

  // The recurrences of section 4.4, from C_j = Psi H W and U_j = Phi W. Upsilon_(j+1) shares two
  // vectors with Upsilon_j, and is bi-orthogonal to the rest of Psi~.
  void carry(const Products& blocks, const BySide<Matrix>& hw, const BySide<Matrix>& w,
             const Matrix& g) {
    const int k = this->inUse().rank();
    const int lastTwo = hw[PrimarySide].rows() - 2;
    carried_.cNew = blocks.psiPsi.rowRange(0, k) * hw[PrimarySide];
    carried_.newC = hw[DualSide].adjoint() * blocks.psiPsi.colRange(0, k);
    carried_.newUpsilon = hw[DualSide].rowRange(lastTwo, 2).adjoint();
    carried_.upsilonNew = hw[PrimarySide].rowRange(lastTwo, 2);
    carried_.cU = blocks.psiPhi.rowRange(0, k) * w[PrimarySide];
    carried_.newU = w[DualSide].adjoint() * g * w[PrimarySide];
  }

  Carried carried_;
};

}  // namespace Belos::Details

#endif  // BELOS_TWO_SIDED_SPACE_BUILDER_HPP
