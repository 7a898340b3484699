// What a solve must leave alone in the program around it.

#include <mpi.h>
#include <unistd.h>

#include <Teuchos_DefaultMpiComm.hpp>
#include <atomic>
#include <cfenv>
#include <csignal>
#include <thread>

#include "preconditioner/MemoryBudget.hpp"
#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

using Belos::SolveStatus;

const auto kOwnTypes = [] { return availableTypes({"Auto", "ILUT", "Multigrid", "Direct"}); };

TEST(HostProgram, KeepsItsRandomNumbers) {
  // The first is large enough for METIS, and the second has the nodes that call for MueLu.
  for (const auto& problem :
       {Gallery::transport(3, 26, 0, world()), Gallery::elasticity(8, 0, world())}) {
    for (const std::string& type : kOwnTypes()) {
      const auto system = systemOf(problem);
      std::srand(7);
      const int undisturbed = std::rand();
      std::srand(7);
      solverWith(type, {"Solver/Maximum Iterations=5"})->solve(system);
      EXPECT_EQ(std::rand(), undisturbed) << type;
    }
  }
}

TEST(HostProgram, MayTrapFloatingPointExceptions) {
  constexpr int kTraps = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW;
  const auto problem = Gallery::oseen(24, 0, 1.0, world());
  for (const std::string& type : availableTypes({"Auto", "ILUT", "Direct", "None"})) {
    const auto system = systemOf(problem);
    const auto solver = solverWith(type, {"Solver/Maximum Iterations=50"});
    std::feclearexcept(FE_ALL_EXCEPT);
    if (feenableexcept(kTraps) == -1) GTEST_SKIP() << "this processor has no traps";
    solver->solve(system);
    solver->getRecycleSpace();
    EXPECT_EQ(fedisableexcept(FE_ALL_EXCEPT), kTraps) << type;
    EXPECT_EQ(std::fetestexcept(kTraps), 0) << type;
  }
}

// A destructor that waits for the other ranks would hang here.
TEST(HostProgram, MayDestroyASolverAloneAndAfterItsCommunicator) {
  for (const std::string& type : kOwnTypes()) {
    MPI_Comm raw = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &raw);
    auto solver = solverWith(type);
    const auto problem = Gallery::transport(3, 20, 0, Teuchos::rcp(new Teuchos::MpiComm<int>(raw)));
    EXPECT_EQ(solver->solve(systemOf(problem)).status, SolveStatus::Converged);
    MPI_Comm_free(&raw);
    for (int rank = 0; rank < world()->getSize(); ++rank) {
      if (rank == world()->getRank()) solver.reset();
      world()->barrier();
    }
  }
}

std::atomic<int> numTerminations{0};

void count(int /*signal*/) { ++numTerminations; }

TEST(HostProgram, GetsEachSigtermDuringTheOrdering) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  const auto problem = Gallery::transport(3, 34, 0, world());
  const auto before = std::signal(SIGTERM, count);
  std::atomic<bool> isDone{false};
  int numSent = 0;
  std::thread sender([&] {
    for (; !isDone; ++numSent) {
      // METIS holds the signal for an instant, which a busy machine can prolong.
      struct sigaction now {};
      for (int wait = 0;
           wait < 30 && sigaction(SIGTERM, nullptr, &now) == 0 && now.sa_handler != count; ++wait)
        usleep(1000);
      kill(getpid(), SIGTERM);
      for (int wait = 0; wait < 100 && numTerminations <= numSent; ++wait) usleep(20000);
      usleep(50000);
    }
  });
  DirectFactors<double>().analyze(*problem.A);
  isDone = true;
  sender.join();
  std::signal(SIGTERM, before);
  EXPECT_EQ(numTerminations, numSent);
}

TEST(HostProgram, SharesTheNodesMemoryWithRanksOutsideTheCommunicator) {
  const auto self = world()->split(world()->getRank(), 0);
  EXPECT_NEAR(Details::MemoryBudget(self, 0).bytes() / Details::MemoryBudget(world(), 0).bytes(), 1,
              0.3);
}

}  // namespace
}  // namespace RBiCG::Testing
