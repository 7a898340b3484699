// The managers as a Belos user holds them: problems, columns, statistics and the space.
#include <gmock/gmock.h>

#include "support/CaseTest.hpp"
#include "support/Solvers.hpp"

namespace RBiCG::Test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Limit = Belos::StatusTestMaxIters<Scalar, Vectors, Operator>;

Teuchos::RCP<Vectors> zeros(int length, int count = 1) {
  return vectorsOf(std::vector(count, Vector(length)));
}

TEST(Manager, RefusesAProblemThatIsNotSet) {
  RBiCGManager manager;
  EXPECT_THROW(manager.solve(), Belos::LinearProblemError);
  EXPECT_THROW(manager.getProblem(), Belos::LinearProblemError);
  const auto problem = Teuchos::rcp_dynamic_cast<DualProblem>(problemOf(modelSystem()));
  problem->setDualRHS(zeros(196));
  manager.setProblem(problem);
  EXPECT_THAT([&] { manager.solve(); },
              ThrowsMessage<Belos::LinearProblemError>(HasSubstr("setProblem")));
  manager.reset(Belos::Problem);
  EXPECT_EQ(manager.solve(), Belos::Converged);
}

TEST(DualLinearProblem, RefusesVectorsThatDoNotFit) {
  const auto x = zeros(3);
  DualProblem problem(Teuchos::rcp(new Operator(identity(3))), x, zeros(3));
  problem.setDualRHS(zeros(3));
  EXPECT_FALSE(problem.setProblem());
  for (const auto& y : {zeros(4), zeros(3, 2), x}) {
    problem.setDualLHS(y);
    EXPECT_THROW(problem.setProblem(), Belos::LinearProblemError);
  }
  problem.setDualLHS(zeros(3));
  EXPECT_TRUE(problem.setProblem());
}

TEST(DualLinearProblem, ApplyAdjointIsTheAdjointOfApply) {
  Random random(1);
  System system = modelSystem();
  system.left = nearIdentity(random, 196, 0.9);
  system.right = nearIdentity(random, 196, 0.9);
  const auto problem = Teuchos::rcp_dynamic_cast<DualProblem>(problemOf(system));
  const auto image = zeros(196);
  const auto adjointImage = zeros(196);
  problem->apply(Vectors({system.b}), *image);
  problem->applyAdjoint(Vectors({system.c}), *adjointImage);
  EXPECT_LT(std::abs(dot(system.c, (*image)[0]) - dot((*adjointImage)[0], system.b)), 1e-11);
}

TEST(Manager, OneProblemObjectServesASequence) {
  const auto A = Teuchos::rcp(new Operator);
  const auto problem = Teuchos::rcp(new DualProblem);
  problem->setOperator(A);
  RBiCGManager manager(problem, Teuchos::null);
  for (const auto& [side, isRecycled] : {std::pair{14, false}, {14, true}, {9, false}}) {
    *A = convectionDiffusion(side, isRecycled ? 0.11 : 0.1);
    const System system = withRandomSides(*A, isRecycled ? 2 : 1);
    problem->setDualLHS(zeros(A->size));
    problem->setDualRHS(vectorsOf({system.c}));
    problem->setProblem(zeros(A->size), vectorsOf({system.b}));
    EXPECT_EQ(manager.solve(), Belos::Converged);
    EXPECT_EQ(manager.getStatistics()[0].recycleDimension > 0, isRecycled);
    EXPECT_LE(norm(system.b - A->forward((*problem->getLHS())[0])), 1e-8 * norm(system.b));
    EXPECT_EQ(manager.solve(), Belos::Converged);
    EXPECT_EQ(manager.getNumIters(), 0);
  }
}

TEST(Manager, PlainProblemIsThePrimarySystemAlone) {
  RBiCGManager manager;
  const Outcome outcome = solveWith(manager, {modelSystem().A, modelSystem().b});
  EXPECT_TRUE(isSolved(outcome));
  EXPECT_TRUE(outcome.dualResidualHistory.empty());
  EXPECT_EQ(manager.getBilinearForm(), Scalar(0));
}

TEST(Manager, RBiCGStabRefusesWhatItCannotDo) {
  StabManager manager;
  EXPECT_THAT([&] { solveWith(manager, modelSystem()); },
              ThrowsMessage<Belos::LinearProblemError>(HasSubstr("dual system")));
  EXPECT_THROW(
      Solver(Method::StabWithoutAdjoint).set("Recycle Method", "Two-Sided").solve(modelSystem()),
      Belos::AdjointError);
}

TEST(Manager, ColumnsAreSolvedInTurnAndRecycle) {
  const auto A = Teuchos::rcp(new Operator(modelSystem().A));
  Vector poisoned = modelSystem(4).b;
  poisoned[0] = NAN;
  const auto b = vectorsOf({modelSystem(1).b, Vector(196), poisoned, modelSystem(2).b});
  const auto c = vectorsOf({modelSystem(1).c, modelSystem(3).c, Vector(196), modelSystem(2).c});
  const auto x = zeros(196, 4);
  const auto y = zeros(196, 4);
  const auto problem = Teuchos::rcp(new DualProblem(A, x, b, y, c));
  problem->setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Verbosity", Belos::StatusTestDetails).set("Output Style", Belos::Brief);
  list->set("Output Stream", Teuchos::RCP<std::ostream>(new std::ostringstream));
  RBiCGManager manager(problem, list);

  EXPECT_EQ(manager.solve(), Belos::Unconverged);
  EXPECT_EQ(manager.getStatus(), SolveStatus::NotFinite);
  const auto& columns = manager.getStatistics();
  ASSERT_EQ(columns.size(), 4U);
  for (const int j : {0, 1, 3}) {
    EXPECT_EQ(columns[j].status, SolveStatus::Converged);
    EXPECT_LE(norm((*b)[j] - A->forward((*x)[j])), 1e-8 * norm((*b)[j]));
    EXPECT_LE(norm((*c)[j] - A->adjoint((*y)[j])), 1e-8 * norm((*c)[j]));
    EXPECT_LT(std::abs(manager.getBilinearForm(j) - dot((*c)[j], (*x)[j])), 1e-5);
  }
  EXPECT_LT(columns[3].iterations, 0.8 * columns[0].iterations);
  EXPECT_EQ(manager.getNumIters(),
            columns[0].iterations + columns[1].iterations + columns[3].iterations);
}

TEST(Manager, HistoriesHoldBothResidualsOfEveryIteration) {
  RBiCGManager manager;
  for (const int seed : {1, 2}) {
    const Outcome outcome = solveWith(manager, modelSystem(seed));
    ASSERT_EQ(outcome.residualHistory.size(), outcome.iterations + 1U);
    ASSERT_EQ(outcome.dualResidualHistory.size(), outcome.iterations + 1U);
    EXPECT_GT(outcome.residualHistory.front(), 0.5);
    EXPECT_NEAR(*std::min_element(outcome.residualHistory.begin(), outcome.residualHistory.end()),
                outcome.measured, 1e-12);
    const auto& dual = outcome.dualResidualHistory;
    EXPECT_NEAR(*std::min_element(dual.begin(), dual.end()), outcome.dualMeasured, 1e-12);
    EXPECT_FALSE(manager.isLOADetected());
  }
}

TEST(Manager, StagnationIsALossOfAccuracy) {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", 1e-18);
  RBiCGManager manager(problemOf(modelSystem()), list);
  EXPECT_EQ(manager.solve(), Belos::Unconverged);
  EXPECT_TRUE(manager.isLOADetected());
}

TEST(Manager, ResetForgetsTheSpaceOnlyIfAskedTo) {
  RBiCGManager manager;
  const Outcome first = solveWith(manager, modelSystem());
  for (const int flags : {+Belos::RecycleSubspace, Belos::RecycleSubspace | Belos::Problem}) {
    manager.setProblem(problemOf(modelSystem()));
    manager.reset(Belos::Problem);
    EXPECT_FALSE(manager.getRecycleSpace().empty());
    manager.reset(static_cast<Belos::ResetType>(flags));
    EXPECT_TRUE(manager.getRecycleSpace().empty());
    EXPECT_EQ(solveWith(manager, modelSystem()).residualHistory, first.residualHistory);
  }
}

TEST(Manager, CloneSharesNothing) {
  RBiCGManager manager;
  solveWith(manager, modelSystem());
  const auto clone = Teuchos::rcp_dynamic_cast<RBiCGManager>(manager.clone(), true);
  EXPECT_EQ(solveWith(*clone, modelSystem(2)).recycleDimension, 0);
  EXPECT_GT(solveWith(manager, modelSystem(2)).recycleDimension, 0);
}

TEST(Manager, SpaceIsAValue) {
  for (const char* method : {"Shared", "Two-Sided"}) {
    const auto list = Teuchos::parameterList();
    list->set("Recycle Method", method).set("Num Recycled Solutions", 0);
    RBiCGManager source(Teuchos::null, list), target(Teuchos::null, list);
    solveWith(source, modelSystem());
    const Space space = source.getRecycleSpace();
    const auto values = space.basis()->values();
    EXPECT_EQ(space.isShared(), method[0] == 'S');

    target.setRecycleSpace(space);
    EXPECT_EQ(target.getRecycleSpace().ritzValues(), space.ritzValues());
    EXPECT_EQ(solveWith(target, modelSystem(2)).residualHistory,
              solveWith(source, modelSystem(2)).residualHistory);
    EXPECT_EQ(space.basis()->values(), values);
  }
}

TEST(Manager, SpaceThatIsUnfitIsRefusedOrDropped) {
  RBiCGManager manager;
  EXPECT_THROW(Space(zeros(5, 2), zeros(5, 3)), std::invalid_argument);
  EXPECT_THROW(manager.setRecycleSpace(Space(vectorsOf({Vector(196, NAN)}))),
               std::invalid_argument);
  manager.setRecycleSpace(Space(vectorsOf({Vector(195, 1)})));
  const Outcome outcome = solveWith(manager, modelSystem());
  EXPECT_TRUE(isSolved(outcome));
  EXPECT_EQ(outcome.recycleDimension, 0);
}

TEST(Manager, DebugTestStopsTheSolve) {
  RBiCGManager manager;
  manager.setDebugStatusTest(Teuchos::rcp(new Limit(25)));
  const Outcome outcome = solveWith(manager, modelSystem());
  EXPECT_TRUE(isHonest(outcome));
  EXPECT_EQ(outcome.status, SolveStatus::Stopped);
  EXPECT_EQ(outcome.iterations, 25);
  EXPECT_LT(outcome.achievedTol, 0.5);
}

TEST(Manager, TimersOfThePartsFitInTheTotal) {
  const auto list = Teuchos::parameterList();
  list->set("Timer Label", "Parts");
  RBiCGManager manager(Teuchos::null, list);
  for (const auto& timer : manager.getTimers()) timer->reset();
  for (const int seed : {1, 2}) solveWith(manager, modelSystem(seed));
  double parts = 0;
  for (const auto& timer : manager.getTimers()) {
    EXPECT_THAT(timer->name(), testing::StartsWith("Parts: RBiCG"));
    EXPECT_GT(timer->numCalls(), 0) << timer->name();
    if (timer != manager.getTimers()[0]) parts += timer->totalElapsedTime();
  }
  EXPECT_EQ(manager.getTimers()[0]->numCalls(), 2);
  EXPECT_LE(parts, manager.getTimers()[0]->totalElapsedTime());
}

}  // namespace
}  // namespace RBiCG::Test
