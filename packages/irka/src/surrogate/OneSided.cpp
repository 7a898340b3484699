#include "surrogate/OneSided.hpp"

#include "surrogate/DenseIrka.hpp"

namespace RBiCG::Details {
namespace {

// An orthonormal basis of the first columns, without those that add nothing.
DenseMatrix firstIndependentOf(const DenseMatrix& columns, int count) {
  // Of a column's length.
  constexpr double kLeastNew = 1e-8;
  DenseMatrix basis(columns.rows(), 0);
  for (int j = 0; j < columns.cols() && basis.cols() < count; ++j) {
    DenseMatrix column = columns.colRange(j);
    const double length = column.frobeniusNorm();
    for (int round = 0; round < 2; ++round) column = column - basis * (basis.adjoint() * column);
    if (const double rest = column.frobeniusNorm(); rest > kLeastNew * length)
      basis = Belos::Details::sideBySide({basis, (1 / rest) * column});
  }
  return basis;
}

}  // namespace

DenseMatrix oneSidedBasisOf(Surrogate& surrogate, const UnstablePoles& unstable, int order,
                            bool holdsSteadyStates) {
  const SolvableModel& form = surrogate.solvable();
  const DenseMatrix V = surrogate.truncation().V(order), W = surrogate.truncation().W(order);
  // With both sides' vectors the error is of second order, but each side has only half of them.
  DenseMatrix both(V.rows(), 2 * V.cols());
  for (int j = 0; j < both.cols(); ++j) both.setBlock(0, j, (j % 2 == 0 ? V : W).colRange(j / 2));
  // A balanced truncation adds damping in the place of the resonances that it leaves out. One side
  // alone cannot, and may do better with the model's own.
  const DenseMatrix resonances =
      form.right *
      form.solutionsAt(dominantPoints(unstable.visibleModes(), surrogate.model(), V.cols())).first;
  const DenseMatrix steady =
      holdsSteadyStates ? form.right * form.statesAt(0).real : V.colRange(0, 0);
  DenseMatrix best;
  double least = HUGE_VAL;
  for (const DenseMatrix& columns : {V, both, resonances}) {
    const DenseMatrix basis =
        firstIndependentOf(Belos::Details::sideBySide({steady, columns, V}), order);
    const double error =
        surrogate.response().differenceTo(projected(surrogate.model(), basis, basis)).relative;
    if (best.size() > 0 && !(error < least)) continue;
    best = basis;
    least = error;
  }
  return best;
}

}  // namespace RBiCG::Details
