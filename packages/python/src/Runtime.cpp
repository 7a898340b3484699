#include "Runtime.hpp"

#include <Python.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <cstdlib>
#include <set>
#include <string>

#ifdef HAVE_TPETRACORE_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace RBiCG::Python {

#ifdef HAVE_TPETRACORE_MPI
namespace {

std::set<std::string> namesInEnvironment() {
  std::set<std::string> names;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string text = *entry;
    names.insert(text.substr(0, text.find('=')));
  }
  return names;
}

void initializeMpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
  static const pid_t owner = getpid();
  Py_AtExit([] {
    if (getpid() == owner && !hasMpiEnded()) MPI_Finalize();
  });
}

}  // namespace

bool hasMpiEnded() {
  int hasEnded = 0;
  MPI_Finalized(&hasEnded);
  return hasEnded != 0;
}

void startMpi() {
  if (hasMpiEnded()) throw std::runtime_error("rbicg needs MPI, which has been finalized");
  int isStarted = 0;
  MPI_Initialized(&isStarted);
  if (isStarted != 0) return;
  const std::set<std::string> before = namesInEnvironment();
  for (const char* launched : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (before.count(launched) > 0) return initializeMpi();
  }
  // A lone process needs no daemon and no network, which Open MPI takes long to look for.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  initializeMpi();
  // With what MPI leaves there, an MPI program started from Python would take itself for this one.
  for (const std::string& name : namesInEnvironment()) {
    if (before.count(name) == 0) unsetenv(name.c_str());
  }
}

Teuchos::RCP<const Comm> ownComm() {
  // Never destroyed, since that could be after MPI's end.
  static const auto* const comm =
      new Teuchos::RCP<const Comm>(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
  return *comm;
}
#else
bool hasMpiEnded() { return false; }
void startMpi() {}
Teuchos::RCP<const Comm> ownComm() { return Teuchos::rcp(new Teuchos::SerialComm<int>); }
#endif

void startKokkos() {
  static const pid_t owner = getpid();
  if (getpid() != owner && std::string(Kokkos::DefaultExecutionSpace::name()) != "Serial") {
    throw std::runtime_error(
        "rbicg's threads do not survive a fork. Use the \"spawn\" start method, or fork before "
        "the first use of rbicg.");
  }
  if (Kokkos::is_initialized()) return;
  std::string program = "python", quiet = "--kokkos-disable-warnings";
  char* arguments[] = {program.data(), quiet.data(), nullptr};
  int count = 2;
  Kokkos::initialize(count, arguments);
  // Solvers that are alive at exit are never destroyed, since MPI may have ended, or a callback may
  // still hold the worker.
  std::atexit(RBiCG::Details::forgetLivingObjects);
}

Teuchos::RCP<const Map> mapOfLength(std::size_t length) {
  return Teuchos::rcp(new Map(length, 0, ownComm()));
}

}  // namespace RBiCG::Python
