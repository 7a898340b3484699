// The decisions of the control layer, without any vectors.
#include <gmock/gmock.h>

#include "control/BelosRecoveryLadder.hpp"
#include "recycle/BelosRecyclePolicy.hpp"

namespace Belos::Details {
namespace {

// Eight decades at an even pace.
ConvergenceCurve runOf(int iterations) {
  ConvergenceCurve curve;
  for (int i = 0; i <= iterations; ++i) curve.record(i, 8.0 * i / iterations);
  return curve;
}

class PolicyAfterPlainRun : public testing::Test {
 protected:
  PolicyAfterPlainRun() { policy.notePlainRun(runOf(100)); }

  void noteRecycledRun(int iterations) { policy.noteRecycledRun(runOf(iterations), 10, 300); }

  int solvesWithout(bool RecyclePlan::*part) {
    int count = 0;
    while (count < 1000 && !(policy.plan(options, true).*part)) ++count;
    return count;
  }

  RecyclingOptions options;
  RecyclePolicy policy;
};

TEST_F(PolicyAfterPlainRun, SpaceThatSavesNoWorkPausesLongerEachTime) {
  noteRecycledRun(95);  // Fewer iterations, but dearer ones.
  EXPECT_EQ(solvesWithout(&RecyclePlan::useSpace), 0);
  for (const int pause : {8, 16, 32, 64, 64}) {
    noteRecycledRun(95);
    EXPECT_EQ(solvesWithout(&RecyclePlan::useSpace), pause);
  }
  noteRecycledRun(50);
  noteRecycledRun(95);
  EXPECT_EQ(solvesWithout(&RecyclePlan::useSpace), 0);
}

TEST_F(PolicyAfterPlainRun, FrozenAndPublishedSpacesNeverPause) {
  for (int run = 0; run < 3; ++run) noteRecycledRun(150);
  options.updateFrequency = 0;
  EXPECT_TRUE(policy.plan(options, true).useSpace);
  EXPECT_FALSE(policy.plan(options, true).buildSpace);
  options = {};
  options.method = RecycleMethod::TwoSided;
  EXPECT_TRUE(policy.plan(options, true).useSpace);
  EXPECT_EQ(options.solutionsKept(), 0);
}

TEST_F(PolicyAfterPlainRun, UpdatesPauseWhileTheRitzValuesStay) {
  for (const int pause : {2, 4, 8}) {
    policy.noteUpdate({0.1, 0.2}, {0.101, 0.201});
    EXPECT_EQ(solvesWithout(&RecyclePlan::buildSpace), pause);
  }
  policy.noteUpdate({0.1, 0.2}, {0.05, 0.2});
  EXPECT_EQ(solvesWithout(&RecyclePlan::buildSpace), 0);
}

TEST_F(PolicyAfterPlainRun, RunMayLagTheBaselineOnlySoFar) {
  for (const double decades : {2.0, 4.0, 8.0}) {
    const double baseline = 100 * decades / 8;
    EXPECT_THAT(policy.allowedWork(options, decades),
                testing::AllOf(testing::Gt(1.5 * baseline), testing::Lt(3 * baseline)));
  }
}

TEST_F(PolicyAfterPlainRun, TwoSidedLeavesRoomForASlowRunUnlessItIsAhead) {
  options.method = RecycleMethod::TwoSided;
  options.maxIterations = 200;
  EXPECT_LE(policy.allowedWork(options, 4) + 150, options.maxIterations);
  EXPECT_GT(policy.allowedWork(options, 8), 60);
}

// The remedies, in order, while none of them helps.
std::vector<Remedy> fruitlessClimb(IterationFault fault, bool hasAdjoint) {
  RecoveryLadder ladder;
  std::vector<Remedy> tried;
  do {
    tried.push_back(ladder.remedy(hasAdjoint));
  } while (ladder.climb(tried.back(), fault, false, hasAdjoint) && tried.size() < 100);
  return tried;
}

TEST(RecoveryLadder, TriesEachRemedyAndThenEnds) {
  using R = Remedy;
  EXPECT_THAT(
      fruitlessClimb(IterationFault::SeriousBreakdown, true),
      testing::ElementsAre(R::None, R::Perturbed, R::OwnShadow, R::BriefFallback, R::RandomShadow,
                           R::Fallback, R::RandomShadow, R::Fallback, R::RandomShadow));
  EXPECT_EQ(fruitlessClimb(IterationFault::SeriousBreakdown, false).at(1), R::RandomShadow);
  EXPECT_EQ(fruitlessClimb(IterationFault::PivotBreakdown, false).at(1), R::Fallback);
}

TEST(RecoveryLadder, KeepsARemedyThatMakesProgress) {
  RecoveryLadder ladder;
  ladder.climb(Remedy::None, IterationFault::Stalled, true, true);
  for (int run = 0; run < 20; ++run) {
    ASSERT_EQ(ladder.remedy(true), Remedy::Perturbed);
    EXPECT_TRUE(ladder.climb(Remedy::Perturbed, IterationFault::Stalled, true, true));
  }
  EXPECT_EQ(ladder.remedy(false), Remedy::OwnShadow);
}

}  // namespace
}  // namespace Belos::Details
