#include <CLI/CLI.hpp>
#include <RBiCG_AtomicFile.hpp>
#include <driver/Program.hpp>
#include <frontend/Report.hpp>
#include <fstream>

#include "Session.hpp"

namespace RBiCG::Bench {
namespace {

constexpr const char* kParts = R"(Parts:
  all       compare, gains, kernels and growth; about three quarters of an hour
  quick     the same on small problems; about two minutes
  compare   our defaults beside PETSc, hypre, MueLu, Belos, MUMPS, UMFPACK and CHOLMOD
  long      the same on seven long sequences, also beside KSPGuess, and PARDISO if MKL_RT
            names MKL's libmkl_rt.so; about a quarter of an hour. With --threads, beside
            PARDISO alone
  gains     what the recycle space, earlier solutions and the preconditioner each gain
  kernels   each kernel's share of the time and of the memory bandwidth, with ILUT
  growth    time and memory for ten times the unknowns, and over 1000 solves, with ILUT
  multigrid one pair at sizes up to 8 million unknowns; needs 10 GB
  paper     the paper's three tables, and IRKA on its rail models
  speed     RBiCG on this run's ranks and threads
  scaling   through ./dev only: speed on one core, on two threads and on two ranks
  python    through ./dev only: the Python module beside the driver and SciPy's splu
  torch     through ./dev only: a gradient through PyTorch beside its two plain solves
  write     measures nothing: writes the sequences of --only as Matrix Market files
Workloads: heat tomography cavity3d advection reservoir topology cavity waves eddy euler,
           or any other folder that packages/bench/workloads/make.py has written;
           weld photonics long-waves long-heat long-eddy long-cavity long-topology;
  rail fracture add20 2D 3D IRKA-20209 IRKA-79841;
           rail-small 2D-small 3D-small IRKA-5177.
           With -x after its name, RBiCGStab solves a sequence without its dual systems.)";

std::string processorName() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.rfind("model name", 0) == 0) return line.substr(line.find(':') + 2);
  }
  return "an unknown processor";
}

int run(int argc, char** argv, const CommPointer& comm) {
  std::string part = "all";
  std::string out = ".";
  std::string data = RBICG_DATA_DIR;
  std::string generated = "workloads";
  std::vector<std::string> workloads;
  Assignments ours;
  std::optional<double> budget;
  bool isAlone = false;
  int threads = 1;
  CLI::App app("RBiCG's benchmark. It prints tables, and writes them to PART.json.", "rbicg-bench");
  app.add_option("part", part)
      ->check(CLI::IsMember({"all", "quick", "compare", "long", "gains", "kernels", "growth",
                             "multigrid", "paper", "speed", "write"}));
  app.add_option("--out", out, "The folder for the JSON file");
  app.add_option("--data", data, "The folder of public matrices");
  app.add_option("--workloads", generated, "The folder that make.py has written to");
  app.add_option("--only", workloads, "The workloads to run");
  app.add_option("--set", ours, "Changes a default of our solvers, as in rbicg solve");
  app.add_option("--budget", budget, "Runs that take fewer seconds are repeated [12]");
  app.add_flag("--no-peers", isAlone, "Runs our solvers alone");
  app.add_option("--threads", threads, "Of our solvers and of PARDISO, on each rank [1]");
  app.footer(kParts);
  CLI11_PARSE(app, argc, argv);
  Driver::startThreads(threads, *comm);
  if (comm->getSize() > 1 && part != "speed") throw InputError("only speed runs on several ranks");
  onRootRank(*comm, [&] { requireWritableDirectory(out); });

  const bool isQuick = part == "quick";
  if (isQuick && workloads.empty())
    workloads = {"rail-small", "fracture", "add20", "2D-small", "3D-small", "IRKA-5177"};
  Session session{{data, generated, comm},
                  comm,
                  Results(comm->getRank() != 0),
                  workloads,
                  ours,
                  budget.value_or(isQuick ? 0.3 : 12),
                  !isAlone,
                  out};
  session.results.remark(Driver::versionText() + "\nprocessor: " + processorName());
  const auto wants = [&](const char* name) { return part == name || part == "all" || isQuick; };
  if (wants("compare")) compare(session);
  if (wants("gains")) measureContributions(session);
  if (wants("kernels")) profileKernels(session);
  if (wants("growth")) measureGrowth(session, isQuick);
  if (part == "long") compareOnLongSequences(session);
  if (part == "multigrid") measureMultigrid(session);
  if (part == "paper") reproducePaper(session);
  if (part == "speed") measureParallelSpeed(session);
  if (part == "write") {
    for (const std::string& name : workloads) {
      if (const auto workload = session.load(name)) workload->writeInto(out);
    }
    return 0;
  }
  onRootRank(*comm, [&] {
    writeFileAtomically(out + '/' + part + ".json", session.results.json().dump(1) + '\n');
  });
  return 0;
}

}  // namespace
}  // namespace RBiCG::Bench

int main(int argc, char** argv) {
  return RBiCG::Driver::runProgram("rbicg-bench", [&](const RBiCG::Bench::CommPointer& comm) {
    return RBiCG::Bench::run(argc, argv, comm);
  });
}
