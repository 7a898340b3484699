/// \file
/// \brief A small dense model, and its transfer function.

#ifndef RBICG_REDUCED_MODEL_HPP
#define RBICG_REDUCED_MODEL_HPP

#include <complex>
#include <dense/BelosSmallMatrix.hpp>
#include <vector>

namespace RBiCG {

/// \brief A real column-major matrix that every rank holds.
using DenseMatrix = Belos::Details::SmallMatrix<double>;

/// \brief A small complex matrix.
struct ComplexMatrix {
  DenseMatrix real;       ///< The real part.
  DenseMatrix imaginary;  ///< The imaginary part, of the same shape.

  /// \brief One entry.
  std::complex<double> operator()(int i, int j = 0) const { return {real(i, j), imaginary(i, j)}; }
  /// \brief The largest singular value; NaN if an entry is not finite.
  double norm() const;
};

/// \brief The difference.
ComplexMatrix operator-(const ComplexMatrix& left, const ComplexMatrix& right);
/// \brief The product.
ComplexMatrix operator*(const ComplexMatrix& left, const ComplexMatrix& right);

/// \brief E x' = A x + B u, y = C x + D u.
struct ReducedModel {
  DenseMatrix E;    ///< r x r
  DenseMatrix A;    ///< r x r
  DenseMatrix B;    ///< r x inputs
  DenseMatrix C;    ///< outputs x r
  DenseMatrix D{};  ///< outputs x inputs; empty stands for zero.

  /// \brief G(s) = C (s E - A)^-1 B + D; NaN at a pole. In discrete time, s stands for z.
  ComplexMatrix transferFunction(std::complex<double> s) const;
  /// \brief G'(s)
  ComplexMatrix derivative(std::complex<double> s) const;
};

}  // namespace RBiCG

#endif  // RBICG_REDUCED_MODEL_HPP
