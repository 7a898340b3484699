// Programs that make a new solver for every solve.

#include <mpi.h>

#include <RBiCG_SequenceSolver.hpp>
#include <RBiCG_SplitIlut.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <cstdlib>
#include <iostream>

#include "support/Factory.hpp"

namespace RBiCG::Testing {

void forgetWithHiddenSymbols(const std::string& name);
bool seesTheLibraryWithHiddenSymbols();

namespace {

// Kokkos runs its hooks in reverse order, so this one comes after the library's, and before MPI
// ends.
struct EndOfKokkos : testing::Environment {
  void SetUp() override {
    Kokkos::push_finalize_hook([] {
      if (state.expired()) return;
      std::cerr << "A named sequence has outlived Kokkos.\n";
      std::abort();
    });
  }

  static inline std::weak_ptr<void> state;
};
[[maybe_unused]] const auto* const kEndOfKokkos =
    testing::AddGlobalTestEnvironment(new EndOfKokkos);

class NamedSequence : public testing::Test {
 protected:
  ~NamedSequence() override {
    for (const char* name : {"flow", "heat"}) forgetSequence(name);
  }

  static Teuchos::RCP<Manager> named(const std::string& name, const std::string& type = "ILUT") {
    return fromFactory(
        parametersOf({"Sequence Name=" + name, "Preconditioner Type=" + type,
                      "Preconditioner/fact: ilut level-of-fill=1", "Adaptive Recycling=false"}));
  }

  static bool startsAfresh(const std::string& name, const MatrixParts& A) {
    static unsigned seed = 0;
    return solveChecked(*named(name), randomSystem(A, seed += 2)).preconditionerRenewed;
  }

  static MatrixParts matrixOn(MPI_Comm comm) {
    return gridMatrix(Teuchos::rcp(new Map(400, 0, Teuchos::rcp(new Teuchos::MpiComm<int>(comm)))),
                      20, 0.1);
  }
};

TEST_F(NamedSequence, NewSolversDoWhatOneKeptSolverDoes) {
  const auto kept = named("");
  for (int step = 0; step < 6; ++step) {
    const MatrixParts A = Diffusion{30, 2, 0.2}.matrix(1e-3 * step);
    const SystemResult expected = solveChecked(*kept, randomSystem(A, 2 * step));
    const SystemResult result = solveChecked(*named("flow"), randomSystem(A, 2 * step));
    EXPECT_NEAR(result.iterations, expected.iterations, 1);
    EXPECT_EQ(result.preconditionerRenewed, step == 0);
    EXPECT_EQ(result.recycleDimension > 0, step > 0);
  }
}

TEST_F(NamedSequence, TwoNamesNeverMix) {
  const MatrixParts flow = Diffusion{20, 2, 3}.matrix(), heat = Diffusion{20}.matrix();
  for (int turn = 0; turn < 3; ++turn) {
    EXPECT_EQ(startsAfresh("flow", flow), turn == 0);
    EXPECT_EQ(startsAfresh("heat", heat), turn == 0);
  }
  forgetSequence("flow");
  EXPECT_FALSE(startsAfresh("heat", heat));
  EXPECT_TRUE(startsAfresh("flow", flow));
}

TEST_F(NamedSequence, AnotherTypeTakesOver) {
  const MatrixParts A = Diffusion{20}.matrix();
  for (const char* type : {"ILUT", "Jacobi", "ILUT"})
    EXPECT_EQ(solveChecked(*named("flow", type), randomSystem(A, type[0])).preconditioner, type);
}

TEST_F(NamedSequence, ForgettingFreesTheStateEvenOfALivingSolver) {
  const auto solver = named("flow");
  const MatrixParts A = Diffusion{20}.matrix();
  solveChecked(*solver, randomSystem(A, 1));
  const std::weak_ptr state = solver->state();
  const std::weak_ptr source = solver->state()->source();
  EXPECT_FALSE(source.expired());
  forgetSequence("flow");
  EXPECT_TRUE(state.expired() && source.expired());
  const SystemResult next = solveChecked(*solver, randomSystem(A, 3));
  EXPECT_TRUE(next.preconditionerRenewed);
  EXPECT_EQ(next.recycleDimension, 0);
}

TEST_F(NamedSequence, EndsWithKokkos) {
  const auto solver = named("never forgotten");
  solveChecked(*solver, randomSystem(Diffusion{20}.matrix(), 1));
  EndOfKokkos::state = solver->state();
}

TEST_F(NamedSequence, IsSharedWithCodeThatHidesItsSymbols) {
  EXPECT_TRUE(seesTheLibraryWithHiddenSymbols());
  const MatrixParts A = Diffusion{20}.matrix();
  startsAfresh("flow", A);
  forgetWithHiddenSymbols("flow");
  EXPECT_TRUE(startsAfresh("flow", A));
}

TEST_F(NamedSequence, AUsersPreconditionerGoesOnButDoesNotServeForAnother) {
  const MatrixParts A = Diffusion{20}.matrix();
  const auto first = Teuchos::rcp(new SplitIlut<double>),
             second = Teuchos::rcp(new SplitIlut<double>);
  unsigned seed = 0;
  const auto isComputed = [&](const Teuchos::RCP<DualPreconditioner<double>>& own) {
    const auto system = primaryOf(A, ++seed);
    return SequenceSolver<double>(parametersOf({"Solver/Sequence Name=flow"}), own)
        .solve({A.real, system.x.real, system.b.real})
        .preconditionerRenewed;
  };
  EXPECT_TRUE(isComputed(first));
  EXPECT_FALSE(isComputed(first));
  EXPECT_TRUE(isComputed(second));
}

TEST_F(NamedSequence, OtherProcessesHaveTheirOwn) {
  if (world()->getSize() == 1) GTEST_SKIP() << "needs two ranks";
  const MatrixParts shared = matrixOn(MPI_COMM_WORLD), alone = matrixOn(MPI_COMM_SELF);
  for (int turn = 0; turn < 2; ++turn) {
    EXPECT_EQ(startsAfresh("flow", shared), turn == 0);
    EXPECT_EQ(startsAfresh("flow", alone), turn == 0);
  }
}

TEST_F(NamedSequence, GoesOnOnADuplicateAndEndsWithIt) {
  MPI_Comm duplicate = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &duplicate);
  EXPECT_TRUE(startsAfresh("flow", matrixOn(duplicate)));
  EXPECT_FALSE(startsAfresh("flow", matrixOn(MPI_COMM_WORLD)));
  MPI_Comm_free(&duplicate);
  EXPECT_TRUE(startsAfresh("flow", matrixOn(MPI_COMM_WORLD)));
}

}  // namespace
}  // namespace RBiCG::Testing
