#include <gtest/gtest.h>

#include "sequence/ChoicePolicy.hpp"
#include "sequence/RenewalPolicy.hpp"

namespace RBiCG::Details {
namespace {

// A solve that has gained `pace` decades in each iteration so far, of eight.
SolveForecast forecastAfter(int iterations, double pace, int limit = 1000) {
  SolveForecast forecast(limit);
  for (int i = 0; i <= iterations; ++i) forecast.note({i, 8 - pace * i});
  return forecast;
}

RenewalPolicy renewedAt(double price, int freshIterations) {
  RenewalPolicy policy;
  policy.noteRenewal(price);
  policy.noteSolve(freshIterations, 8, 0, 0);
  return policy;
}

TEST(SolveForecast, ExtrapolatesAndLeavesAReserveBeforeTheLimit) {
  EXPECT_NEAR(forecastAfter(20, 0.1).remaining(), 60, 1e-9);
  EXPECT_FALSE(forecastAfter(50, 0.1, 100).willMissLimit());
  EXPECT_TRUE(forecastAfter(50, 0.01, 100).willMissLimit());
  EXPECT_TRUE(forecastAfter(90, 0.085, 100).willMissLimit());
  EXPECT_FALSE(forecastAfter(4, 0, 5).willMissLimit());
}

TEST(RenewalPolicy, RenewsOnceTheLostIterationsEqualThePrice) {
  RenewalPolicy policy = renewedAt(80, 40);
  for (int solve = 0; solve < 3; ++solve) {
    EXPECT_FALSE(policy.isDue(0.01));
    policy.noteSolve(70, 8, 0.01, solve == 0 ? 0.01 : 0);  // 30 more than with a new one.
  }
  EXPECT_TRUE(policy.isDue(0.01));
  policy.noteRenewal(80);
  EXPECT_FALSE(policy.isDue(0.01));
}

TEST(RenewalPolicy, DoesNotCountWhatANewPreconditionerWouldLoseToo) {
  RenewalPolicy policy = renewedAt(20, 1);
  for (int step = 1; step <= 30; ++step) policy.noteSolve(5, 8, 0.01 * step, 0.01);
  EXPECT_FALSE(policy.isDue(0.31));
}

TEST(RenewalPolicy, NoticesSlowCreepAfterAHardStart) {
  RenewalPolicy policy = renewedAt(30, 1);
  int step = 1;
  // The first guesses are poor. Later, each fourth solve takes a step more.
  for (; !policy.isDue(0.001 * step) && step < 100; ++step)
    policy.noteSolve(step < 4 ? 6 : step / 4, 1, 0.001 * step, 0.001);
  EXPECT_GT(step, 12);
  EXPECT_LT(step, 26);
}

TEST(RenewalPolicy, DoesNotTryAChangeThatHasFailedBefore) {
  RenewalPolicy policy = renewedAt(5, 1);
  EXPECT_TRUE(policy.isDue(0.6));
  EXPECT_TRUE(policy.isDue(NAN));
  policy.noteFailure(0.01);
  policy.noteRenewal(5);
  EXPECT_TRUE(policy.isDue(0.009));
  EXPECT_FALSE(policy.isDue(0.001));
}

TEST(RenewalPolicy, InterruptsASolveWhoseRestCostsMoreThanARenewal) {
  const RenewalPolicy policy = renewedAt(10, 1);
  EXPECT_FALSE(policy.shouldInterrupt(forecastAfter(3, 1)));
  EXPECT_TRUE(policy.shouldInterrupt(forecastAfter(3, 0.2)));
  EXPECT_TRUE(renewedAt(0, 0).isDue(1e-9));
}

TEST(RenewalPolicy, SeesARenewalComing) {
  const RenewalPolicy policy = renewedAt(50, 40);
  EXPECT_FALSE(policy.willBeDue(forecastAfter(40, 0.06), 0.01));
  EXPECT_TRUE(policy.willBeDue(forecastAfter(60, 0.06), 0.01));
  EXPECT_FALSE(policy.willBeDue(forecastAfter(60, 0.1), 0.01));
  EXPECT_FALSE(RenewalPolicy().willBeDue(forecastAfter(60, 0.06), 0.01));
}

Forecast exact(const PreconditionerCosts& costs, double analysis) {
  return {costs, PreconditionerStrength::Exact, 1, analysis};
}

class Choice : public testing::Test {
 protected:
  Choice() {
    policy.setSizes(20, 1e7);
    policy.lookAhead({1, 10});
    expectOfIlut(40);
  }

  void expectOfIlut(double iterations) {
    policy.expect({ilut, PreconditionerStrength::Local, iterations});
  }
  bool leavesIlutFor(const Forecast& other, bool isDue) const {
    return policy.prefers(other, policy.remainderWith(ilut, isDue));
  }

  ChoicePolicy policy;
  const PreconditionerCosts ilut{5000, 50};
  const Forecast direct = exact({60000, 200}, 5000);
};

TEST_F(Choice, DirectFactorsPayOverALongSequenceOrAgainstADoubtfulIlut) {
  EXPECT_FALSE(leavesIlutFor(direct, true));
  expectOfIlut(200);
  EXPECT_TRUE(leavesIlutFor(direct, true));
  policy.lookAhead({1, 1});
  EXPECT_FALSE(leavesIlutFor(direct, true));
}

TEST_F(Choice, PlansNoFurtherThanChoicesHaveLasted) {
  policy = ChoicePolicy(1);
  policy.setSizes(20, 1e7);
  policy.lookAhead({1, 30});
  expectOfIlut(200);
  EXPECT_FALSE(leavesIlutFor(direct, true));
  for (int solve = 0; solve < 10; ++solve) policy.noteSolve(ilut, 400);
  policy.lookAhead({1, 20});
  EXPECT_TRUE(leavesIlutFor(direct, false));
}

TEST_F(Choice, MeasuredIterationsReplaceTheExpectation) {
  policy.noteSolve(ilut, 200);
  EXPECT_TRUE(leavesIlutFor(exact({100000, 500}, 0), false));
  EXPECT_TRUE(leavesIlutFor(direct, false));
  // Direct factors do not pay where the matrices change fast.
  policy.noteNewMatrix(0.1);
  EXPECT_FALSE(leavesIlutFor(exact({100000, 500}, 0), false));
  policy.setSizes(20, 100);  // So small that nobody would notice.
  EXPECT_LT(policy.remainderWith(ilut, false).work, policy.negligibleWork());
}

TEST_F(Choice, MultigridDisplacesAWorkingIlutOnlyForASureGain) {
  const Forecast multigrid{{4000, 100}, PreconditionerStrength::Scalable, 13};
  EXPECT_TRUE(leavesIlutFor(multigrid, true));
  policy.noteSolve(ilut, 35);
  EXPECT_FALSE(leavesIlutFor(multigrid, false));
  policy.noteSolve(ilut, 105);
  EXPECT_TRUE(leavesIlutFor(multigrid, false));
  EXPECT_FALSE(ChoicePolicy::hasFailedToScale(forecastAfter(50, 0.1)));
  EXPECT_TRUE(ChoicePolicy::hasFailedToScale(forecastAfter(50, 0.01)));
}

TEST_F(Choice, APlateauIsBorneTheLongerTheDearerTheNextChoiceIs) {
  EXPECT_FALSE(policy.isUseless(ilut, forecastAfter(30, 0), 0));
  EXPECT_TRUE(policy.isUseless(ilut, forecastAfter(70, 0), 1e4));
  EXPECT_FALSE(policy.isUseless(ilut, forecastAfter(70, 0), 1e6));
  EXPECT_TRUE(policy.isUseless(ilut, forecastAfter(500, 0), 1e9));
  EXPECT_FALSE(policy.isUseless(ilut, forecastAfter(300, 0.02), 0));
}

}  // namespace
}  // namespace RBiCG::Details
