/// \file
/// \brief The next space of the Shared method: ordinary harmonic Ritz vectors.
#ifndef BELOS_SHARED_SPACE_BUILDER_HPP
#define BELOS_SHARED_SPACE_BUILDER_HPP

#include "dense/BelosSmallEigenproblems.hpp"
#include "recycle/BelosSpaceBuilder.hpp"

namespace Belos::Details {

/// \brief Solves (A Phi)^H A Phi w = lambda (A Phi)^H Phi w.
///
/// Unlike two-sided Ritz values, these cannot be spuriously small. They need neither the dual
/// vectors nor bi-orthogonality, so BiCGStab's vectors serve as well as BiCG's.
template <class SC, class MV>
class SharedSpaceBuilder : public SpaceBuilder<SC, MV> {
 public:
  bool records(SystemSide side) const override { return side == PrimarySide; }

  void absorbCycle() override { absorb(true); }

  void finish() override {
    if (this->hasUsefulCycle()) absorb(false);
  }

 private:
  using Matrix = SmallMatrix<SC>;

  void absorb(bool moreCyclesFollow) {
    const ColumnList<MV> psi = this->psi(PrimarySide);
    VectorPass<SC, MV> pass;
    const auto& psiPsi = pass.gram(psi);
    const auto& psiU = pass.products(psi, {this->previousBasis(PrimarySide)});
    pass.run();

    const int numUpsilon = psi.back().count;
    const Matrix psiPhi =
        sideBySide({psiU, psiPsi.colRange(psiPsi.cols() - numUpsilon, numUpsilon)}) *
        this->phiCoefficients(PrimarySide);
    const Matrix h = this->h(PrimarySide);
    // With A Phi T orthonormal, the pencil's left matrix is the identity.
    const Matrix t = orthonormalizer(h.adjoint() * psiPsi * h);
    const auto pairs =
        nearestOriginOfInverse((h * t).adjoint() * psiPhi * t, this->options().recycleDimension);

    Matrix w = t * pairs.right;
    this->agreeOn(w);
    if (w.cols() == 0) return;
    this->advance({w, Matrix()}, moreCyclesFollow);
    this->next().ritzValues = pairs.values;
  }
};

}  // namespace Belos::Details

#endif  // BELOS_SHARED_SPACE_BUILDER_HPP
