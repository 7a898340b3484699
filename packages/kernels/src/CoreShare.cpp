#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>
#include <string>
#include <thread>
#include <vector>

#include "RBiCG_Threads.hpp"
#include "TpetraCore_config.h"

#ifdef __linux__
#include <sched.h>
#endif
#ifdef HAVE_TPETRACORE_MPI
#include "kernels/RootExchange.hpp"
#endif

namespace RBiCG {
namespace {

// 1 for each core that this process may use. Its hardware threads count once, since the solvers
// wait for memory.
std::vector<int> allowedCores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    std::vector<int> cores(CPU_SETSIZE);
    for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
      if (CPU_ISSET(cpu, &allowed) == 0) continue;
      std::ifstream siblings("/sys/devices/system/cpu/cpu" + std::to_string(cpu) +
                             "/topology/thread_siblings_list");
      int first = 0;
      cores[siblings >> first && first >= 0 && first < cpu ? first : cpu] = 1;
    }
    return cores;
  }
#endif
  std::vector<int> cores(std::thread::hardware_concurrency(), 1);
  return cores;
}

// In cores, from either version of Linux's control groups.
double quotaOfContainer() {
  double quota = 0, period = 0;
  if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period)) {
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_quota_us") >> quota;
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

// Sums the counts over the ranks on this node, and returns their number.
int sumOverNode([[maybe_unused]] const Teuchos::Comm<int>& comm,
                [[maybe_unused]] std::vector<int>& counts) {
  int ranks = 1;
#ifdef HAVE_TPETRACORE_MPI
  if (comm.getSize() == 1) return ranks;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(Details::rawCommOf(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Allreduce(MPI_IN_PLACE, counts.data(), static_cast<int>(counts.size()), MPI_INT, MPI_SUM,
                node);
  MPI_Comm_size(node, &ranks);
  MPI_Comm_free(&node);
#endif
  return ranks;
}

}  // namespace

int shareOfCores(const Teuchos::Comm<int>& comm) {
  // Thirds, for one, do not add up to a whole number.
  constexpr double kRounding = 1e-6;
  const std::vector<int> own = allowedCores();
  std::vector<int> users = own;
  const int ranks = sumOverNode(comm, users);
  double share = 0;
  for (std::size_t core = 0; core < own.size(); ++core)
    share += own[core] != 0 ? 1.0 / users[core] : 0;
  return std::max(static_cast<int>(std::min(share, quotaOfContainer() / ranks) + kRounding), 1);
}

}  // namespace RBiCG
