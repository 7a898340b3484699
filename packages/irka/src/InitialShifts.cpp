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

int orderIn(const IrkaOptions& options, const Pencil& pencil) {
  const auto numGiven = static_cast<int>(parseShifts(options.initialShifts).size());
  const int order = options.order > 0 ? options.order : numGiven;
  if (options.targetError > 0) {
    if (order > 0)
      throw InputError(
          "a \"Target Error\" takes the place of the order and the initial shifts; give only one");
    if (options.method == IrkaOptions::Method::Classic)
      throw InputError(
          "a \"Target Error\" needs the \"Method\" Surrogate, which estimates the error");
    if (pencil.numStates() < 2) throw InputError("a model of one state cannot be reduced");
    return 0;
  }
  if (order == 0)
    throw InputError(
        "IRKA needs an \"Order\" of at least 1, a \"Target Error\", or initial shifts");
  if (order >= pencil.numStates()) {
    throw InputError("the order " + std::to_string(order) + " must be less than the model's " +
                     std::to_string(pencil.numStates()) + " states");
  }
  if (numGiven > 0 && numGiven != order) {
    throw InputError("the order is " + std::to_string(order) + ", but there are " +
                     std::to_string(numGiven) + " initial shifts");
  }
  return order;
}

Shifts shiftsOverPoleRange(Pencil& pencil, int order, SolverPool& pool) {
  const double fastest = pencil.fastestRate();
  return spreadBetween(slowestRate(pencil, pool, fastest), fastest, order);
}

}  // namespace RBiCG::Details
