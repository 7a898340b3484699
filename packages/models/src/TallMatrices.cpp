#include "models/TallMatrices.hpp"

#include <RBiCG_TpetraKernels.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <kernels/BelosVectorPass.hpp>

namespace RBiCG::Details {
namespace {

using Pass = Belos::Details::VectorPass<double, Tall>;
using Columns = Belos::Details::Columns<Tall>;

int widthOf(const Tall& vectors) { return static_cast<int>(vectors.getNumVectors()); }
Columns whole(const Tall& vectors) { return {vectors, 0, widthOf(vectors)}; }

}  // namespace

DenseMatrix appendToBasis(const Tall& basis, int size, Tall& column) {
  const Columns known(basis, 0, size);
  DenseMatrix r(size + 1, 1);
  DenseMatrix overlap(size, 1);
  std::array<double, 3> norms{};
  for (double& norm : norms) {
    r.setBlock(0, 0, r.rowRange(0, size) + overlap);
    Pass pass;
    pass.update(column).plus(known, -1.0 * overlap);
    const auto& products = pass.products({known, column}, {column});
    pass.run();
    overlap = products.rowRange(0, size);
    norm = std::sqrt(products(size));
  }
  r(size) = norms[2] > 0.5 * norms[1] && norms[2] > 1e-15 * norms[0] ? norms[2] : 0;
  column.scale(r(size) > 0 ? 1 / r(size) : 0);
  return r;
}

DenseMatrix transposeTimes(const Tall& left, const Tall& right) {
  Pass pass;
  const auto& result = pass.products({whole(left)}, {whole(right)});
  pass.runUnchecked();
  return result;
}

ComplexMatrix transposeTimes(const Tall& left, const VectorParts& right) {
  return {transposeTimes(left, *right.real), right.isComplex()
                                                 ? transposeTimes(left, *right.imaginary)
                                                 : DenseMatrix(widthOf(left), right.count())};
}

Teuchos::RCP<Tall> times(const Tall& left, const DenseMatrix& right) {
  auto result = Teuchos::rcp(new Tall(left.getMap(), right.cols(), false));
  Pass pass;
  pass.assignColumns(*result, {whole(left)}, right);
  pass.run();
  return result;
}

VectorParts times(const Tall& left, const ComplexMatrix& right, bool isComplex) {
  return {times(left, right.real), isComplex ? times(left, right.imaginary) : Teuchos::null};
}

Teuchos::RCP<Tall> times(const CrsMatrix<double>& left, const Tall& right, Teuchos::ETransp mode) {
  auto result = Teuchos::rcp(new Tall(right.getMap(), right.getNumVectors()));
  left.apply(right, *result, mode);
  return result;
}

VectorParts times(const CrsMatrix<double>& left, const VectorParts& right, Teuchos::ETransp mode) {
  return {times(left, *right.real, mode),
          right.isComplex() ? times(left, *right.imaginary, mode) : Teuchos::null};
}

void subtractTimes(const Tall& left, const DenseMatrix& right, Tall& target) {
  target.update(-1, *times(left, right), 1);
}

double normOf(const VectorParts& vector) { return std::sqrt(dot(vector, vector).real()); }

double frobeniusNormOf(const Tall& vectors) {
  DenseMatrix norms(widthOf(vectors), 1);
  vectors.norm2(Teuchos::ArrayView<double>(norms.data(), norms.size()));
  return norms.frobeniusNorm();
}

Teuchos::RCP<Tall> realColumns(const std::vector<VectorParts>& vectors) {
  std::vector<const Tall*> parts;
  for (const VectorParts& vector : vectors) {
    parts.push_back(vector.real.get());
    if (vector.isComplex()) parts.push_back(vector.imaginary.get());
  }
  int width = 0;
  for (const Tall* part : parts) width += widthOf(*part);
  auto result = Teuchos::rcp(new Tall(parts.front()->getMap(), width, false));
  Pass pass;
  int next = 0;
  for (const Tall* part : parts) {
    for (int j = 0; j < widthOf(*part); ++j) pass.assign(*result, next++).plus(1.0, {*part, j, 1});
  }
  pass.run();
  return result;
}

QrFactors orthonormalize(const Teuchos::RCP<Tall>& columns) {
  const int width = widthOf(*columns);
  QrFactors result{columns, DenseMatrix(width, width)};
  for (int j = 0; j < width; ++j) {
    const auto column = columns->getVectorNonConst(j);
    const DenseMatrix r = appendToBasis(*columns, j, *column);
    result.r.setBlock(0, j, r);
    result.independence = r(j) > 0 ? std::min(result.independence, r(j) / r.frobeniusNorm()) : 0;
    if (r(j) > 0) continue;
    TpetraKernels<double>::randomize(*column, j);
    appendToBasis(*columns, j, *column);
  }
  return result;
}

}  // namespace RBiCG::Details
