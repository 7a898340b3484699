#include "Mpi.hpp"

#include <TpetraCore_config.h>
#include <pybind11/pybind11.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>

#ifdef HAVE_TPETRACORE_MPI
#include <mpi.h>
#endif

namespace RBiCG::Python {

#ifdef HAVE_TPETRACORE_MPI
namespace {

using Environment = std::map<std::string, std::string>;

Environment environment() {
  Environment variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string text = *entry;
    const std::size_t sign = text.find('=');
    if (sign != std::string::npos) variables.emplace(text.substr(0, sign), text.substr(sign + 1));
  }
  return variables;
}

void restore(const Environment& wanted) {
  const Environment present = environment();
  for (const auto& [name, value] : present) {
    if (wanted.count(name) == 0) unsetenv(name.c_str());
  }
  for (const auto& [name, value] : wanted) {
    const auto found = present.find(name);
    if (found == present.end() || found->second != value) setenv(name.c_str(), value.c_str(), 1);
  }
}

// By these, an MPI library finds the job that it was launched in.
bool isOfLauncher(const std::string& name, bool isUnderMpirun) {
  constexpr std::array kPrefixes{"PMI", "SLURM", "FLUX_", "JSM_", "ALPS_", "PALS_", "HYDI_"};
  const auto startsName = [&](const char* prefix) { return name.rfind(prefix, 0) == 0; };
  // Elsewhere, Open MPI's variables are the user's settings.
  return std::any_of(kPrefixes.begin(), kPrefixes.end(), startsName) ||
         (isUnderMpirun && startsName("OMPI_"));
}

bool isMpiStarted() {
  int isStarted = 0;
  MPI_Initialized(&isStarted);
  return isStarted != 0;
}

void initializeMpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
  static const pid_t owner = getpid();
  Py_AtExit([] {
    if (getpid() == owner && !hasMpiEnded()) MPI_Finalize();
  });
}

void initializeMpiAlone() {
  const Environment before = environment();
  const bool isUnderMpirun = before.count("OMPI_COMM_WORLD_SIZE") > 0;
  for (const auto& [name, value] : before) {
    if (isOfLauncher(name, isUnderMpirun)) unsetenv(name.c_str());
  }
  // A lone process needs no daemon and no network, which Open MPI takes long to look for.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  initializeMpi();
  // With what MPI leaves there, an MPI program started from Python would take itself for this one.
  restore(before);
}

}  // namespace

bool hasMpiEnded() {
  int hasEnded = 0;
  MPI_Finalized(&hasEnded);
  return hasEnded != 0;
}

void startMpi() {
  if (hasMpiEnded()) throw std::runtime_error("rbicg needs MPI, which has been finalized");
  static bool isChecked = false;
  if (isChecked) return;
  const auto process = pybind11::module_::import("rbicg._process");
  const bool joins = !isMpiStarted() && process.attr("needs_the_job")().cast<bool>();
  // Another thread may have started it while Python ran.
  if (!isMpiStarted() && joins) initializeMpi();
  if (!isMpiStarted()) {
    initializeMpiAlone();
    process.attr("guard_against_joining")();
  }
  int level = 0;
  MPI_Query_thread(&level);
  if (level < MPI_THREAD_SERIALIZED) process.attr("warn_of_thread_level")();
  isChecked = true;
}
#else
bool hasMpiEnded() { return false; }
void startMpi() {}
#endif

}  // namespace RBiCG::Python
