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

Shifts initialShifts(Pencil& pencil, const IrkaOptions& options, SolverPool& pool) {
  const Shifts given = parseShifts(options.initialShifts);
  const int order = options.order > 0 ? options.order : static_cast<int>(given.size());
  const auto states = pencil.map()->getGlobalNumElements();
  if (order == 0) throw InputError("IRKA needs an \"Order\" of at least 1, or initial shifts");
  if (static_cast<std::size_t>(order) >= states) {
    throw InputError("the order " + std::to_string(order) + " must be less than the model's " +
                     std::to_string(states) + " states");
  }
  if (!given.empty() && static_cast<int>(given.size()) != order) {
    throw InputError("the order is " + std::to_string(order) + ", but there are " +
                     std::to_string(given.size()) + " initial shifts");
  }
  if (!given.empty()) return representatives(given);

  const double fastest = pencil.fastestRate();
  const double low = slowestRate(pencil, pool, fastest);
  // Shifts beyond the fast poles give nearly parallel vectors, so the last stays one step short.
  const double ratio = std::max(fastest / low, 10.0);
  Shifts shifts;
  for (int j = 0; j < order; ++j) {
    shifts.emplace_back(low * std::pow(ratio, static_cast<double>(j) / order));
  }
  return shifts;
}

}  // namespace RBiCG::Details
