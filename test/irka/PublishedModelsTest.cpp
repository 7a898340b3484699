// Public models, against IRKA with exact solves.

#include "driver/ModelFolder.hpp"

#include "DenseChecks.hpp"

namespace RBiCG::Testing {
namespace {

class ModelData : public DataTest {
 protected:
  static LinearModel read(const std::string& folder, int input = 0, int output = 0) {
    Driver::DriverOptions options;
    options.model = dataPath(folder);
    options.input = input;
    options.output = output;
    Driver::Console silent(true);
    return Driver::ModelFiles(options, *world()).read(world(), silent);
  }

  static IrkaResult converged(const LinearModel& model, const std::string& setting) {
    IrkaResult result = reduceModel(model, parametersOf({setting}));
    EXPECT_EQ(result.status, IrkaStatus::Converged) << testing::PrintToString(result.notes);
    return result;
  }
};

TEST_F(ModelData, RailModelsEndAtTheExactShifts) {
  const std::vector<std::pair<int, std::vector<double>>> rows{
      {1357, {1.03760e-5, 4.88217e-3, 1.59190e-1}},
      {1357, {1.88131e-5, 2.92035e-4, 4.47547e-3, 5.04685e-2, 2.38183e-1, 1.07402}},
      {5177, {9.14325e-6, 5.90093e-3, 4.01525e-1}},
      {5177, {1.86392e-5, 3.09626e-4, 4.56546e-3, 5.57372e-2, 3.84652e-1, 1.79628}}};
  for (const auto& [size, expected] : rows) {
    const std::string start =
        expected.size() == 3 ? "1e-5 7.08e-3 5.01" : "1e-5 1.38e-4 1.91e-3 2.63e-2 3.63e-1 5.01";
    const auto steps =
        converged(read("rail/rail_" + std::to_string(size), 2, 6), "IRKA/Initial Shifts=" + start)
            .steps;
    EXPECT_LE(steps.size(), 7U);
    const auto& shifts = steps.back().shifts;
    for (std::size_t j = 0; j < expected.size(); ++j) {
      EXPECT_LT(std::abs(shifts.at(j) - expected[j]), 1e-3 * expected[j]) << size << ", " << j;
    }
  }
}

TEST_F(ModelData, SlicotModelsReachTheExactH2Errors) {
  for (const auto& [name, order, error] : {std::tuple{"cdplayer", 8, 3.37e-5},
                                           {"iss", 10, 2.83e-2},
                                           {"pde", 4, 7.97e-6},
                                           {"heat-cont", 6, 9.38e-5}}) {
    std::string start = "IRKA/Initial Shifts=";
    for (int j = 0; j < order; ++j)
      start += std::to_string(0.1 * std::pow(1e3, j / (order - 1.0))) + ' ';
    const LinearModel model = read(std::string("models/") + name, 1, 1);
    EXPECT_NEAR(relativeH2Error(densified(model), converged(model, start).model), error,
                0.1 * error)
        << name;
  }
}

TEST_F(ModelData, MatlabModelsGetAModelOrADiagnosis) {
  EXPECT_NEAR(converged(read("matlab/g600.mat"), "IRKA/Order=10").estimatedError, 7.7e-6, 7e-7);
  EXPECT_THAT(errorOf([] { converged(read("matlab/mna1.mat"), "IRKA/Order=10"); }),
              testing::HasSubstr("G grows with s"));
  if (world()->getSize() > 1) return;  // The next is slow.
  const IrkaResult grid = converged(read("matlab/bips98_606.mat"), "IRKA/Order=10");
  EXPECT_EQ(grid.unstablePoles, 1);
  EXPECT_NEAR(grid.poles.front().real(), 0.0029447, 1e-7);
}

TEST_F(ModelData, MimoModelsMeetTheTangentialConditions) {
  for (const auto& [folder, order] :
       {std::pair{"models/iss", 20}, {"models/cdplayer", 8}, {"rail/rail_1357", 6}}) {
    const LinearModel model = read(folder);
    const IrkaResult result = converged(model, "IRKA/Order=" + std::to_string(order));
    EXPECT_LT(std::max(result.valueError, result.derivativeError), 1e-6) << folder;
    // The directions still move when the shifts have settled to 1e-6. The dense check is slow.
    if (world()->getSize() > 1) continue;
    EXPECT_LT(optimalityDefect(densified(model), result.model), 1e-4) << folder;
  }
}

}  // namespace
}  // namespace RBiCG::Testing
