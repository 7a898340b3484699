#include <RBiCG_ReducedModel.hpp>
#include <Teuchos_LAPACK.hpp>
#include <dense/BelosSmallFactorizations.hpp>

#include "models/SmallMatrices.hpp"

namespace RBiCG {
namespace {

using Details::asComplex;
using Details::realFormOf;

ComplexMatrix solveShifted(const ReducedModel& model, std::complex<double> s,
                           const ComplexMatrix& rhs) {
  const int size = model.A.rows();
  const DenseMatrix x =
      Details::LuFactors(realFormOf({s.real() * model.E - model.A, s.imag() * model.E}))
          .solve(Belos::Details::stacked({rhs.real, rhs.imaginary}));
  return {x.rowRange(0, size), x.rowRange(size, size)};
}

}  // namespace

double ComplexMatrix::norm() const {
  const auto svd = Details::svdOf(realFormOf(*this));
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
