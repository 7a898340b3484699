/// \file
/// \brief Bases U and U~ with their images C = A U and C~ = A^H U~.
#ifndef BELOS_RECYCLE_BASES_HPP
#define BELOS_RECYCLE_BASES_HPP

#include <complex>
#include <vector>

#include "BelosVectorBlock.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos::Details {

template <class SC, class MV>
struct RecycleBases {
  using Matrix = SmallMatrix<SC>;

  BySide<VectorBlock<SC, MV>> basis;
  BySide<VectorBlock<SC, MV>> image;
  std::vector<std::complex<double>> ritzValues;

  int size() const { return basis[PrimarySide].size(); }

  void clear() {
    for (const SystemSide side : kBothSides) {
      basis[side].resize(0);
      image[side].resize(0);
    }
    ritzValues.clear();
  }

  struct Biorthogonalization {
    BySide<Matrix> transform;  ///< The N and M that were applied, scaling included.
    Matrix diagonal;           ///< C~^H C afterwards.
  };

  /// \brief Section 4.3: makes C~^H C diagonal and positive.
  ///
  /// C and C~ are orthonormalized first, so the singular values are the cosines of the angles
  /// between the two spaces. Otherwise nearly parallel Ritz vectors would pass for a wide angle.
  /// \param tolerance Directions with a smaller cosine are dropped.
  Biorthogonalization biorthogonalize(double tolerance, VectorBlock<SC, MV>& scratch) {
    const int k = size();
    VectorPass<SC, MV> pass;
    const auto& gram = pass.gram({image[PrimarySide].columns(), image[DualSide].columns()});
    pass.run();
    const Matrix unit = orthonormalizer(gram.block(0, 0, k, k));
    const Matrix dualUnit = orthonormalizer(gram.block(k, k, k, k));
    const auto svd = singularValueDecomposition(dualUnit.adjoint() * gram.block(k, 0, k, k) * unit)
                         .truncated(tolerance);

    Biorthogonalization result{{unit * svd.right, dualUnit * svd.left},
                               Matrix::diagonal(svd.values)};
    RecyclingKernels<SC, MV>::agreeOn(result.diagonal, scratch.storage());
    for (const SystemSide side : kBothSides) {
      RecyclingKernels<SC, MV>::agreeOn(result.transform[side], scratch.storage());
      basis[side].become({basis[side].columns()}, result.transform[side], scratch);
      image[side].become({image[side].columns()}, result.transform[side], scratch);
    }
    return result;
  }
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLE_BASES_HPP
