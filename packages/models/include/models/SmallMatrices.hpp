/// \file
/// \brief What model reduction needs of small matrices, beyond what the solvers do.
#ifndef RBICG_SMALL_MATRICES_HPP
#define RBICG_SMALL_MATRICES_HPP

#include <numeric>

#include "models/DenseAlgebra.hpp"

namespace RBiCG::Details {

inline ComplexMatrix asComplex(const DenseMatrix& real) {
  return {real, DenseMatrix(real.rows(), real.cols())};
}
inline ComplexMatrix conjugateOf(const ComplexMatrix& matrix) {
  return {matrix.real, -1.0 * matrix.imaginary};
}

inline ComplexMatrix transposeOf(const ComplexMatrix& matrix) {
  return {matrix.real.adjoint(), matrix.imaginary.adjoint()};
}

inline ComplexMatrix operator*(const DenseMatrix& left, const ComplexMatrix& right) {
  return {left * right.real, left * right.imaginary};
}
inline ComplexMatrix operator*(std::complex<double> factor, const ComplexMatrix& matrix) {
  return {factor.real() * matrix.real - factor.imag() * matrix.imaginary,
          factor.real() * matrix.imaginary + factor.imag() * matrix.real};
}

/// \brief The Frobenius norm.
inline double lengthOf(const ComplexMatrix& matrix) {
  return std::hypot(matrix.real.frobeniusNorm(), matrix.imaginary.frobeniusNorm());
}

inline double sumOf(const DenseMatrix& matrix) {
  return std::accumulate(matrix.data(), matrix.data() + matrix.size(), 0.0);
}

/// \brief u^H v for two columns.
inline std::complex<double> innerProduct(const ComplexMatrix& u, const ComplexMatrix& v) {
  std::complex<double> sum = 0;
  for (int i = 0; i < u.real.rows(); ++i) sum += std::conj(u(i)) * v(i);
  return sum;
}

/// \brief Appends the real part of a column and, if asked to, its imaginary part.
inline void appendParts(const ComplexMatrix& column, bool isComplex, DenseMatrix& columns) {
  columns = Belos::Details::sideBySide(
      {columns, column.real, column.imaginary.colRange(0, isComplex ? 1 : 0)});
}

/// \brief Column j, and if it `isComplex` the next as its imaginary part.
inline ComplexMatrix columnIn(const DenseMatrix& parts, int j, bool isComplex) {
  return {parts.colRange(j), isComplex ? parts.colRange(j + 1) : DenseMatrix(parts.rows(), 1)};
}

/// \brief diag(factors) matrix
inline DenseMatrix withRowsScaled(const std::vector<double>& factors, DenseMatrix matrix) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) matrix(i, j) *= factors[i];
  }
  return matrix;
}

/// \brief matrix diag(factors)
inline DenseMatrix withColumnsScaled(DenseMatrix matrix, const std::vector<double>& factors) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) matrix(i, j) *= factors[j];
  }
  return matrix;
}

/// \brief Teuchos may lack complex LAPACK, so complex problems go to it in this form.
inline DenseMatrix realFormOf(const ComplexMatrix& m) {
  using Belos::Details::sideBySide;
  return Belos::Details::stacked(
      {sideBySide({m.real, -1.0 * m.imaginary}), sideBySide({m.imaginary, m.real})});
}

/// \brief W^T E V, W^T A V, W^T B and C V.
inline ReducedModel projected(const ReducedModel& model, const DenseMatrix& V,
                              const DenseMatrix& W) {
  const DenseMatrix test = W.adjoint();
  return {test * (model.E * V), test * (model.A * V), test * model.B, model.C * V};
}

/// \brief The model whose G is the sum of both.
inline ReducedModel sumOf(const ReducedModel& first, const ReducedModel& second) {
  if (second.A.rows() == 0) return first;
  if (first.A.rows() == 0) return second;
  const auto diagonal = [](const DenseMatrix& upper, const DenseMatrix& lower) {
    DenseMatrix both(upper.rows() + lower.rows(), upper.cols() + lower.cols());
    both.setBlock(0, 0, upper);
    both.setBlock(upper.rows(), upper.cols(), lower);
    return both;
  };
  return {diagonal(first.E, second.E), diagonal(first.A, second.A),
          Belos::Details::stacked({first.B, second.B}),
          Belos::Details::sideBySide({first.C, second.C})};
}

}  // namespace RBiCG::Details

#endif  // RBICG_SMALL_MATRICES_HPP
