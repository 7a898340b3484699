#include "Interpolation.hpp"

#include <RBiCG_TpetraKernels.hpp>
#include <dense/BelosSmallEigenproblems.hpp>

namespace RBiCG::Details {
namespace {

ComplexMatrix scaled(const ComplexMatrix& column, std::complex<double> factor) {
  return column * ComplexMatrix{DenseMatrix(1, 1, factor.real()), DenseMatrix(1, 1, factor.imag())};
}

// A single input or output has the direction 1, so its right-hand side never changes.
ComplexMatrix unitDirection(const ComplexMatrix& column) {
  const int size = column.real.rows();
  const double norm = column.norm();
  if (size > 1 && norm > 0) return scaled(column, 1 / norm);
  return {DenseMatrix(size, 1, 1 / std::sqrt(size)), DenseMatrix(size, 1)};
}

// An eigenvector's phase is arbitrary. Without this, the old solution would be no guess.
void alignPhase(ComplexMatrix& direction, const ComplexMatrix& old) {
  std::complex<double> overlap = 0;
  for (int i = 0; i < direction.real.rows(); ++i) overlap += std::conj(direction(i)) * old(i);
  if (overlap != 0.0) direction = scaled(direction, overlap / std::abs(overlap));
}

Shifts representativesOf(const InterpolationPoints& points) {
  Shifts shifts;
  for (const auto& point : points) shifts.push_back(point.shift);
  return shifts;
}

QrFactors basisOf(const InterpolationPoints& points, VectorParts InterpolationPoint::*member) {
  std::vector<VectorParts> vectors;
  for (const auto& point : points) vectors.push_back(point.*member);
  return orthonormalize(realColumns(vectors));
}

// Rank 0's eigenpairs, for LAPACK may round differently on different processors.
Belos::Details::Eigenpairs<double> eigenpairsOf(const ReducedModel& model, const Tall& like) {
  auto pairs = Belos::Details::nearestOrigin(model.A, model.E, model.A.rows());
  DenseMatrix values(2, pairs.count());
  for (int j = 0; j < pairs.count(); ++j) {
    values(0, j) = pairs.values[j].real();
    values(1, j) = pairs.values[j].imag();
  }
  for (auto* matrix : {&values, &pairs.left, &pairs.right}) {
    TpetraKernels<double>::agreeOn(*matrix, like);
  }
  pairs.values.resize(values.cols());
  for (int j = 0; j < values.cols(); ++j) pairs.values[j] = {values(0, j), values(1, j)};
  return pairs;
}

}  // namespace

PartsSolver::System InterpolationPoint::system(Pencil& pencil) {
  for (VectorParts* vector : {&v, &w}) {
    if (vector->count() == 0) *vector = VectorParts::zeros(pencil.map(), 1, isComplex());
  }
  return {pencil.at(shift), v, times(pencil.B(), b, isComplex()), w,
          times(pencil.CTransposed(), {c.real, -1.0 * c.imaginary}, isComplex())};
}

Shifts shiftsOf(const InterpolationPoints& points) {
  return withConjugates(representativesOf(points));
}

InterpolationPoints pointsAt(const Shifts& shifts, const Pencil& pencil) {
  InterpolationPoints points;
  int drawn = 0;
  const auto direction = [&](int size) {
    DenseMatrix column(size, 1);
    // The golden angle: no two directions are alike, and no regular pattern in B cancels.
    for (int i = 0; i < size; ++i) column(i) = 1 + 0.9 * std::cos(2.399963229728653 * ++drawn);
    return unitDirection({column, DenseMatrix(size, 1)});
  };
  for (const auto shift : shifts) {
    points.push_back({shift, direction(pencil.numInputs()), direction(pencil.numOutputs())});
  }
  return points;
}

Projection::Projection(const Pencil& pencil, const InterpolationPoints& points)
    : v(basisOf(points, &InterpolationPoint::v)),
      w(basisOf(points, &InterpolationPoint::w)),
      model{transposeTimes(*w.q, *times(pencil.E(), *v.q)),
            transposeTimes(*w.q, *times(pencil.A(), *v.q)), transposeTimes(*w.q, pencil.B()),
            transposeTimes(pencil.CTransposed(), *v.q)} {
  const auto pairs = eigenpairsOf(model, *v.q);
  poles = pairs.values;
  for (int j = 0; j < pairs.count(); j += poles[j].imag() != 0 ? 2 : 1) {
    // The residue at pole j is a multiple of (C x) (y^H B). The upper shift mirrors the lower pole
    // of a stable pair, and equals the upper pole of an unstable one.
    const bool isPair = poles[j].imag() != 0;
    const double sign = !isPair ? 0 : (poles[j].imag() > 0) == (poles[j].real() > 0) ? 1 : -1;
    const DenseMatrix bt = model.B.adjoint();
    const int other = isPair ? j + 1 : j;
    const ComplexMatrix b{bt * pairs.left.colRange(j), -sign * (bt * pairs.left.colRange(other))};
    const ComplexMatrix c{model.C * pairs.right.colRange(j),
                          sign * (model.C * pairs.right.colRange(other))};
    if (isPair) poles[other] = std::conj(poles[j]);
    mirrored.push_back({{std::abs(poles[j].real()), std::abs(poles[j].imag())},
                        unitDirection(b),
                        unitDirection(c)});
  }
}

void continueFrom(const InterpolationPoints& before, InterpolationPoints& after) {
  const std::vector<int> partner = match(representativesOf(before), representativesOf(after));
  for (std::size_t j = 0; j < after.size(); ++j) {
    InterpolationPoint& point = after[j];
    if (partner[j] < 0 || before[partner[j]].isComplex() != point.isComplex()) continue;
    const InterpolationPoint& old = before[partner[j]];
    point.ancestor = partner[j];
    alignPhase(point.b, old.b);
    alignPhase(point.c, old.c);
    // From far away, the old solution leaves a larger residual than zero does.
    if (distance(point.shift, old.shift) > 1) continue;
    point.v = old.v.copy();
    point.w = old.w.copy();
  }
}

}  // namespace RBiCG::Details
