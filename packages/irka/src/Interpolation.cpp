#include "Interpolation.hpp"

#include <RBiCG_TpetraKernels.hpp>

#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

// An eigenvector's phase is arbitrary. Without this, the old solution would be no guess.
void alignPhase(ComplexMatrix& direction, const ComplexMatrix& old) {
  const std::complex<double> overlap = innerProduct(direction, old);
  if (overlap != 0.0) direction = overlap / std::abs(overlap) * direction;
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

}  // namespace

ComplexMatrix unitDirection(const ComplexMatrix& column) {
  const int size = column.real.rows();
  const ComplexMatrix even = asComplex(DenseMatrix(size, 1, 1 / std::sqrt(size)));
  const double norm = column.norm();
  if (size == 1 || !(norm > 0)) return even;
  ComplexMatrix direction = 1 / norm * column;
  alignPhase(direction, even);
  return direction;
}

PartsSolver::System InterpolationPoint::system(Pencil& pencil) {
  for (VectorParts* vector : {&v, &w}) {
    if (vector->count() == 0) *vector = VectorParts::zeros(pencil.map(), 1, isComplex());
  }
  return {pencil.at(shift), v, times(pencil.B(), b, isComplex()), w,
          times(pencil.CTransposed(), conjugateOf(c), isComplex())};
}

Shifts shiftsOf(const InterpolationPoints& points) {
  return withConjugates(representativesOf(points));
}

InterpolationPoints pointsAt(const Shifts& shifts, int numInputs, int numOutputs, int seed) {
  InterpolationPoints points;
  int drawn = seed * (numInputs + numOutputs);
  const auto direction = [&](int size) {
    DenseMatrix column(size, 1);
    // The golden angle: no regular pattern in B cancels. With a phase that is linear in the count,
    // all directions together would span only three dimensions.
    for (int i = 0; i < size; ++i)
      column(i) = (seed == 0 ? 1 : 0) + 0.9 * std::cos(2.399963229728653 * std::pow(++drawn, 2));
    return unitDirection({column, DenseMatrix(size, 1)});
  };
  for (const auto shift : shifts) {
    points.push_back({shift, direction(numInputs), direction(numOutputs)});
  }
  return points;
}

// The residue at a pole is a multiple of (C x) (y^H B). The upper shift mirrors the lower pole of a
// stable pair, and equals the upper pole of an unstable one.
InterpolationPoint mirrorOf(const Mode& mode, const ReducedModel& model) {
  const ComplexMatrix b = model.B.adjoint() * conjugateOf(mode.left);
  const ComplexMatrix c = model.C * mode.right;
  const bool isStable = !(mode.pole.real() > 0);
  return {{std::abs(mode.pole.real()), mode.pole.imag()},
          unitDirection(isStable ? conjugateOf(b) : b),
          unitDirection(isStable ? conjugateOf(c) : c)};
}

Projection::Projection(const Pencil& pencil, const InterpolationPoints& points)
    : v(basisOf(points, &InterpolationPoint::v)),
      w(basisOf(points, &InterpolationPoint::w)),
      model{transposeTimes(*w.q, *times(pencil.E(), *v.q)),
            transposeTimes(*w.q, *times(pencil.A(), *v.q)), transposeTimes(*w.q, pencil.B()),
            transposeTimes(pencil.CTransposed(), *v.q)} {
  const Modes modes = agreedModesOf(model, *v.q);
  poles = polesOf(modes);
  for (const Mode& mode : modes) mirrored.push_back(mirrorOf(mode, model));
}

void agreeOn(InterpolationPoints& points, const Pencil& pencil) {
  std::stable_sort(points.begin(), points.end(), [](const auto& a, const auto& b) {
    return std::abs(a.shift) < std::abs(b.shift);
  });
  const int inputs = pencil.numInputs(), outputs = pencil.numOutputs();
  const auto count = static_cast<int>(points.size());
  ComplexMatrix table = asComplex(DenseMatrix(1 + inputs + outputs, count));
  for (int j = 0; j < count; ++j) {
    const InterpolationPoint& point = points[j];
    table.real.setBlock(0, j,
                        Belos::Details::stacked(
                            {DenseMatrix(1, 1, point.shift.real()), point.b.real, point.c.real}));
    table.imaginary.setBlock(0, j,
                             Belos::Details::stacked({DenseMatrix(1, 1, point.shift.imag()),
                                                      point.b.imaginary, point.c.imaginary}));
  }
  for (DenseMatrix* part : {&table.real, &table.imaginary})
    TpetraKernels<double>::agreeOn(*part, pencil.B());
  points.clear();
  for (int j = 0; j < table.real.cols(); ++j) {
    const auto rows = [&](int first, int size) {
      return ComplexMatrix{table.real.block(first, j, size, 1),
                           table.imaginary.block(first, j, size, 1)};
    };
    points.push_back({table(0, j), rows(1, inputs), rows(1 + inputs, outputs)});
  }
}

void alignWith(const InterpolationPoints& before, InterpolationPoints& after) {
  const std::vector<int> partner = match(representativesOf(before), representativesOf(after));
  for (std::size_t j = 0; j < after.size(); ++j) {
    InterpolationPoint& point = after[j];
    if (partner[j] < 0 || before[partner[j]].isComplex() != point.isComplex()) continue;
    const InterpolationPoint& old = before[partner[j]];
    point.ancestor = partner[j];
    alignPhase(point.b, old.b);
    alignPhase(point.c, old.c);
  }
}

void startFromAncestors(const InterpolationPoints& before, InterpolationPoints& after) {
  for (InterpolationPoint& point : after) {
    // From far away, the old solution leaves a larger residual than zero does.
    if (point.ancestor < 0 || distance(point.shift, before[point.ancestor].shift) > 1) continue;
    point.v = before[point.ancestor].v.copy();
    point.w = before[point.ancestor].w.copy();
  }
}

}  // namespace RBiCG::Details
