#include "preconditioner/MemoryBudget.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>

#include "RBiCG_Collective.hpp"
#include "kernels/Reductions.hpp"

#ifdef HAVE_TPETRACORE_MPI
#include "Teuchos_DefaultMpiComm.hpp"
#endif

namespace RBiCG::Details {
namespace {

// The rest is for the solver's vectors, the next matrix, and errors in the estimates.
constexpr double kShareOfFreeMemory = 0.7;
constexpr double kKilobyte = 1024;

// The number after `key` at the start of a line, or the file's first word for no key.
std::optional<double> numberIn(const std::filesystem::path& path, const std::string& key = "") {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
    file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

// Containers and batch systems limit a control group, or one above it. Cached files do not count,
// as the kernel gives those up first.
double freeInControlGroups() {
  double least = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool isUnified = line.rfind("0::", 0) == 0;
    if (!isUnified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path top = isUnified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);
    for (group = group.relative_path();; group = group.parent_path()) {
      const auto folder = top / group;
      if (const auto limit =
              numberIn(folder / (isUnified ? "memory.max" : "memory.limit_in_bytes"))) {
        const auto used = numberIn(folder / "memory.stat", isUnified ? "anon" : "total_rss");
        least = std::min(least, *limit - used.value_or(0));
      }
      if (group.empty()) break;
    }
  }
  return least;
}

double freeOnNode() {
  const auto available = numberIn("/proc/meminfo", "MemAvailable:");
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(available ? *available * kKilobyte : physical, freeInControlGroups());
}

double freeUnderProcessLimits() {
  double least = HUGE_VAL;
  for (const auto& [resource, key] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const double used = numberIn("/proc/self/status", key).value_or(0) * kKilobyte;
    least = std::min(least, static_cast<double>(limit.rlim_cur) - used);
  }
  return least;
}

int ranksOnNode([[maybe_unused]] const Comm& comm) {
  int count = 1;
#ifdef HAVE_TPETRACORE_MPI
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  if (mpi == nullptr || comm.getSize() == 1) return count;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(*mpi->getRawMpiComm(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &count);
  MPI_Comm_free(&node);
#endif
  return count;
}

// Ranks outside the communicator cannot be asked, and may be about to claim as much.
int ranksOfJobOnNode() {
  for (const char* name :
       {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "MV2_COMM_WORLD_LOCAL_SIZE",
        "PALS_LOCAL_SIZE", "SLURM_STEP_TASKS_PER_NODE"}) {
    const char* count = std::getenv(name);
    if (count != nullptr && std::atoi(count) > 0) return std::atoi(count);
  }
  return 1;
}

std::string wholeMegabytes(double megabytes) {
  return std::to_string(static_cast<long long>(megabytes));
}

}  // namespace

MemoryBudget::MemoryBudget(const Teuchos::RCP<const Comm>& comm, double limit) {
  // Who sets a limit knows what the other ranks need.
  const int sharers = std::max(ranksOnNode(*comm), limit > 0 ? 1 : ranksOfJobOnNode());
  const double free = std::min(freeOnNode() / sharers, freeUnderProcessLimits());
  const double least = std::max(overRanks(*comm, Teuchos::REDUCE_MIN, free), 0.0);
  isUsersLimit_ = limit > 0 && limit * kMegabyte < least;
  bytes_ = isUsersLimit_ ? limit * kMegabyte : (limit > 0 ? 1 : kShareOfFreeMemory) * least;
}

void MemoryBudget::require(double bytes, const std::string& subject) const {
  if (bytes <= bytes_) return;
  throw MemoryError(subject + " would need " + wholeMegabytes(std::ceil(bytes / kMegabyte)) +
                    " MB of memory on a rank, " +
                    (isUsersLimit_ ? "which is more than the \"Memory Limit\". Raise that limit"
                                   : "and only " + wholeMegabytes(bytes_ / kMegabyte) +
                                         " MB can be spared. Free some memory, or use more nodes"));
}

}  // namespace RBiCG::Details
