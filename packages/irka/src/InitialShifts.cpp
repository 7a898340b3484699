#include "InitialShifts.hpp"

#include <RBiCG_Collective.hpp>

namespace RBiCG::Details {
namespace {

// Between the magnitudes of the smallest and the largest pole that the vector has a share of.
double rateOf(const Pencil& pencil, const Tall& vector) {
  return normOf({times(pencil.A(), vector)}) / normOf({times(pencil.E(), vector)});
}

// The steady states are made of the slowest modes. The shift is not 0, as A may be singular.
double slowestRate(Pencil& pencil, SolverPool& pool, double fastest) {
  const double fallback = 1e-6 * fastest;
  InterpolationPoint probe = pointsAt({1e-9 * fastest}, pencil).front();
  try {
    const auto status = pool.solveAside(probe.system(pencil), 1e-3).status;
    if (status != Belos::SolveStatus::Converged) return fallback;
  } catch (const InputError&) {
    return fallback;  // If the fault is the model's, the first step reports it.
  }
  const double rate = std::min(rateOf(pencil, *probe.v.real), rateOf(pencil, *probe.w.real));
  return rate > 0 && rate <= fastest ? rate : fallback;
}

}  // namespace

Shifts shiftsOverPoleRange(Pencil& pencil, int order, SolverPool& pool) {
  const double fastest = pencil.fastestRate();
  return spreadBetween(slowestRate(pencil, pool, fastest), fastest, order);
}

}  // namespace RBiCG::Details
