#include <mpi.h>

#include <BelosSolverFactory.hpp>
#include <Ifpack2_Factory.hpp>
#include <RBiCG_SplitIlut.hpp>

#include "support/Parallel.hpp"

namespace {
int numAllReduces = 0;
}

// MPI's profiling interface: this definition takes the place of the library's.
extern "C" int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
  ++numAllReduces;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

namespace RBiCG::Testing {
namespace {

using Manager = Belos::RecyclingSolMgr<double, MultiVector<double>, Operator<double>>;
using Preconditioner = Teuchos::RCP<const Operator<double>>;

Teuchos::RCP<Manager> managerOf(const std::string& name, const std::vector<std::string>& settings) {
  return Teuchos::rcp_dynamic_cast<Manager>(
      Belos::SolverFactory<double, MultiVector<double>, Operator<double>>().create(
          name, Teuchos::parameterList(parametersOf(settings))),
      true);
}

Belos::SolveStatistics solveWith(Manager& manager, const PartsSolver::System& system,
                                 const Preconditioner& left, const Preconditioner& right) {
  const auto problem = Teuchos::rcp(new DualProblem<double>(
      system.A.real, system.x.real, system.b.real, system.y.real, system.c.real));
  problem->setLeftPrec(left);
  problem->setRightPrec(right);
  problem->setProblem();
  manager.setProblem(problem);
  manager.solve();
  return manager.getStatistics().front();
}

struct Variant {
  const char* solver;
  const char* method;
};

void PrintTo(const Variant& variant, std::ostream* out) {
  *out << variant.solver << ", " << variant.method;
}

class Distributed : public testing::TestWithParam<Variant> {
 protected:
  static constexpr int kSide = 48;
  static constexpr int kSize = kSide * kSide;

  static bool hasDual() { return std::string(GetParam().solver) == "RBiCG"; }

  static PartsSolver::System pairFor(const MatrixParts& A, unsigned seed) {
    const auto system = randomSystem(A, seed);
    return hasDual() ? system : systemOf(A, system.b);
  }

  Belos::SolveStatistics solve(Manager& manager, const MatrixParts& A, unsigned seed) {
    const auto system = pairFor(A, seed);
    const auto result = solveWith(manager, system, ilut_.left(), ilut_.right());
    EXPECT_EQ(result.status, Belos::SolveStatus::Converged);
    EXPECT_LE(trueResidual(system), 1e-8);
    return result;
  }

  void learn(const MatrixParts& A) {
    ilut_.compute(*A.real);
    for (const unsigned seed : {1, 2}) solve(*manager_, A, seed);
  }

  void expectNoMoreThanPlainCosts(const MatrixParts& A) {
    const int plain =
        solve(*managerOf(GetParam().solver, {"Num Recycled Blocks=0"}), A, 3).iterations;
    EXPECT_LE(solve(*manager_, A, 3).iterations, 1.25 * plain + 10);
  }

  SplitIlut<double> ilut_{parametersOf({"fact: ilut level-of-fill=1"})};
  Teuchos::RCP<Manager> manager_ =
      managerOf(GetParam().solver, {GetParam().method, "Num Blocks=20"});
};

INSTANTIATE_TEST_SUITE_P(, Distributed,
                         testing::Values(Variant{"RBiCG", "Recycle Method=Shared"},
                                         Variant{"RBiCG", "Recycle Method=Two-Sided"},
                                         Variant{"recycling bicgstab", "Use Adjoint=true"},
                                         Variant{"RBiCGStab", "Use Adjoint=false"}));

TEST_P(Distributed, RecyclesAlsoWhereARankOwnsNoRows) {
  const auto A = gridMatrix(mapWithIdleRank(kSize), kSide, 0);
  learn(A);
  const int plain =
      solve(*managerOf(GetParam().solver, {"Num Recycled Blocks=0"}), A, 3).iterations;
  const auto recycled = solve(*manager_, A, 3);
  EXPECT_GT(recycled.recycleDimension, 0);
  EXPECT_LT(recycled.iterations, 0.85 * plain);
}

TEST_P(Distributed, SolvesFewerRowsThanRanks) {
  for (const int size : {1, 2, 3}) learn(gridMatrix(blockMap(size), 2, 0));
}

TEST_P(Distributed, DropsTheSpaceOnAnotherMapOfTheSameSize) {
  learn(gridMatrix(blockMap(kSize), kSide, 0));
  const auto moved = gridMatrix(scatteredMap(kSize), kSide, 0);
  ilut_.compute(*moved.real);
  EXPECT_EQ(solve(*manager_, moved, 3).recycleDimension, 0);
}

TEST_P(Distributed, FollowsAMatrixThatChangesInPlace) {
  const auto A = gridMatrix(blockMap(kSize), kSide, 0);
  learn(A);
  Kokkos::deep_copy(A.real->getLocalMatrixDevice().values,
                    gridMatrix(blockMap(kSize), kSide, 0.05).real->getLocalMatrixDevice().values);
  expectNoMoreThanPlainCosts(A);
}

TEST_P(Distributed, FollowsAnotherPreconditioner) {
  const auto A = gridMatrix(blockMap(kSize), kSide, 0);
  learn(A);
  ilut_.compute(*gridMatrix(blockMap(kSize), kSide, 30).real);
  expectNoMoreThanPlainCosts(A);
}

TEST_P(Distributed, FollowsAnUnrelatedMatrix) {
  learn(gridMatrix(blockMap(kSize), kSide, 0));
  const auto other = gridMatrix(blockMap(kSize), 36, 0.001);
  ilut_.compute(*other.real);
  expectNoMoreThanPlainCosts(other);
}

TEST_P(Distributed, TakesAFixedNumberOfAllReducesAnIteration) {
  if (world()->getSize() == 1) GTEST_SKIP() << "one rank reduces nothing";
  const auto A = gridMatrix(blockMap(kSize), kSide, 0);
  learn(A);
  Teuchos::ParameterList params = parametersOf(
      {std::string("Solver Type=") + GetParam().solver, std::string("Solver/") + GetParam().method,
       "Solver/Recycle Update Frequency=0", "Preconditioner/fact: ilut level-of-fill=1"});
  const auto solver = PartsSolver::create(params, false);
  const auto space = ilut_.toUserCoordinates(manager_->getRecycleSpace());
  solver->setRecycleSpace({toParts(*space.basis()), toParts(*space.dualBasis()), {}});
  std::map<int, int> countAt;
  solver->setIterationCallback([&](int iteration) { countAt[iteration] = numAllReduces; });
  EXPECT_GT(solver->solve(pairFor(A, 3)).recycleDimension, 0);
  EXPECT_EQ(countAt.at(12) - countAt.at(2), 10 * (hasDual() ? 2 : 4));
}

Preconditioner additiveSchwarz(const MatrixParts& A) {
  const auto schwarz = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>("SCHWARZ", A.real);
  schwarz->setParameters(parametersOf({"inner preconditioner name=ILUT"}));
  schwarz->initialize();
  schwarz->compute();
  return schwarz;
}

TEST(AdditiveSchwarz, IsRefusedByRBiCGOrItsAdjointIsRight) {
  const auto A = gridMatrix(blockMap(400), 20, 0);
  const auto system = randomSystem(A, 1);
  const std::string error = errorOf(
      [&] { solveWith(*managerOf("RBiCG", {}), system, Teuchos::null, additiveSchwarz(A)); });
  if (error == "no error") {
    EXPECT_LE(trueResidual(system), 1e-8);
  } else {
    EXPECT_THAT(error, testing::ContainsRegex("right preconditioner has (a wrong|no) adjoint"));
  }
}

TEST(AdditiveSchwarz, ServesRBiCGStabOnEitherSide) {
  const auto A = gridMatrix(blockMap(2304), 48, 0);
  const Preconditioner schwarz = additiveSchwarz(A);
  for (const bool onLeft : {true, false}) {
    const auto manager = managerOf("RBiCGStab", {});
    std::vector<int> iterations;
    for (const unsigned seed : {1, 2, 3}) {
      const auto system = systemOf(A, randomSystem(A, seed).b);
      iterations.push_back(solveWith(*manager, system, onLeft ? schwarz : Teuchos::null,
                                     onLeft ? Teuchos::null : schwarz)
                               .iterations);
      EXPECT_LE(trueResidual(system), 1e-8);
    }
    EXPECT_LT(iterations.back(), 0.85 * iterations.front());
  }
}

}  // namespace
}  // namespace RBiCG::Testing
