/// \file
/// \brief Invariant subspaces of a small model, where eigenvectors would be nearly parallel.
#ifndef RBICG_SCHUR_FORM_HPP
#define RBICG_SCHUR_FORM_HPP

#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {

/// \brief That of (rate E - A)^-1 E. Nothing here communicates.
class SchurForm {
 public:
  /// \param rate Amid the poles, and on none.
  SchurForm(const ReducedModel& model, double rate);

  /// \brief Orthonormal right and left bases for the `count` poles nearest to this one or to its
  /// conjugate. Not finite if LAPACK fails.
  std::pair<DenseMatrix, DenseMatrix> subspacesNear(std::complex<double> pole, int count) const;

 private:
  LuFactors shifted_;
  DenseMatrix triangle_, vectors_;
  std::vector<std::complex<double>> poles_;  // Along the diagonal, each as the upper of its pair.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SCHUR_FORM_HPP
