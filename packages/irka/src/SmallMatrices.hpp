/// \file
/// \brief What model reduction needs of small matrices, beyond what the solvers do.
#ifndef RBICG_SMALL_MATRICES_HPP
#define RBICG_SMALL_MATRICES_HPP

#include <RBiCG_ReducedModel.hpp>
#include <dense/BelosSmallFactorizations.hpp>

namespace RBiCG::Details {

inline ComplexMatrix asComplex(const DenseMatrix& real) {
  return {real, DenseMatrix(real.rows(), real.cols())};
}
inline ComplexMatrix conjugateOf(const ComplexMatrix& matrix) {
  return {matrix.real, -1.0 * matrix.imaginary};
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

/// \brief Q of the QR factorization, for no more columns than rows.
inline DenseMatrix orthogonalFactorOf(const DenseMatrix& matrix) {
  DenseMatrix q = matrix;
  std::vector<double> reflectors(q.cols()), work(Belos::Details::lapackWorkSize(q.cols()));
  const Teuchos::LAPACK<int, double> lapack;
  const auto workSize = static_cast<int>(work.size());
  int info = 0;
  lapack.GEQRF(q.rows(), q.cols(), q.data(), q.rows(), reflectors.data(), work.data(), workSize,
               &info);
  lapack.ORGQR(q.rows(), q.cols(), q.cols(), q.data(), q.rows(), reflectors.data(), work.data(),
               workSize, &info);
  return q;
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
