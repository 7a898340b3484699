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

std::optional<SystemResult> usefulSolve(Pencil& pencil, std::complex<double> shift,
                                        const PartsSolver::System& system, SolverPool& pool,
                                        double tolerance) {
  // Any direction can join a basis. One with fewer digits would only take up room.
  constexpr double kUseful = 1e-3;
  try {
    SystemResult result =
        pool.solveAside(system, std::max(tolerance, attainableFor(pencil, shift, system)));
    if (worstResidual(result) < kUseful) return result;
  } catch (const InputError&) {
    // If the fault is the model's, the first step reports it.
  }
  return std::nullopt;
}

}  // namespace

double attainableFor(Pencil& pencil, std::complex<double> shift,
                     const PartsSolver::System& system) {
  // A guess far from the solution must not make the tolerance meaningless.
  constexpr double kLoosest = 1e-4;
  return std::min(kLoosest, std::max(pencil.roundingLevel(shift, system.x, system.b, false),
                                     pencil.roundingLevel(shift, system.y, system.c, true)));
}

bool trySolve(Pencil& pencil, std::complex<double> shift, const PartsSolver::System& system,
              SolverPool& pool, double tolerance) {
  const auto result = usefulSolve(pencil, shift, system, pool, tolerance);
  return result && result->cause != FailureCause::Singular;
}

bool trySolveHard(Pencil& pencil, std::complex<double> shift, const PartsSolver::System& system,
                  SolverPool& pool, double tolerance) {
  return usefulSolve(pencil, shift, system, pool, tolerance) ||
         (pool.strengthen() && usefulSolve(pencil, shift, system, pool, tolerance));
}

InnerSolves::InnerSolves(Pencil& pencil, InterpolationPoints& points, SolverPool& pool,
                         const InnerTolerance& tolerance)
    : pencil_(pencil), pool_(pool), tolerance_(tolerance) {
  pool.startStep(points);
  for (std::size_t j = 0; j < points.size(); ++j) {
    iterations.push_back(0);
    solveOrRefuse(static_cast<int>(j), points[j]);
    if (points[j].isComplex()) iterations.push_back(0);
  }
}

void InnerSolves::solveOrRefuse(int index, InterpolationPoint& point) {
  // Far enough from a pole for any solver, and near enough for the model not to suffer.
  constexpr double kMove = 0.01;
  std::optional<Failure> failure = attempt(index, point);
  if (failure && failure->result.cause != FailureCause::Singular && pool_.strengthen())
    failure = attempt(index, point);
  if (!failure) return;
  // A shift in the left half plane is the user's own, and that is told.
  if (point.shift.real() >= 0) {
    InterpolationPoint moved{point.shift + kMove * std::abs(point.shift), point.b, point.c};
    if (moved.shift != point.shift && !attempt(index, moved)) {
      point = std::move(moved);
      return;
    }
  }
  if (!failure->pivotError.empty()) refuseAsSingular(pencil_, point, pool_, failure->pivotError);
  refuse(pencil_, point, pool_, failure->result, tolerance_.current());
}

std::optional<InnerSolves::Failure> InnerSolves::attempt(int index, InterpolationPoint& point) {
  // The level is that of one rounding error in each term.
  constexpr double kRoundings = 10;
  const PartsSolver::System system = point.system(pencil_);
  const double asked = tolerance_.isFixed() ? tolerance_.current()
                                            : std::max(tolerance_.current(),
                                                       attainableFor(pencil_, point.shift, system));
  SystemResult result;
  try {
    result = pool_.solve(index, point.shift, system, asked);
  } catch (const PivotError& error) {
    return Failure{result, error.what()};
  }
  iterations.back() += result.iterations;
  const double residual = worstResidual(result);
  const bool isGoodEnough = result.status == SolveStatus::Converged ||
                            residual <= tolerance_.acceptable() ||
                            (result.cause != FailureCause::Singular &&
                             residual <= kRoundings * attainableFor(pencil_, point.shift, system));
  if (!isGoodEnough) return Failure{result, ""};
  if (residual > tolerance_.current()) stagnatedAt = std::max(stagnatedAt, residual);
  return std::nullopt;
}

}  // namespace RBiCG::Details
