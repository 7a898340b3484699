#include "surrogate/Refitting.hpp"

namespace RBiCG::Details {
namespace {

using Belos::Details::sideBySide;

// A row for each part of each column of valueAt(k), weighted for the table's integral.
template <class ValueAt>
DenseMatrix weightedRows(const ResponseTable& table, const ValueAt& valueAt) {
  const auto count = static_cast<int>(table.weights().size());
  DenseMatrix rows;
  for (int k = 0; k < count; ++k) {
    const ComplexMatrix value = valueAt(k);
    const DenseMatrix parts = sideBySide({value.real, value.imaginary}).adjoint();
    if (k == 0) rows = DenseMatrix(count * parts.rows(), parts.cols());
    rows.setBlock(k * parts.rows(), 0, std::sqrt(table.weights()[k]) * parts);
  }
  return rows;
}

DenseMatrix stateRowsOf(const ReducedModel& model, const ResponseTable& table) {
  const auto form = hessenbergFormOf(model);
  return weightedRows(table,
                      [&](int k) {
                        return form->statesAt({0, table.frequencies()[k]});
                      }) *
         form->right.adjoint();
}

ReducedModel dualOf(const ReducedModel& model) {
  return {model.E.adjoint(), model.A.adjoint(), model.C.adjoint(), model.B.adjoint()};
}

}  // namespace

void stabilize(ReducedModel& model, const ResponseTable& table) {
  bool hasChanged = false;
  for (const Mode& mode : modesOf(model)) {
    if (mode.pole.real() < 0) continue;
    const ComplexMatrix image = model.E * mode.right;
    const std::complex<double> factor =
        2.0 * mode.numPoles() * mode.pole.real() / innerProduct(mode.left, image);
    const ComplexMatrix test = transposeOf(model.E.adjoint() * conjugateOf(mode.left));
    model.A = model.A - (factor * image * test).real;
    hasChanged = true;
  }
  if (!hasChanged) return;
  const DenseMatrix values = weightedRows(table, [&](int k) { return table.values()[k]; });
  model.C = (pseudoInverseOf(stateRowsOf(model, table)) * values).adjoint();
}

// A change F in C changes G by ||F R^T||, where R is the triangular factor of the states' rows.
ReducedModel withSteadyState(const ReducedModel& model, const DenseMatrix& value,
                             const ResponseTable& table) {
  if (value.rows() < value.cols())
    return dualOf(withSteadyState(dualOf(model), value.adjoint(), table));
  const DenseMatrix states = LuFactors(-1.0 * model.A).solve(model.B);
  const DenseMatrix metric =
      pseudoInverseOf(triangularFactorOf(stateRowsOf(model, table))).adjoint();
  const DenseMatrix inverse = pseudoInverseOf(metric * states) * metric;
  ReducedModel result = model;
  // The second time removes the rounding errors of the first.
  for (int round = 0; round < 2; ++round)
    result.C = result.C + (value - result.C * states) * inverse;
  return result;
}

ReducedModel slowTermsFor(const ReducedModel& model, const DenseMatrix& value,
                          const ResponseTable& table) {
  const auto lack = svdOf(value - model.transferFunction(0).real);
  const auto form = hessenbergFormOf(model);
  const std::vector<double>& frequencies = table.frequencies();
  std::vector<ComplexMatrix> errors;
  for (std::size_t k = 0; k < frequencies.size(); ++k)
    errors.push_back(lack.left.adjoint() *
                     (table.values()[k] - form->transferFunction({0, frequencies[k]})) *
                     asComplex(lack.right));
  // Below a band, a term can be so slow that it does no harm.
  constexpr double kBelowTable = 1e-10, kRateRatio = 1.2;
  // Of rates that fit alike, the fastest reaches the steady state first.
  constexpr double kAlike = 1.001;
  std::vector<double> timeConstants;
  for (int j = 0; j < lack.rank(); ++j) {
    std::pair best(HUGE_VAL, frequencies.front());
    for (double rate = kBelowTable * frequencies.front(); rate < frequencies.back();
         rate *= kRateRatio) {
      double square = 0;
      for (std::size_t k = 0; k < frequencies.size(); ++k)
        square +=
            table.weights()[k] *
            std::norm(errors[k](j, j) - lack.values[j] / std::complex(1.0, frequencies[k] / rate));
      if (square < kAlike * best.first) best = {std::min(square, best.first), rate};
    }
    timeConstants.push_back(1 / best.second);
  }
  return {DenseMatrix::diagonal(timeConstants), -1.0 * DenseMatrix::identity(lack.rank()),
          lack.right.adjoint(), withColumnsScaled(lack.left, lack.values)};
}

}  // namespace RBiCG::Details
