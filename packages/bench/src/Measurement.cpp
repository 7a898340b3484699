#include "Measurement.hpp"

#include <RBiCG_Stopwatch.hpp>
#include <Tpetra_Core.hpp>

#include "PeakMemory.hpp"
#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

Measurement outOfTime() {
  Measurement run;
  run.isOutOfTime = true;
  return run;
}

Measurement measureModel(const Workload& workload, const Setting& setting,
                         Teuchos::ParameterList params, double timeLimit) {
  const Stopwatch clock;
  IrkaHooks hooks;
  hooks.createSolver = [&](const Teuchos::ParameterList& list, bool isComplex) {
    return setting.create(list, workload, isComplex);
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
    return outOfTime();
  } catch (const InnerSolveError&) {
    return {};
  }
}

bool passes(const PartsSolver::System& system, double tolerance) {
  for (int j = 0; j < system.b.count(); ++j) {
    double residual = relativeResidualOf(system.A, system.x.column(j), system.b.column(j));
    if (system.c.count() > 0)
      residual = std::max(
          residual, relativeResidualOf(system.A, system.y.column(j), system.c.column(j), true));
    // The slack is for the rounding of the residual itself.
    if (!(residual <= 1.001 * tolerance)) return false;
  }
  return true;
}

Measurement measureSequence(const Workload& workload, const Setting& setting,
                            Teuchos::ParameterList params, double timeLimit) {
  // No solver gains so much from one matrix to the next that it could make up for this.
  const double solveLimit =
      timeLimit * std::max(1.0 / 3, 2.0 / static_cast<double>(workload.systems.size()));
  params.sublist("Solver").set("Convergence Tolerance", workload.tolerance);
  const Stopwatch creation;
  const auto solver = setting.create(params, workload, workload.isComplex());
  solver->expectSystems(workload.numPairs());
  Measurement total{creation.seconds()};
  auto* peer = dynamic_cast<Peer*>(solver.get());
  double fastest = HUGE_VAL;
  std::optional<PartsSolver::System> last;
  for (const auto& given : workload.systems) {
    auto system = withZeroGuesses(given);
    if (setting.isWarm && last) std::tie(system.x, system.y) = std::tie(last->x, last->y);
    last = system;
    const Stopwatch clock;
    std::optional<Stopwatch> iterating;
    solver->setIterationCallback([&](int /*iteration*/) {
      if (!iterating) iterating.emplace();
      if (iterating->seconds() > std::min(solveLimit, timeLimit - total.seconds)) throw OutOfTime();
    });
    const SystemResult& result = total.systems.emplace_back(solver->solve(system));
    const double seconds = clock.seconds() - (peer != nullptr ? peer->takeUnchargedSeconds() : 0);
    total.seconds += seconds;
    total.setupSeconds += result.setupSeconds;
    total.iterations += result.iterations;
    if (!passes(system, workload.tolerance)) return {};
    // From the second solve on, the time no longer halves, but for guesses from a long history.
    const double share = workload.isLong() ? 0.1 : 0.5;
    fastest = std::min(fastest, seconds - result.setupSeconds);
    const std::size_t done = total.systems.size();
    const double rest =
        done < 2 ? 0 : share * fastest * static_cast<double>(workload.systems.size() - done);
    if (total.seconds + rest > timeLimit && done < workload.systems.size()) return outOfTime();
  }
  return total;
}

}  // namespace

std::unique_ptr<PartsSolver> createOurs(const Teuchos::ParameterList& params,
                                        const Workload& /*workload*/, bool isComplex) {
  return PartsSolver::create(params, isComplex);
}

Measurement measureOnce(const Workload& workload, const Setting& setting, double timeLimit) {
  const auto params = listOf(Assignments{"Solver/Maximum Iterations=3000"} + setting.assignments);
  try {
    const PeakMemory peak;
    Measurement run =
        (workload.isModel() ? measureModel : measureSequence)(workload, setting, params, timeLimit);
    run.megabytes = peak.megabytes();
    return run;
  } catch (const OutOfTime&) {
    return outOfTime();
  } catch (const Teuchos::Exceptions::InvalidParameter&) {
    throw;
  } catch (const std::exception&) {
    return {};  // A preconditioner that cannot be had for this matrix.
  }
}

Measurement medianOf(std::vector<Measurement> runs) {
  std::sort(runs.begin(), runs.end(),
            [](const auto& a, const auto& b) { return a.seconds < b.seconds; });
  Measurement median = runs[runs.size() / 2];
  median.runs = static_cast<int>(runs.size());
  return median;
}

Measurement medianOf(const Workload& workload, const Setting& setting, const Measurement& first,
                     double budget) {
  if (!first.isFinished()) return first;
  int pairs =
      std::clamp(static_cast<int>(budget / (2 * first.seconds)), first.seconds < budget ? 1 : 0, 7);
  Teuchos::broadcast(*Tpetra::getDefaultComm(), 0, 1, &pairs);  // All ranks repeat equally often.
  std::vector<Measurement> runs{first};
  for (int run = 0; run < 2 * pairs; ++run) runs.push_back(measureOnce(workload, setting));
  return medianOf(runs);
}

}  // namespace RBiCG::Bench
