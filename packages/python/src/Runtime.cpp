#include "Runtime.hpp"

#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <cstdlib>
#include <string>

#ifdef HAVE_TPETRACORE_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace RBiCG::Python {

#ifdef HAVE_TPETRACORE_MPI
Teuchos::RCP<const Comm> ownComm() {
  // Never destroyed, since that could be after MPI's end.
  static const auto* const comm =
      new Teuchos::RCP<const Comm>(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
  return *comm;
}
#else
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
