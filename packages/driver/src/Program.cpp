#include "driver/Program.hpp"

#include <BelosLinearProblem.hpp>
#include <RBiCG_AtomicFile.hpp>
#include <RBiCG_Irka.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "driver/Console.hpp"
#include "frontend/OneBlasThread.hpp"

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

}  // namespace

int runProgram(const std::string& name, const std::function<int(const CommPointer&)>& work) {
  const OneBlasThread oneBlasThread;
  setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
  // Kokkos gets no arguments, for it would answer --help itself.
  int argc = 1;
  std::string program = name;
  char* arguments[] = {program.data(), nullptr};
  char** argv = arguments;
  const Tpetra::ScopeGuard scope(&argc, &argv);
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
