/// \file
/// \brief LAPACK's blocked routines, for matrices of some hundred rows.
#ifndef RBICG_DENSE_ALGEBRA_HPP
#define RBICG_DENSE_ALGEBRA_HPP

#include <RBiCG_ReducedModel.hpp>
#include <dense/BelosSmallEigenproblems.hpp>

namespace RBiCG::Details {

using Eigenpairs = Belos::Details::Eigenpairs<double>;

class LuFactors {
 public:
  explicit LuFactors(DenseMatrix matrix);

  /// \brief NaN if the matrix is singular.
  DenseMatrix solve(DenseMatrix columns, bool isTransposed = false) const;

 private:
  DenseMatrix factors_;
  std::vector<int> pivots_;
  int info_ = 0;
};

/// \brief Q of the QR factorization, for no more columns than rows.
DenseMatrix orthogonalFactorOf(DenseMatrix matrix);
/// \brief R of the same, for any shape.
DenseMatrix triangularFactorOf(DenseMatrix matrix);

/// \brief By divide and conquer. Empty if an entry is not finite.
Belos::Details::Svd<double> svdOf(DenseMatrix matrix);
/// \brief The matrix is taken to have the rank that rounding leaves it.
DenseMatrix pseudoInverseOf(const DenseMatrix& matrix);

/// \brief In LAPACK's order. Empty if it fails.
Eigenpairs eigenpairsOf(DenseMatrix matrix);
/// \brief Those of F x = lambda G x for symmetric matrices. Empty unless G is positive definite.
Eigenpairs symmetricEigenpairsOf(DenseMatrix F, DenseMatrix G);
/// \brief The smallest eigenvalue of a symmetric matrix, or `ceiling` if that is less.
double leastEigenvalueOf(DenseMatrix matrix, double ceiling);

}  // namespace RBiCG::Details

#endif  // RBICG_DENSE_ALGEBRA_HPP
