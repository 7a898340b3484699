#include <RBiCG_DirectFactors.hpp>
#include <RBiCG_Multigrid.hpp>
#include <RBiCG_SplitIlut.hpp>

#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;
using testing::Not;

class Auto : public testing::Test {
 protected:
  void SetUp() override {
    if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  }

  static constexpr const char* kPreferIlut = "Preconditioner/Prefer ILUT=true";

  // ILUT's factors of these waves are unstable.
  static PartsSolver::System shortWaves(int index = 0) {
    return randomSystem(gridMatrix(blockMap(3600), 60, -1.1 + 1e-4 * index), 1);
  }
};

std::string typeFor(const std::vector<std::string>& settings) {
  return PartsSolver::create(parametersOf(settings), false)
      ->parameters()
      .get<std::string>("Preconditioner Type");
}

TEST(PreconditionerType, IsAutoUnlessTheListTunesIlut) {
  EXPECT_EQ(typeFor({}), "Auto");
  EXPECT_EQ(typeFor({"Preconditioner/Reuse=Never", "Preconditioner/Memory Limit=100"}), "Auto");
  EXPECT_EQ(typeFor({"Preconditioner/fact: drop tolerance=0.002"}), "ILUT");
  EXPECT_EQ(typeFor({"Preconditioner/Reordering=RCM", "Preconditioner Type=auto"}), "Auto");
}

TEST_F(Auto, SolvesEveryKindInTheGallery) {
  const std::function<PartsSolver::System(int)> kinds[] = {
      [](int i) { return systemOf(Gallery::waves(70, i, world())); },
      [](int i) { return systemOf(Gallery::oseen(40, i, 5, world())); },
      [](int i) { return systemOf(Gallery::oseen(24, i, 0, world())); },
      [](int i) { return systemOf(Gallery::elasticity(12, i, world())); },
      [](int i) { return systemOf(Gallery::highContrast(16, i, world())); }};
  for (const auto& member : kinds) {
    const auto solver = PartsSolver::create({}, member(0).x.isComplex());
    for (int index = 0; index < 3; ++index)
      EXPECT_LT(solveChecked(*solver, member(index), 1e-9).iterations, 200);
  }
}

TEST_F(Auto, IteratesIn3DAndTakesDirectFactorsForALongSequenceIn2D) {
  EXPECT_EQ(solveOnce(systemOf(Gallery::transport(3, 36, 0, world()))).preconditioner,
            Multigrid<double>::isAvailable() ? "Multigrid" : "ILUT");
  if (world()->getSize() > 1) return;  // On more ranks, ILUT gains more than direct factors do.
  const auto solver = PartsSolver::create({}, false);
  solver->expectSystems(100);
  const SystemResult result = solveChecked(*solver, systemOf(Gallery::oseen(64, 0, 1, world())));
  EXPECT_EQ(result.preconditioner, "Direct");
  EXPECT_EQ(result.note, "");
}

TEST_F(Auto, LeavesUnstableFactorsBeforeTheSolveAndDoesNotReturn) {
  const auto solver = PartsSolver::create(parametersOf({kPreferIlut}), false);
  for (int index = 0; index < 3; ++index) {
    const SystemResult result = solveChecked(*solver, shortWaves(index));
    EXPECT_EQ(result.preconditioner, "Direct");
    EXPECT_LT(result.iterations, 20);
    EXPECT_EQ(
        result.note,
        index > 0 ? "" : "Auto goes on with direct factors, because ILUT's factors are unstable.");
  }
}

// With so large a diagonal, the factors are stable and of no use.
TEST_F(Auto, LeavesUselessFactorsEarlyInTheSolveWithAnySolver) {
  const auto system = systemOf(Gallery::elasticity(12, 0, world()));
  for (const std::string name : {"RBiCG", "RBiCGStab", "GMRES"}) {
    const SystemResult result = solveOnce(
        system, {"Solver Type=" + name, "Preconditioner Type=Auto", kPreferIlut,
                 "Preconditioner/fact: relative threshold=100",
                 name == "GMRES" ? "Solver/Maximum Iterations=50" : "Solver/Verbosity=0"});
    EXPECT_EQ(result.status, Belos::SolveStatus::Converged) << name;
    EXPECT_THAT(result.note, HasSubstr("direct factors, because ILUT does not converge"));
    EXPECT_THAT(result.iterations, testing::AllOf(testing::Gt(20), testing::Lt(250))) << name;
    if (name == "RBiCG") {
      EXPECT_EQ(result.residualHistory.size(), result.iterations + 1U);
    }
  }
}

TEST_F(Auto, KeepsIterationsForTheStrongerChoice) {
  const SystemResult result =
      solveOnce(systemOf(Gallery::transport(2, 40, 0, world())),
                {"Preconditioner Type=Auto", "Preconditioner/fact: relative threshold=3",
                 "Solver/Maximum Iterations=40"});
  EXPECT_EQ(result.status, Belos::SolveStatus::Converged);
  EXPECT_LE(result.iterations, 40);
}

TEST_F(Auto, StaysWithIlutForALoadedSpace) {
  const auto system = [] { return systemOf(Gallery::transport(2, 160, 0, world())); };
  const auto first = PartsSolver::create(parametersOf({"Preconditioner Type=ILUT"}), false);
  solveChecked(*first, system());
  const auto second = PartsSolver::create({}, false);
  second->expectSystems(1000);
  second->setRecycleSpace(first->getRecycleSpace());
  const SystemResult result = solveChecked(*second, system());
  EXPECT_EQ(result.preconditioner, "ILUT");
  EXPECT_GT(result.recycleDimension, 0);
}

TEST_F(Auto, IteratesOrRefusesUnderAMemoryLimit) {
  const auto solverWith = [](double limit) {
    auto solver = PartsSolver::create(
        parametersOf({"Preconditioner/Memory Limit=" + std::to_string(limit)}), false);
    solver->expectSystems(100000);
    return solver;
  };
  const auto system = [] { return systemOf(Gallery::highContrast(22, 0, world())); };
  EXPECT_THAT(solveChecked(*solverWith(15.0 / world()->getSize()), system(), 1e-9).preconditioner,
              testing::AnyOf("ILUT", "Multigrid"));
  EXPECT_THROW(solverWith(0.1)->solve(system()), MemoryError);
  EXPECT_THAT(errorOf([&] { solverWith(0.1)->solve(system()); }), HasSubstr("\"Memory Limit\""));
}

using Diagnosis = Auto;

TEST_F(Diagnosis, AnExplicitIlutStaysAndIsCalledUnstable) {
  const SystemResult result =
      solveOnce(shortWaves(), {"Preconditioner Type=ILUT", "Solver/Maximum Iterations=100"});
  EXPECT_EQ(result.preconditioner, "ILUT");
  EXPECT_EQ(result.cause, FailureCause::Preconditioner);
  EXPECT_THAT(result.status,
              testing::AnyOf(Belos::SolveStatus::IterationLimit, Belos::SolveStatus::Breakdown));
  EXPECT_THAT(result.diagnosis,
              testing::AllOf(HasSubstr("unstable"), HasSubstr("to Auto"), Not(HasSubstr("NaN"))));
  EXPECT_EQ(solveOnce(shortWaves()).cause, FailureCause::None);
}

TEST_F(Diagnosis, ASingularMatrixIsNamedAlsoWhereTheResidualIsSmall) {
  const auto map = blockMap(900);
  const auto A = insulatedSquare(map, 30);
  const auto holed = transformed(gridMatrix(map, 30, 0),
                                 [](int i, int /*j*/, double a) { return i == 444 ? 0 : a; });
  for (const auto& matrix : {A, holed}) {
    for (const double offset : {1.0, 1e-5}) {
      const VectorParts b =
          residualOf(matrix, randomVectors(map, 1, 1), VectorParts::zeros(map, 1, false));
      b.real->update(offset, *ones(map).real, 1);
      const SystemResult result = solveOnce(systemOf(matrix, b));
      EXPECT_EQ(result.cause, FailureCause::Singular) << result.diagnosis;
      EXPECT_EQ(result.status, Belos::SolveStatus::Breakdown);
      EXPECT_LT(result.iterations, 500);
    }
  }
}

TEST_F(Diagnosis, RoundingIsNamedWithAToleranceThatCanBeMet) {
  const auto system = randomSystem(gridMatrix(blockMap(900), 30, 0), 1);
  for (const std::string type : {"Auto", "ILUT", "Direct"}) {
    const std::string choice = "Preconditioner Type=" + type;
    const SystemResult result = solveOnce(system, {choice, "Solver/Convergence Tolerance=1e-18"});
    EXPECT_EQ(result.status, Belos::SolveStatus::Stagnation);
    ASSERT_EQ(result.cause, FailureCause::Rounding);
    const std::string advice = result.diagnosis.substr(result.diagnosis.find("\" to ") + 5, 5);
    EXPECT_LT(std::stod(advice), 1e-12);
    EXPECT_EQ(solveOnce(system, {choice, "Solver/Convergence Tolerance=" + advice}).cause,
              FailureCause::None);
  }
}

TEST_F(Diagnosis, OnlyDataThatIsNotFiniteIsCalledSo) {
  const auto system = randomSystem(gridMatrix(blockMap(400), 20, 0), 1);
  if (world()->getRank() == 0) system.c.real->replaceLocalValue(0, 0, NAN);
  const SystemResult result = solveOnce(system);
  EXPECT_EQ(result.status, Belos::SolveStatus::NotFinite);
  EXPECT_EQ(result.diagnosis, "The dual right-hand side holds NaN or Inf.");

  const auto huge = transformed(system.A, [](int /*i*/, int /*j*/, double a) { return 1e300 * a; });
  const SystemResult overflow = solveOnce(randomSystem(huge, 1), {"Preconditioner Type=None"});
  EXPECT_EQ(overflow.status, Belos::SolveStatus::Breakdown);
  EXPECT_THAT(overflow.diagnosis, HasSubstr("overflowed on finite data"));
  EXPECT_EQ(solveOnce(randomSystem(huge, 1)).cause, FailureCause::None);
}

TEST_F(Diagnosis, TooFewIterationsAndAnOldPreconditionerAreNamed) {
  const auto system = systemOf(Gallery::transport(2, 40, 0, world()));
  const SystemResult cutOff = solveOnce(system, {"Solver/Maximum Iterations=3"});
  EXPECT_EQ(cutOff.cause, FailureCause::IterationLimit);
  EXPECT_EQ(cutOff.iterations, 3);

  for (const std::string reuse : {"Always", "Adaptive"}) {
    const auto solver = PartsSolver::create(
        parametersOf({"Preconditioner Type=Direct", "Preconditioner/Reuse=" + reuse,
                      "Solver/Maximum Iterations=60"}),
        false);
    solveChecked(*solver, randomSystem(gridMatrix(blockMap(3600), 60, 5), 1));
    const SystemResult result = solver->solve(shortWaves());
    EXPECT_THAT(result.diagnosis, HasSubstr(reuse == "Always" ? "Set \"Reuse\" to Adaptive" : ""));
    EXPECT_EQ(result.cause == FailureCause::None, reuse == "Adaptive");
  }
}

TEST_F(Diagnosis, ALackOfMemoryIsNamedWhereOnlyDirectFactorsWouldDo) {
  const auto system =
      randomSystem(transformed({Gallery::transport(3, 22, 0, world()).A},
                               [](int i, int j, double a) { return i == j ? 0.4 * a : a; }),
                   1);
  const std::string limit =
      "Preconditioner/Memory Limit=" + std::to_string(12.0 / world()->getSize());
  const SystemResult result = solveOnce(system, {limit, "Solver/Maximum Iterations=200"});
  EXPECT_EQ(result.cause, FailureCause::Memory);
  EXPECT_THAT(result.diagnosis, HasSubstr("Raise that limit"));
  EXPECT_EQ(solveOnce(system, {"Preconditioner/Memory Limit=500"}).cause, FailureCause::None);
}

// A diagonal scaling on each side, from nothing but the public interface.
class SplitJacobi : public DualPreconditioner<double> {
 public:
  explicit SplitJacobi(double setup) : setup_(setup) {}

  void compute(const CrsMatrix<double>& matrix) override {
    ++numComputes;
    Tpetra::Vector<double> diagonal(matrix.getRowMap());
    matrix.getLocalDiagCopy(diagonal);
    const HostColumns<const double> entries(diagonal);
    root_ = matrixOf(matrix.getRowMap(), false, [&](int i) {
              return Row{{i, 1 / std::sqrt(entries[0][matrix.getRowMap()->getLocalElement(i)])}};
            }).real;
  }
  Teuchos::RCP<const Operator<double>> left() const override { return root_; }
  Teuchos::RCP<const Operator<double>> right() const override { return root_; }
  PreconditionerCosts costs() const override { return {setup_, 2}; }

  int numComputes = 0;

 private:
  double setup_;
  Teuchos::RCP<const Operator<double>> root_;
};

TEST(OwnPreconditioner, IsRenewedByTheCostsThatItStates) {
  for (const std::string name : {"RBiCG", "RBiCGStab", "GMRES"}) {
    for (const double setup : {0.0, 1e6}) {
      const auto jacobi = Teuchos::rcp(new SplitJacobi(setup));
      SequenceSolver<double> solver(parametersOf({"Solver Type=" + name}), jacobi);
      for (const double shift : {0.5, 0.5, 0.51, 0.52}) {
        const auto s = randomSystem(gridMatrix(blockMap(400), 20, shift), 1);
        EXPECT_EQ(solver.solve({s.A.real, s.x.real, s.b.real, s.y.real, s.c.real}).preconditioner,
                  "User");
        EXPECT_LE(trueResidual(s), 1e-8);
      }
      EXPECT_EQ(jacobi->numComputes, setup == 0 ? 3 : 1);
    }
  }
}

using AutoData = DataTest;

TEST_F(AutoData, SolvesEveryPublicMatrix) {
  for (const std::string file :
       {"add20/add20.mtx.gz", "jpwh_991/jpwh_991.mtx", "orsirr_1/orsirr_1.mtx",
        "qc324/qc324.mtx.gz", "sherman5/sherman5.mtx.gz", "west0479/west0479.mtx",
        "young1c/young1c.mtx"}) {
    const MatrixParts A = readDataMatrix("matrices/" + file);
    const VectorParts one = ones(A.real->getRowMap());
    EXPECT_EQ(solveOnce(systemOf(A, one, one)).diagnosis, "") << file;
  }
}

}  // namespace
}  // namespace RBiCG::Testing
