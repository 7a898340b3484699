#include "multigrid/MultigridTest.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

TEST_F(MultigridTest, AnUpdateKeepsTheTransfersUnlessTheMapIsAnother) {
  Multigrid<double> multigrid;
  const auto map = blockMap(6400);
  multigrid.update(*stencilMatrix(map, 80, 0).real);
  const auto sizes = multigrid.levelSizes();
  EXPECT_LT(multigrid.costs().update, multigrid.costs().setup);
  const auto stretched = stencilMatrix(map, 80, 0, 0.01);
  multigrid.update(*stretched.real);
  EXPECT_EQ(multigrid.levelSizes(), sizes);
  multigrid.compute(*stretched.real);
  EXPECT_NE(multigrid.levelSizes(), sizes);
  multigrid.update(*stencilMatrix(blockMap(3600), 60, 0).real);
  EXPECT_EQ(multigrid.levelSizes().front(), 3600);
  multigrid.compute(*stencilMatrix(map, 80, 1e3).real);
  EXPECT_EQ(multigrid.levelSizes().size(), 1U);
  multigrid.update(*stencilMatrix(map, 80, 0).real);
  EXPECT_EQ(multigrid.levelSizes(), sizes);
}

TEST_F(MultigridTest, IsRenewedByDegrees) {
  const auto iterationsWith = [](const std::string& reuse, const auto& member, int& renewals) {
    const auto solver =
        PartsSolver::create(multigridList({"Preconditioner/Reuse=" + reuse}), false);
    int last = renewals = 0;
    for (int index = 0; index < 6; ++index) {
      const SystemResult result = solveChecked(*solver, randomSystem(member(index), index));
      renewals += result.preconditionerRenewed ? 1 : 0;
      last = result.iterations;
    }
    return last;
  };
  const auto map = blockMap(10000);
  const auto drifting = [&](int index) { return stencilMatrix(map, 100, 0, 1 + 0.01 * index); };
  const auto shifting = [&](int index) { return stencilMatrix(map, 100, std::pow(0.1, index)); };
  const auto stretching = [&](int index) {
    return stencilMatrix(map, 100, 0, std::pow(0.25, index));
  };
  int renewals = 0;
  EXPECT_LE(iterationsWith("Adaptive", drifting, renewals), 14);
  EXPECT_EQ(renewals, 1);
  EXPECT_GT(iterationsWith("Always", shifting, renewals), 50);
  EXPECT_LE(iterationsWith("Adaptive", shifting, renewals), 25);
  const int withOldTransfers = iterationsWith("Transfers", stretching, renewals);
  EXPECT_EQ(renewals, 6);
  EXPECT_LT(2 * iterationsWith("Adaptive", stretching, renewals), withOldTransfers);
}

TEST_F(MultigridTest, BuildsNoSpaceUnlessRecyclingIsNotAdaptive) {
  for (const std::string solverType : {"RBiCG", "RBiCGStab"}) {
    for (const bool isAdaptive : {true, false}) {
      auto params = multigridList({"Solver Type=" + solverType, "Solver/Num Recycled Blocks=3"});
      params.sublist("Solver").set("Adaptive Recycling", isAdaptive);
      const auto solver = PartsSolver::create(params, false);
      for (const int index : {0, 1})
        solveChecked(*solver, systemOf(Gallery::transport(2, 64, index, world())));
      EXPECT_EQ(solver->getRecycleSpace().basis.count() == 0, isAdaptive) << solverType;
    }
  }
}

TEST_F(MultigridTest, AutoTakesItForLargeDiffusionOnly) {
  const auto large = systemOf(Gallery::transport(3, 40, 0, world()));
  const SystemResult result = solveOnce(large);
  EXPECT_EQ(result.preconditioner, "Multigrid");
  EXPECT_EQ(result.note, "");
  EXPECT_EQ(solveOnce(large, {"Preconditioner/Prefer ILUT=true"}).preconditioner, "ILUT");
  EXPECT_EQ(solveOnce(systemOf(Gallery::transport(3, 10, 0, world()))).preconditioner, "ILUT");
  EXPECT_NE(solveOnce(systemOf(Gallery::waves(120, 0, world()))).preconditioner, "Multigrid");
  EXPECT_NE(solveOnce(systemOf(Gallery::oseen(64, 0, 1, world()))).preconditioner, "Multigrid");
}

TEST_F(MultigridTest, AutoLeavesItWhenTheMatrixTurnsUnfit) {
  const auto first = Gallery::transport(3, 34, 0, world());
  const auto unitOf = [](int i) { return std::pow(10.0, 2 * std::sin(1e3 * i * i)); };
  const auto withZero = transformed(
      {first.A}, [](int i, int j, double value) { return i == j && i == 77 ? 0 : value; });
  const auto inOtherUnits = transformed(
      {first.A}, [&](int i, int j, double value) { return unitOf(i) * value * unitOf(j); });
  for (const auto& A : {withZero, inOtherUnits}) {
    const auto solver = PartsSolver::create(parametersOf({"Preconditioner/Reuse=Never"}), false);
    ASSERT_EQ(solveChecked(*solver, systemOf(first)).preconditioner, "Multigrid");
    const SystemResult result = solveChecked(*solver, randomSystem(A, 1), 1e-9);
    EXPECT_NE(result.preconditioner, "Multigrid");
    EXPECT_THAT(result.note, HasSubstr("Auto goes on with"));
  }
}

}  // namespace

}  // namespace RBiCG::Testing
