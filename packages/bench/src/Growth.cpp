#include <RBiCG_Gallery.hpp>

#include "PeakMemory.hpp"
#include "Session.hpp"

namespace RBiCG::Bench {
namespace {

struct Cost {
  double millisecondsPerIteration = 0;
  double megabytes = 0;
};

// Two solves of equal length at any size; the second has a space, and builds the next.
Cost costAt(const Session& session, int cells) {
  const Workload workload = session.catalogue.transport(2, cells, 2);
  const PeakMemory peak;
  const auto solver = PartsSolver::create(
      listOf(session.withIlut() + Assignments{"Solver/Maximum Iterations=45",
                                              "Solver/Convergence Tolerance=1e-14",
                                              "Preconditioner/Reuse=Always"}),
      false);
  SystemResult last;
  for (const auto& system : workload.systems) last = solver->solve(withZeroGuesses(system));
  return {1000 * last.solveSeconds / last.iterations, peak.megabytes()};
}

}  // namespace

void measureMultigrid(Session& session) {
  session.results.startTable("Multigrid",
                             {"one pair of       ", "unknowns", "iterations", "set-up s", "solve s",
                              "us an unknown", "bytes an unknown"});
  constexpr std::array<std::array<int, 2>, 8> kGrids{
      {{2, 64}, {2, 324}, {2, 1024}, {3, 25}, {3, 46}, {3, 93}, {3, 100}, {3, 200}}};
  for (const auto [dimensions, side] : kGrids) {
    const Workload workload = session.catalogue.transport(dimensions, side + 1, 1);
    const auto unknowns = static_cast<double>(workload.unknowns());
    const PeakMemory peak;
    const SystemResult result =
        PartsSolver::create(listOf({"Preconditioner Type=Multigrid"}), false)
            ->solve(withZeroGuesses(workload.systems.front()));
    if (result.status != Belos::SolveStatus::Converged) throw InputError(result.diagnosis);
    session.results.addRow({std::to_string(dimensions) + "D transport", workload.unknowns(),
                            result.iterations, result.setupSeconds, result.solveSeconds,
                            1e6 * (result.setupSeconds + result.solveSeconds) / unknowns,
                            1024 * 1024 * peak.megabytes() / unknowns},
                           4);
  }
}

void measureGrowth(Session& session, bool isQuick) {
  session.results.startTable("Growth",
                             {"2D transport               ", "ms an iteration", "megabytes"});
  const auto addPair = [&](const std::array<std::string, 2>& names,
                           const std::array<Cost, 2>& costs) {
    for (const int i : {0, 1}) {
      session.results.addRow({names[i], costs[i].millisecondsPerIteration, costs[i].megabytes}, 4);
    }
    session.results.addRow({"ratio",
                            costs[1].millisecondsPerIteration / costs[0].millisecondsPerIteration,
                            costs[1].megabytes / costs[0].megabytes});
  };
  const auto sizeName = [](int cells) {
    return "peak, " + std::to_string((cells - 1) * (cells - 1)) + " unknowns";
  };
  const int small = isQuick ? 161 : 641;
  const int large = static_cast<int>(std::lround(1 + (small - 1) * std::sqrt(10.0)));
  addPair({sizeName(small), sizeName(large)}, {costAt(session, small), costAt(session, large)});

  const auto solver = PartsSolver::create(listOf(session.withIlut()), false);
  std::array<Cost, 2> windows;
  double seconds = 0;
  int iterations = 0;
  for (int index = 1; index <= 1000; ++index) {
    const auto system = Gallery::transport(2, isQuick ? 48 : 96, index, session.comm);
    const SystemResult result =
        solver->solve(withZeroGuesses({{system.A}, {}, {system.b}, {}, {system.c}}));
    seconds += result.solveSeconds;
    iterations += result.iterations;
    if (index % 100 != 0) continue;
    if (index == 200 || index == 1000)
      windows[index / 1000] = {1000 * seconds / iterations, residentMegabytes()};
    seconds = iterations = 0;
  }
  addPair({"process, solves 101 to 200", "process, solves 901 to 1000"}, windows);
}

}  // namespace RBiCG::Bench
