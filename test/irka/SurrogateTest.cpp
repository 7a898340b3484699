#include <RBiCG_DirectFactors.hpp>

#include "Models.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

TEST(Surrogate, ReachesTheClassicShiftsInAFewSteps) {
  for (const bool isSiso : {true, false}) {
    const LinearModel model = plate(24, 30, isSiso);
    const std::string start = "IRKA/Initial Shifts=5 20 80 300 1000";
    const IrkaResult classic = reduce(model, {start, kClassic});
    const IrkaResult guided = reduce(model, {start});
    ASSERT_EQ(classic.status, IrkaStatus::Converged);
    ASSERT_EQ(guided.status, IrkaStatus::Converged);
    EXPECT_LE(guided.steps.size(), 6U);
    EXPECT_LT(guided.fullSolves, classic.fullSolves);
    EXPECT_TRUE(std::isnan(classic.estimatedError));
    for (int j = 0; j < 5; ++j) EXPECT_LT(std::abs(guided.poles[j] / classic.poles[j] - 1.0), 1e-4);
  }
}

TEST(Surrogate, ConvergesWithinASmallBasis) {
  const LinearModel model = plate(16, 30, false);
  const IrkaResult roomy = reduce(model, {"IRKA/Initial Shifts=1e3 1e4 1e5"});
  const IrkaResult tight =
      reduce(model, {"IRKA/Initial Shifts=1e3 1e4 1e5", "IRKA/Surrogate Size=1"});
  ASSERT_EQ(tight.status, IrkaStatus::Converged);
  EXPECT_NEAR(tight.estimatedError, roomy.estimatedError, 0.2 * roomy.estimatedError);
  EXPECT_LT(optimalityDefect(densified(model), tight.model), 1e-4);
}

TEST(Surrogate, EstimatesTheErrorAndFindsTheSmallestOrderForOne) {
  const LinearModel model = plate(9, 20, true);
  const IrkaResult result = reduce(model, {"IRKA/Target Error=1e-4"});
  ASSERT_EQ(result.status, IrkaStatus::Converged);
  const double error = relativeH2Error(densified(model), result.model);
  EXPECT_LT(error, 1e-4);
  EXPECT_NEAR(result.estimatedError, error, 0.1 * error);
  EXPECT_GT(
      reduce(model, {"IRKA/Order=" + std::to_string(result.model.A.rows() - 1)}).estimatedError,
      1e-4);
}

TEST(Surrogate, SaysWhenATargetCannotBeMet) {
  const LinearModel model = plate(6, 0, true);
  EXPECT_NE(reduce(model, {"IRKA/Target Error=1e-18"}).status, IrkaStatus::Converged);
  EXPECT_THAT(errorOf([&] {
                reduce(model, {"IRKA/Target Error=0.1", "IRKA/Order=2"});
              }),
              HasSubstr("give only one"));
  EXPECT_THAT(errorOf([&] {
                reduce(model, {"IRKA/Target Error=0.1", kClassic});
              }),
              HasSubstr("Surrogate"));
}

TEST(InnerSolves, GoOnWithDirectFactorsAfterAFailure) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  const IrkaResult result = reduce(plate(40, 0, true), {"IRKA/Initial Shifts=10 100",
                                                        "Preconditioner/fact: ilut level-of-fill=1",
                                                        "Solver/Maximum Iterations=5"});
  EXPECT_EQ(result.status, IrkaStatus::Converged);
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("goes on with direct factors")));
}

}  // namespace

}  // namespace RBiCG::Testing
