#include <RBiCG_SplitIlut.hpp>
#include <RBiCG_Stopwatch.hpp>
#include <RBiCG_Threads.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <kernels/HostThreads.hpp>

#include "Measurement.hpp"
#include "Session.hpp"

namespace RBiCG::Bench {
namespace {

// The least that the iterations of a run must move: each array once in each pass.
struct Traffic {
  Traffic(const Workload& workload, const Measurement& run) {
    const CrsMatrix<double>& A = *workload.systems.front().A.real;
    SplitIlut<double> ilut;
    ilut.compute(A);
    const double vector = sizeof(double) * static_cast<double>(workload.unknowns());
    const double matrices =
        static_cast<double>(ilut.localFactorBytes()) +
        (2 * sizeof(double) + sizeof(int)) * static_cast<double>(A.getGlobalNumEntries());
    for (const SystemResult& solve : run.systems) {
      const int k = solve.recycleDimension;
      sweeps += solve.iterations * (matrices + 10 * vector);
      projections += solve.iterations * (k + 5) * vector;
      updates += solve.iterations * (2 * k + 16) * vector;
    }
  }

  double sweeps = 0, projections = 0, updates = 0;
};

}  // namespace

double streamingBandwidth(const Comm& comm) {
  constexpr int kLength = 1 << 24;
  using Array = Kokkos::View<double*, Kokkos::HostSpace>;
  const Array a("a", kLength), b("b", kLength), c("c", kLength);
  std::vector<double> seconds;
  for (int run = 0; run < 15; ++run) {
    comm.barrier();
    const Stopwatch clock;
    // In place, so that no line is fetched only to be overwritten.
    Details::forEachRowRange("stream", kLength, [&](int begin, int end) {
      for (int chunk = begin; chunk < end; chunk += 8) {
        double* __restrict to = &a(chunk);
        const double* __restrict first = &b(chunk);
        const double* __restrict second = &c(chunk);
        for (int i = 0; i < 8; ++i) to[i] += first[i] * second[i];
      }
    });
    comm.barrier();
    seconds.push_back(clock.seconds());
  }
  std::sort(seconds.begin(), seconds.end());
  return 4.0 * sizeof(double) * kLength * comm.getSize() / seconds[seconds.size() / 2];
}

void profileKernels(Session& session) {
  const double bandwidth = streamingBandwidth(*session.comm);
  session.results.startTable("RBiCG's kernels", {"workload  ", "kernel               ", "% of time",
                                                 "GB/s  ", "% of streaming"});
  session.results.addRow({"", "a += b c, streaming", nullptr, bandwidth / 1e9, 100});
  const Belos::Details::RecyclingTimers timers("Belos", "RBiCG");
  for (const std::string& name : session.workloadsOr({"rail", "2D", "3D"})) {
    if (name.rfind("IRKA", 0) == 0 || name == "add20") continue;
    const auto workload = session.load(name);
    if (!workload) continue;
    Teuchos::TimeMonitor::zeroOutTimers();
    const Measurement run = measureOnce(*workload, {"", session.withIlut()});
    const Traffic traffic(*workload, run);
    double rest = run.seconds;
    const auto addKernel = [&](const char* kernel, double seconds, double bytes = 0) {
      const auto ifKnown = [&](double value) { return bytes > 0 ? Results::Json(value) : nullptr; };
      session.results.addRow({name, kernel, 100 * seconds / run.seconds,
                              ifKnown(bytes / seconds / 1e9),
                              ifKnown(100 * bytes / seconds / bandwidth)});
      rest -= seconds;
    };
    addKernel("ILUT set-up", run.setupSeconds);
    addKernel("sweeps with A", timers.apply->totalElapsedTime(), traffic.sweeps);
    addKernel("projections", timers.projection->totalElapsedTime(), traffic.projections);
    addKernel("vector updates", timers.vectorUpdate->totalElapsedTime(), traffic.updates);
    addKernel("images of the space", timers.spaceSetup->totalElapsedTime());
    addKernel("next space", timers.spaceUpdate->totalElapsedTime());
    addKernel("earlier solutions", timers.solutions->totalElapsedTime());
    addKernel("true residuals", timers.trueResiduals->totalElapsedTime());
    addKernel("other", rest);
  }
}

void measureParallelSpeed(Session& session) {
  session.results.startTable("Parallel speed",
                             {"workload ", "ranks", "threads", "seconds", "iterations", "set-up"});
  const int ranks = session.comm->getSize();
  const int threads = numThreads();
  session.results.addRow({"streaming", ranks, threads, 1e11 / streamingBandwidth(*session.comm)});
  for (const std::string& name :
       session.workloadsOr({"weld", "reservoir", "topology", "long-waves", "3D"})) {
    const auto workload = session.load(name);
    if (!workload) continue;
    const Setting setting{"", session.ours};
    const Measurement run =
        medianOf(*workload, setting, measureOnce(*workload, setting), session.budget / 3);
    session.results.addRow({name, ranks, threads, run.seconds, run.iterations, run.setupSeconds});
  }
}

}  // namespace RBiCG::Bench
