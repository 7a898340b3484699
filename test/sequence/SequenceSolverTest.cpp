#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

TEST(AnySolver, SolvesBothSystemsToTheirTrueResiduals) {
  for (const std::string name : {"RBiCG", "bicg", "RBiCGStab", "GCRODR", "GMRES", "BiCGStab"}) {
    for (const std::string type : {"ilut", "None", "direct", "Auto"}) {
      SCOPED_TRACE(testing::Message() << name << " with " << type);
      const auto solver = PartsSolver::create(
          parametersOf({"Solver Type=" + name, "Preconditioner Type=" + type}), false);
      for (const unsigned step : {0, 1}) {
        const auto system = randomSystem(gridMatrix(blockMap(400), 20, 0.01 * step), step);
        const Complex form = solveChecked(*solver, system).bilinearForm;
        EXPECT_LT(std::abs(form - dot(system.y, system.b)), 1e-5 * std::abs(form));
      }
    }
  }
}

TEST(AnySolver, TakesOtherIfpack2Preconditioners) {
  for (const std::string type : {"RELAXATION", "RILUK", "SCHWARZ"}) {
    const auto solver = PartsSolver::create(
        parametersOf({"Solver Type=RBiCGStab", "Preconditioner Type=" + type}), false);
    for (const unsigned step : {0, 1}) {
      const auto A = gridMatrix(blockMap(400), 20, 0.01 * step);
      EXPECT_TRUE(solveChecked(*solver, systemOf(A, ones(blockMap(400)))).preconditionerRenewed);
    }
  }
}

TEST(AnySolver, NamesWhatIsMisspelt) {
  const auto errorFor = [](const std::string& assignment) {
    return errorOf([&] {
      PartsSolver::create(parametersOf({assignment}), false)
          ->solve(randomSystem(gridMatrix(blockMap(16), 4, 0), 1));
    });
  };
  EXPECT_THAT(errorFor("Solver Type=RBiGC"), HasSubstr("Did you mean \"RBiCG\""));
  EXPECT_THAT(errorFor("Solver/Num Blokcs=3"), HasSubstr("Did you mean \"Num Blocks\""));
  EXPECT_THAT(errorFor("Preconditioner/drop tolerance=1"), HasSubstr("\"fact: drop tolerance\""));
  EXPECT_THAT(errorFor("Preconditioner Type=ILUTT"), HasSubstr("ILUTT"));
}

TEST(AnySolver, EndsAtTheAbsoluteToleranceIfThatComesFirst) {
  const auto A = gridMatrix(blockMap(900), 30, 0);
  for (const std::string name : {"RBiCG", "RBiCGStab", "GMRES"}) {
    for (const std::string type : {"None", "ILUT"}) {
      SCOPED_TRACE(testing::Message() << name << " with " << type);
      const auto solver =
          PartsSolver::create(parametersOf({"Solver Type=" + name, "Preconditioner Type=" + type,
                                            "Solver/Absolute Tolerance=0.03"}),
                              false);
      // The norm of the ones is 30.
      const auto system = systemOf(A, ones(blockMap(900)), ones(blockMap(900)));
      EXPECT_EQ(solver->solve(system).status, Belos::SolveStatus::Converged);
      EXPECT_THAT(trueResidual(system), testing::AllOf(testing::Gt(1e-8), testing::Le(1e-3)));

      const auto large = randomSystem(A, 1);
      large.b.real->scale(1e12);
      large.c.real->scale(1e12);
      solveChecked(*solver, large);
    }
  }
}

TEST(AnySolver, ReportsTheResidualOfTheSideThatIsSolved) {
  const auto A = gridMatrix(blockMap(900), 30, 0);
  for (const std::string name : {"RBiCG", "RBiCGStab"}) {
    const auto solver = PartsSolver::create(
        parametersOf({"Solver Type=" + name, "Preconditioner Type=Jacobi"}), false);
    std::vector<double> residuals;
    solver->setProgressCallback([&](const Belos::SolveProgress& progress) {
      EXPECT_EQ(progress.residuals[Belos::PrimarySide], 0) << name;
      residuals.push_back(progress.residuals[Belos::DualSide]);
    });
    auto system = randomSystem(A, 1);
    system.x = system.b = {};
    EXPECT_EQ(solver->solve(system).status, Belos::SolveStatus::Converged);
    ASSERT_GT(residuals.size(), 10);
    EXPECT_NEAR(residuals.front(), 1, 1e-6);
    EXPECT_LT(residuals.back(), 1e-5);
  }
}

int renewalsOver(const std::string& reuse, const std::vector<double>& shifts) {
  const auto solver = PartsSolver::create(parametersOf({"Preconditioner/Reuse=" + reuse}), false);
  int renewals = 0;
  for (const double shift : shifts) {
    const auto system = randomSystem(gridMatrix(blockMap(900), 30, shift), 1);
    renewals += solveChecked(*solver, system).preconditionerRenewed ? 1 : 0;
  }
  return renewals;
}

TEST(KeptPreconditioner, StaysThroughSmallChangesAndGoesWithALargeOne) {
  const std::vector<double> shifts{0, 0, 1e-3, 2e-3, 50};
  EXPECT_EQ(renewalsOver("Adaptive", shifts), 2);
  EXPECT_EQ(renewalsOver("Always", shifts), 1);
  EXPECT_EQ(renewalsOver("Never", shifts), 4);
}

TEST(KeptPreconditioner, IsRenewedWithinASolveThatItHoldsUp) {
  const auto line = [](double shift) {
    return matrixOf(blockMap(3000), false, [&](int i) {
      return Row{{i - 1, -1.0}, {i, 2 + shift}, {i + 1, -1.0}};
    });
  };
  const auto solver = PartsSolver::create(parametersOf({}), false);
  solveChecked(*solver, randomSystem(line(0.3), 1));
  const SystemResult result = solveChecked(*solver, randomSystem(line(1e-6), 2));
  EXPECT_TRUE(result.preconditionerRenewed);
  EXPECT_LT(result.iterations, 200);
  EXPECT_EQ(result.residualHistory.size(), result.iterations + 1U);
}

TEST(ComplexSystems, SolveTheAdjointAndAgreeInEveryArithmetic) {
  const auto A = gridMatrix(scatteredMap(400), 20, {0.05, 0.02});
  std::vector<VectorParts> solutions;
  for (const std::string arithmetic : {"Real Form", "Auto"}) {
    for (const char* setting : {"Solver/Recycle Method=Shared", "Solver/Recycle Method=Two-Sided",
                                "Solver Type=RBiCGStab", "Solver Type=GMRES"}) {
      const auto solver =
          PartsSolver::create(parametersOf({"Complex Arithmetic=" + arithmetic, setting}), true);
      solveChecked(*solver, randomSystem(A, 1));
      const auto system = randomSystem(A, 2);
      const Complex form = solveChecked(*solver, system).bilinearForm;
      EXPECT_LT(std::abs(dot(system.c, system.x) - form), 1e-6 * std::abs(form));
      EXPECT_LT(std::abs(dot(system.y, system.b) - form), 1e-6 * std::abs(form));
      solutions.push_back(system.y);
      EXPECT_LT(relativeDistance(solutions.back(), solutions.front()), 1e-6);
    }
  }
}

TEST(ComplexSystems, HaveTheResidualThatAHandCalculationGives) {
  const auto map = blockMap(2);
  const auto A = matrixOf(map, true, [](int i) {
    return i == 0 ? Row{{0, {0, 1}}, {1, 2.0}} : Row{{1, {1, 3}}};
  });
  const auto zero = VectorParts::zeros(map, 1, true);
  // The sums of the entries of -A 1 and -A^H 1.
  EXPECT_EQ(dot(ones(map), residualOf(A, ones(map), zero)), Complex(-3, -4));
  EXPECT_EQ(dot(ones(map), residualOf(A, ones(map), zero, true)), Complex(-3, 4));
}

TEST(ComplexSystems, AreRefusedInNativeArithmeticWhereThereIsNone) {
  EXPECT_THAT(
      errorOf([] { PartsSolver::create(parametersOf({"Complex Arithmetic=Native"}), true); }),
      HasSubstr(kHasComplex ? "no error" : "no complex scalars"));
}

}  // namespace
}  // namespace RBiCG::Testing
