#include "InnerSolves.hpp"

#include <RBiCG_SplitIlut.hpp>
#include <sstream>

namespace RBiCG::Details {
namespace {

using Belos::SolveStatus;

double worstResidual(const SystemResult& result) {
  return std::max(result.residual, result.dualResidual);
}

// A regular pencil is singular at its poles alone, so a second shift tells the two cases apart.
bool isSolvableNearby(Pencil& pencil, const InterpolationPoint& point, SolverPool& pool) {
  const double shift = 1.37 * std::abs(point.shift) + 1e-3 * pencil.fastestRate();
  InterpolationPoint nearby = pointsAt({shift}, pencil).front();
  try {
    return pool.solveAside(nearby.system(pencil), 1e-6).status == SolveStatus::Converged;
  } catch (const InputError&) {
    return false;
  }
}

[[noreturn]] void refuseAsSingular(Pencil& pencil, const InterpolationPoint& point,
                                   SolverPool& pool, const std::string& symptom) {
  throw InputError(isSolvableNearby(pencil, point, pool)
                       ? "the shift " + describe(point.shift) +
                             " seems to be a pole, where s E - A is singular: " + symptom
                       : "the pencil s E - A seems to be singular, at the shift " +
                             describe(point.shift) + " and at another: " + symptom);
}

[[noreturn]] void refuse(Pencil& pencil, const InterpolationPoint& point, SolverPool& pool,
                         const SystemResult& result, double tolerance) {
  std::ostringstream symptom;
  symptom << "the solve ended with \"" << Belos::toString(result.status) << "\" after "
          << result.iterations << " iterations, at a residual of " << worstResidual(result)
          << " instead of " << tolerance;
  const std::string where = "at the shift " + describe(point.shift) + ", " + symptom.str();
  // A regular system is solved long before the iterations are ten times its size.
  const auto size = static_cast<double>(pencil.map()->getGlobalNumElements());
  if (result.cause == FailureCause::Singular) refuseAsSingular(pencil, point, pool, symptom.str());
  if (result.cause == FailureCause::Memory || result.cause == FailureCause::Rounding) {
    throw InnerSolveError(where + ". " + result.diagnosis.substr(0, result.diagnosis.size() - 1));
  }
  if (result.status == SolveStatus::IterationLimit && result.iterations < 10 * size) {
    throw InnerSolveError(where +
                          ". Raise \"Maximum Iterations\" or strengthen the preconditioner, unless "
                          "s E - A is singular there");
  }
  if (worstResidual(result) < 1e-6) throw InnerSolveError(where + ". Loosen the tolerance");
  refuseAsSingular(pencil, point, pool, symptom.str());
}

}  // namespace

InnerSolves::InnerSolves(Pencil& pencil, InterpolationPoints& points, SolverPool& pool,
                         const InnerTolerance& tolerance) {
  pool.startStep(points);
  for (std::size_t j = 0; j < points.size(); ++j) {
    InterpolationPoint& point = points[j];
    SystemResult result;
    try {
      result =
          pool.solve(static_cast<int>(j), point.shift, point.system(pencil), tolerance.current());
    } catch (const PivotError& error) {
      refuseAsSingular(pencil, point, pool, error.what());
    }
    if (result.status == SolveStatus::Stagnation &&
        worstResidual(result) <= tolerance.acceptable()) {
      stagnatedAt = std::max(stagnatedAt, worstResidual(result));
    } else if (result.status != SolveStatus::Converged) {
      refuse(pencil, point, pool, result, tolerance.current());
    }
    iterations.push_back(result.iterations);
    if (point.isComplex()) iterations.push_back(0);
  }
}

}  // namespace RBiCG::Details
