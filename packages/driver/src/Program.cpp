#include "driver/Program.hpp"

#include <BelosLinearProblem.hpp>
#include <RBiCG_AtomicFile.hpp>
#include <RBiCG_Irka.hpp>
#include <RBiCG_Threads.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "driver/Console.hpp"
#include "kernels/BlasThreads.hpp"
#include "kernels/HostThreads.hpp"

namespace RBiCG::Driver {
namespace {

bool isThrownByAllRanks(const std::exception& error) {
  return dynamic_cast<const InputError*>(&error) != nullptr ||
         dynamic_cast<const InnerSolveError*>(&error) != nullptr ||
         dynamic_cast<const Belos::AdjointError*>(&error) != nullptr ||
         dynamic_cast<const Teuchos::Exceptions::InvalidParameter*>(&error) != nullptr;
}

std::string oneLine(const std::exception& error) {
  std::string text = error.what();
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
      text.find("failed to allocate") != std::string::npos) {
    return "out of memory";
  }
  std::replace(text.begin(), text.end(), '\n', ' ');
  return printable(text);
}

// Kokkos starts later, once the number of its threads is known.
class Runtimes {
 public:
  Runtimes() {  // NOLINT(modernize-use-equals-default)
#ifdef HAVE_TPETRACORE_MPI
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
#endif
  }

  ~Runtimes() {
    if (Kokkos::is_initialized()) Kokkos::finalize();
#ifdef HAVE_TPETRACORE_MPI
    MPI_Finalize();
#endif
  }

  Runtimes(const Runtimes&) = delete;
  Runtimes& operator=(const Runtimes&) = delete;
};

}  // namespace

void startThreads(int count, const Teuchos::Comm<int>& comm) {
  const int share = shareOfCores(comm);
  if (count == 0) count = Details::threadsInEnvironment();
  if (count == 0) count = share;
  try {
    setNumThreads(count);
  } catch (const std::invalid_argument& error) {
    throw InputError(error.what());
  }
  if (Kokkos::is_initialized()) return;
  // All versions of Kokkos read these, while their arguments have changed.
  setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
  setenv("KOKKOS_NUM_THREADS", std::to_string(count).c_str(), 1);
  Kokkos::initialize();
}

int runProgram(const std::string& name, const std::function<int(const CommPointer&)>& work) {
  const Details::BlasThreads oneBlasThread(1);
  const Runtimes runtimes;
  removeUnfinishedFilesOnInterrupt();
  const auto comm = Tpetra::getDefaultComm();
  try {
    return work(comm);
  } catch (const std::exception& error) {
    const bool isShared = isThrownByAllRanks(error) || comm->getSize() == 1;
    if (!isShared || comm->getRank() == 0) std::cerr << name + ": " + oneLine(error) + '\n';
#ifdef HAVE_TPETRACORE_MPI
    if (!isShared) MPI_Abort(MPI_COMM_WORLD, BadInput);
#endif
    comm->barrier();  // mpirun ends all ranks once one has failed, perhaps before the message.
    return dynamic_cast<const InnerSolveError*>(&error) != nullptr ? NotConverged : BadInput;
  }
}

}  // namespace RBiCG::Driver
