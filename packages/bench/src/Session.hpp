/// \file
/// \brief The parts of the benchmark.

#ifndef RBICG_SESSION_HPP
#define RBICG_SESSION_HPP

#include "Results.hpp"
#include "Workloads.hpp"

namespace RBiCG::Bench {

struct Session {
  Catalogue catalogue;
  CommPointer comm;
  Results results;
  std::vector<std::string> workloads;  ///< The user's choice, if any.
  Assignments ours;                    ///< The user's changes to the defaults of our solvers.
  double budget = 0;                   ///< Runs that take fewer seconds are repeated.
  bool hasPeers = true;
  std::string out;  ///< The folder for files.

  Assignments withIlut() const { return Assignments{"Preconditioner Type=ILUT"} + ours; }
  std::vector<std::string> workloadsOr(const std::vector<std::string>& usual) const {
    return workloads.empty() ? usual : workloads;
  }

  /// \brief As Catalogue::find(), with a remark if the workload is skipped.
  std::optional<Workload> load(const std::string& name) {
    auto workload = catalogue.find(name);
    if (!workload) results.remark("Skipped " + name + ": its data is absent.");
    return workload;
  }
};

/// \brief Our defaults against the peers, and against our own other settings.
void compare(Session& session);

/// \brief The same on sequences as long as real ones, with the peers that gain from those.
void compareOnLongSequences(Session& session);
/// \brief What the recycle space, the earlier solutions and the choice of preconditioner each gain.
void measureContributions(Session& session);
/// \brief Where RBiCG's time goes, and how near its kernels come to the memory's speed.
void profileKernels(Session& session);
/// \brief Time and memory against the size, and over many solves.
void measureGrowth(Session& session, bool isQuick);
/// \brief Iterations, time and memory of multigrid against the size.
void measureMultigrid(Session& session);
/// \brief RBiCG and a streaming loop on this run's ranks and threads.
void measureParallelSpeed(Session& session);
/// \brief The paper's tables, and IRKA's final shifts on its models.
void reproducePaper(Session& session);

/// \brief Bytes a second, over all ranks and threads, in a plain loop over arrays out of cache.
double streamingBandwidth(const Comm& comm);

}  // namespace RBiCG::Bench

#endif  // RBICG_SESSION_HPP
