#include <RBiCG_ReducedModel.hpp>
#include <Teuchos_LAPACK.hpp>
#include <dense/BelosSmallFactorizations.hpp>

#include "SmallMatrices.hpp"

namespace RBiCG {
namespace {

using Belos::Details::sideBySide;
using Belos::Details::stacked;
using Details::asComplex;

// Teuchos may lack complex LAPACK, so complex problems go to it in their real form.
DenseMatrix realForm(const ComplexMatrix& m) {
  return stacked({sideBySide({m.real, -1.0 * m.imaginary}), sideBySide({m.imaginary, m.real})});
}

ComplexMatrix solveShifted(const ReducedModel& model, std::complex<double> s,
                           const ComplexMatrix& rhs) {
  DenseMatrix matrix = realForm({s.real() * model.E - model.A, s.imag() * model.E});
  DenseMatrix x = stacked({rhs.real, rhs.imaginary});
  const int size = matrix.rows();
  std::vector<int> pivots(size);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(size, x.cols(), matrix.data(), size, pivots.data(), x.data(),
                                      size, &info);
  if (info != 0) x = DenseMatrix(size, x.cols(), NAN);
  return {x.rowRange(0, size / 2), x.rowRange(size / 2, size / 2)};
}

}  // namespace

double ComplexMatrix::norm() const {
  const auto svd = Belos::Details::singularValueDecomposition(realForm(*this));
  return svd.rank() > 0 ? svd.values.front() : NAN;
}

ComplexMatrix operator-(const ComplexMatrix& left, const ComplexMatrix& right) {
  return {left.real - right.real, left.imaginary - right.imaginary};
}

ComplexMatrix operator*(const ComplexMatrix& left, const ComplexMatrix& right) {
  return {left.real * right.real - left.imaginary * right.imaginary,
          left.real * right.imaginary + left.imaginary * right.real};
}

ComplexMatrix ReducedModel::transferFunction(std::complex<double> s) const {
  ComplexMatrix value = asComplex(C) * solveShifted(*this, s, asComplex(B));
  if (D.size() > 0) value.real = value.real + D;
  return value;
}

ComplexMatrix ReducedModel::derivative(std::complex<double> s) const {
  return asComplex(-1.0 * C) *
         solveShifted(*this, s, asComplex(E) * solveShifted(*this, s, asComplex(B)));
}

}  // namespace RBiCG
