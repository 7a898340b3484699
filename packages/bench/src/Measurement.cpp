#include "Measurement.hpp"

#include <RBiCG_Stopwatch.hpp>
#include <Tpetra_Core.hpp>

namespace RBiCG::Bench {
namespace {

struct OutOfTime {};

Measurement measureModel(const Workload& workload, const Setting& setting,
                         Teuchos::ParameterList params, double timeLimit) {
  const Stopwatch clock;
  IrkaHooks hooks;
  hooks.createSolver = [&](const Teuchos::ParameterList& list, bool isComplex) {
    if (isComplex) throw InnerSolveError("the benchmark's solvers are real");
    return setting.create(list);
  };
  hooks.onStep = [&](const IrkaStep& /*step*/) {
    if (clock.seconds() > timeLimit) throw OutOfTime();
  };
  params.sublist("IRKA").set("Initial Shifts", workload.initialShifts);
  try {
    const IrkaResult result = reduceModel(workload.model, params, hooks);
    if (result.status != IrkaStatus::Converged) return {};
    return {clock.seconds(), result.setupSeconds, result.iterations()};
  } catch (const OutOfTime&) {
    return {};
  } catch (const InnerSolveError&) {
    return {};
  }
}

}  // namespace

Measurement measureOnce(const Workload& workload, const Setting& setting, double timeLimit) {
  auto params = listOf(Assignments{"Solver/Maximum Iterations=3000"} + setting.assignments);
  if (workload.isModel()) return measureModel(workload, setting, params, timeLimit);
  params.sublist("Solver").set("Convergence Tolerance", workload.tolerance);
  const Stopwatch creation;
  const auto solver = setting.create(params);
  Measurement total{creation.seconds()};
  double fastest = HUGE_VAL;
  for (const auto& given : workload.systems) {
    const auto system = withZeroGuesses(given);
    const Stopwatch clock;
    const SystemResult& result = total.systems.emplace_back(solver->solve(system));
    const double seconds = clock.seconds();
    total.seconds += seconds;
    total.setupSeconds += result.setupSeconds;
    total.iterations += result.iterations;
    for (const double residual : {relativeResidualOf(system.A, system.x, system.b, false),
                                  relativeResidualOf(system.A, system.y, system.c, true)}) {
      // The slack is for the rounding of the residual itself.
      if (!(residual <= 1.001 * workload.tolerance)) return {};
    }
    // From the second solve on, even recycling does not halve the time again.
    fastest = std::min(fastest, seconds - result.setupSeconds);
    const std::size_t done = total.systems.size();
    const double rest =
        done < 2 ? 0 : 0.5 * fastest * static_cast<double>(workload.systems.size() - done);
    if (total.seconds + rest > timeLimit) return {};
  }
  return total;
}

Measurement medianOf(const Workload& workload, const Setting& setting, const Measurement& first,
                     double budget) {
  if (!first.isFinished()) return first;
  int pairs =
      std::clamp(static_cast<int>(budget / (2 * first.seconds)), first.seconds < budget ? 1 : 0, 7);
  Teuchos::broadcast(*Tpetra::getDefaultComm(), 0, 1, &pairs);  // All ranks repeat equally often.
  std::vector<Measurement> runs{first};
  for (int run = 0; run < 2 * pairs; ++run) runs.push_back(measureOnce(workload, setting));
  std::sort(runs.begin(), runs.end(),
            [](const auto& a, const auto& b) { return a.seconds < b.seconds; });
  runs[pairs].runs = static_cast<int>(runs.size());
  return runs[pairs];
}

}  // namespace RBiCG::Bench
