#include "SteadyState.hpp"

#include "InnerSolves.hpp"

namespace RBiCG::Details {

DenseMatrix steadyStateOf(Pencil& pencil, SolverPool& pool, SurrogatePlanner* planner,
                          const IrkaOptions& options) {
  // To match it, and only to tell the error.
  constexpr double kFineTolerance = 1e-12, kRoughTolerance = 1e-7;
  if (planner != nullptr && planner->unstable.hasZero()) return {};
  const bool isWantedInBasis = options.matchesSteadyState && options.isOneSided;
  const int inputs = pencil.numInputs(), outputs = pencil.numOutputs();
  const bool isByInput = inputs <= outputs || isWantedInBasis;
  DenseMatrix value(outputs, inputs);
  InterpolationPoints solved;
  const auto isSolved = [&](InterpolationPoint& point) {
    // A solve may end a little short of what it is asked for, or of what rounding allows.
    constexpr double kSlack = 100;
    const double tolerance = options.matchesSteadyState ? kFineTolerance : kRoughTolerance;
    const PartsSolver::System system = point.system(pencil);
    return trySolve(pencil, 0, system, pool, tolerance) &&
           relativeResidualOf(system.A, isByInput ? system.x : system.y,
                              isByInput ? system.b : system.c, !isByInput) <=
               kSlack * std::max(tolerance, attainableFor(pencil, 0, system));
  };
  for (int j = 0; j < (isByInput ? inputs : outputs); ++j) {
    InterpolationPoint point{0, asComplex(DenseMatrix::identity(inputs).colRange(j % inputs)),
                             asComplex(DenseMatrix::identity(outputs).colRange(j % outputs))};
    if (planner != nullptr) planner->surrogate.guess(point);
    if (!isSolved(point) && !(options.matchesSteadyState && pool.strengthen() && isSolved(point)))
      return {};
    isByInput ? value.setBlock(0, j, transposeTimes(pencil.CTransposed(), *point.v.real))
              : value.setBlock(j, 0, transposeTimes(*point.w.real, pencil.B()));
    if (isWantedInBasis) solved.push_back(point);
  }
  if (planner != nullptr) planner->sampler.learnFrom(solved);
  return value;
}

}  // namespace RBiCG::Details
