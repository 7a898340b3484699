#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_Gallery.hpp>
#include <RBiCG_IrkaOptions.hpp>

#include "Models.hpp"

namespace RBiCG::Testing {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// The poles are -1, -2 + i, -2 - i and -3.
LinearModel fourPoles() {
  const std::vector<Row> rows{
      {{0, -1.0}}, {{1, -2.0}, {2, 1.0}}, {{1, -1.0}, {2, -2.0}}, {{3, -3.0}}};
  const auto map = blockMap(4);
  return {Teuchos::null, matrixOf(map, false, [&](int i) { return rows[i]; }).real, ones(map).real,
          ones(map).real};
}

TEST(Irka, MeetsTheOptimalityConditionsWithRealAndComplexShifts) {
  for (const double convection : {0.0, 40.0}) {
    for (const bool isSiso : {true, false}) {
      SCOPED_TRACE(std::to_string(convection) + (isSiso ? " SISO" : " MIMO"));
      const LinearModel model = plate(10, convection, isSiso);
      const IrkaResult result = reduce(model, {"IRKA/Order=4"});
      ASSERT_EQ(result.status, IrkaStatus::Converged);
      EXPECT_EQ(result.unstablePoles, 0);
      EXPECT_LT(optimalityDefect(densified(model), result.model), 1e-5);
      EXPECT_LT(result.valueError, 1e-6);
      EXPECT_LT(result.derivativeError, 1e-5);
      EXPECT_TRUE(convection == 0 || result.steps.back().shifts.front().imag() > 0 ||
                  result.steps.back().shifts.back().imag() < 0);
    }
  }
}

TEST(Irka, GivesTheSameModelOnOneRankAndOnAll) {
  const auto self = world()->split(world()->getRank(), 0);
  const IrkaResult alone =
      reduce(plate(24, 20, false, self), {"IRKA/Order=4", "Preconditioner Type=None"});
  const IrkaResult shared = reduce(plate(24, 20, false), {"IRKA/Order=4"});
  for (const Complex s : {Complex(0), Complex(0, 30), Complex(100)}) {
    const ComplexMatrix expected = alone.model.transferFunction(s);
    EXPECT_LT((shared.model.transferFunction(s) - expected).norm(), 1e-5 * expected.norm());
  }
}

TEST(Irka, EveryStrategyFindsTheSameShiftsAndRecyclingSavesIterations) {
  const LinearModel model = plate(48, 0, true);
  const auto run = [&](const std::string& setting) {
    return reduce(model,
                  {"IRKA/Initial Shifts=10 60 300", "Preconditioner Type=None", kClassic, setting});
  };
  const IrkaResult plain = run("IRKA/Recycling Strategy=None");
  for (const std::string setting :
       {"IRKA/Recycling Strategy=Same Shift", "IRKA/Recycling Strategy=across shifts",
        "IRKA/Recycling Strategy=Nearest Shift", "IRKA/Recycled Shifts=1", "IRKA/Kept Solvers=1"}) {
    const IrkaResult result = run(setting);
    ASSERT_EQ(result.status, IrkaStatus::Converged) << setting;
    for (int j = 0; j < 3; ++j) {
      const Complex expected = plain.steps.back().shifts[j];
      EXPECT_LT(std::abs(result.steps.back().shifts[j] - expected), 1e-4 * std::abs(expected));
    }
    EXPECT_LT(result.iterationsByShift()[0], 0.85 * plain.iterationsByShift()[0]) << setting;
  }
}

// Counts the solvers that are alive, and notes which of them used a space.
struct Census {
  int alive = 0;
  int mostAlive = 0;
  std::vector<int> recycleDimensions;
};

class CountedSolver : public PartsSolver {
 public:
  CountedSolver(std::unique_ptr<PartsSolver> inner, Census& census)
      : inner_(std::move(inner)), census_(census) {
    census.mostAlive = std::max(census.mostAlive, ++census.alive);
  }
  ~CountedSolver() override { --census_.alive; }
  SystemResult solve(const System& system) override {
    const SystemResult result = inner_->solve(system);
    census_.recycleDimensions.push_back(result.recycleDimension);
    return result;
  }
  void setSolverParameters(const Teuchos::ParameterList& p) override {
    inner_->setSolverParameters(p);
  }
  Teuchos::ParameterList parameters() const override { return inner_->parameters(); }
  bool isRecyclingSolver() const override { return true; }

 private:
  std::unique_ptr<PartsSolver> inner_;
  Census& census_;
};

Census censusOf(const std::string& setting) {
  Census census;
  IrkaHooks hooks;
  hooks.createSolver = [&](const Teuchos::ParameterList& params, bool isComplex) {
    return std::make_unique<CountedSolver>(PartsSolver::create(params, isComplex), census);
  };
  reduceModel(plate(32, 0, true),
              parametersOf({"IRKA/Initial Shifts=10 15 22 33", "IRKA/Maximum Steps=1",
                            "Preconditioner Type=None", kClassic, setting}),
              hooks);
  return census;
}

TEST(Irka, KeepsNoMoreSolversThanAllowed) {
  EXPECT_EQ(censusOf("IRKA/Kept Solvers=9").mostAlive, 4);
  EXPECT_EQ(censusOf("IRKA/Kept Solvers=2").mostAlive, 3);
}

TEST(Irka, HandsSpacesOnAsTheStrategySays) {
  // The first four solves are the step's, and the other four those of the error estimate.
  const auto usesSpace = [](const std::string& setting) {
    std::string pattern;
    for (const int k : censusOf(setting).recycleDimensions) pattern += k > 0 ? 'y' : 'n';
    return pattern;
  };
  EXPECT_EQ(usesSpace("IRKA/Recycling Strategy=Same Shift"), "nnnnyyyy");
  EXPECT_EQ(usesSpace("IRKA/Recycled Shifts=2"), "nnnnyynn");
  EXPECT_EQ(usesSpace("IRKA/Recycling Strategy=None"), "nnnnnnnn");
  EXPECT_EQ(usesSpace("IRKA/Recycling Strategy=Across Shifts").substr(0, 3), "nyy");
  EXPECT_EQ(usesSpace("IRKA/Recycling Strategy=Nearest Shift").substr(0, 3), "nyy");
}

TEST(Irka, InnerAccuracyFollowsTheOuterUnlessItIsSet) {
  const LinearModel model = plate(16, 0, true);
  const IrkaResult free =
      reduce(model, {"IRKA/Order=3", "IRKA/Convergence Tolerance=1e-7", kClassic});
  EXPECT_GT(free.steps[1].innerTolerance, 1e-7);
  EXPECT_LE(free.steps.back().innerTolerance, 3e-9);
  EXPECT_FALSE(free.parameters.sublist("Solver").isParameter("Convergence Tolerance"));
  for (const IrkaStep& step :
       reduce(model, {"IRKA/Order=3", "Solver/Convergence Tolerance=1e-9"}).steps) {
    EXPECT_EQ(step.innerTolerance, 1e-9);
  }
}

TEST(Irka, TightensTheSolvesForAModelThatIsMoreAccurateThanThey) {
  EXPECT_EQ(reduce(plate(30, 0, false), {"IRKA/Order=10", "IRKA/Maximum Steps=60"}).status,
            IrkaStatus::Converged);
}

TEST(Irka, AtTheStepLimitTheLastModelInterpolatesAtItsShifts) {
  const LinearModel model = plate(10, 40, true);
  const IrkaResult result =
      reduce(model, {"IRKA/Initial Shifts=1 10 100 1000", "IRKA/Maximum Steps=2"});
  EXPECT_EQ(result.status, IrkaStatus::StepLimit);
  ASSERT_EQ(result.steps.size(), 2U);
  for (const Complex shift : result.steps.back().shifts) {
    const ComplexMatrix exact = densified(model).transferFunction(shift);
    EXPECT_LT((result.model.transferFunction(shift) - exact).norm(), 1e-7 * exact.norm());
  }
}

// A lightly damped oscillation, which one real pole cannot follow.
TEST(Irka, ReportsACycle) {
  const std::vector<Row> rows{{{0, -0.1}, {1, 4.0}}, {{0, -4.0}, {1, -0.1}}, {{2, -3.0}}};
  const auto map = blockMap(3);
  const auto vectorOf = [&](const std::vector<double>& values) {
    const auto vector = ones(map).real;
    for (int i = 0; i < localSize(*map); ++i)
      vector->replaceLocalValue(i, 0, values[map->getGlobalElement(i)]);
    return vector;
  };
  const LinearModel model{Teuchos::null, matrixOf(map, false, [&](int i) { return rows[i]; }).real,
                          vectorOf({0, 1, 1}), vectorOf({1, 1, 1})};
  const IrkaResult result =
      reduce(model, {"IRKA/Initial Shifts=1.1", "Preconditioner Type=None", kClassic});
  EXPECT_EQ(result.status, IrkaStatus::Cycle);
  EXPECT_EQ(result.cycleLength, 2);
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("repeat")));
  const IrkaResult guided = reduce(model, {"IRKA/Initial Shifts=1.1"});
  EXPECT_EQ(guided.status, IrkaStatus::Converged);
  EXPECT_LT(optimalityDefect(densified(model), guided.model), 1e-5);
}

TEST(Irka, ReportsUnstablePoles) {
  const auto map = blockMap(6);
  const auto A = matrixOf(map, false, [](int i) { return Row{{i, i == 0 ? 0.5 : -1.0 * i}}; });
  const IrkaResult result = reduce({Teuchos::null, A.real, ones(map).real, ones(map).real},
                                   {"IRKA/Initial Shifts=0.7 2", "IRKA/Maximum Steps=1"});
  EXPECT_EQ(result.unstablePoles, 1);
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("unstable")));
}

TEST(Irka, TheBackwardErrorIsTheNormOfTheDensePerturbation) {
  // One shift and no iteration beyond a loose tolerance: F = (r w^T + v s^T) / (w^T v).
  const LinearModel model = plate(12, 10, true);
  PartsSolver::System solved;
  class Spy : public CountedSolver {
   public:
    Spy(std::unique_ptr<PartsSolver> inner, Census& census, System& first)
        : CountedSolver(std::move(inner), census), first_(first) {}
    SystemResult solve(const System& system) override {
      const SystemResult result = CountedSolver::solve(system);
      if (first_.x.count() == 0) {
        first_ = {{},
                  system.x.copy(),
                  residualOf(system.A, system.x, system.b),
                  system.y.copy(),
                  residualOf(system.A, system.y, system.c, true)};
      }
      return result;
    }
    System& first_;
  };
  Census census;
  IrkaHooks hooks;
  hooks.createSolver = [&](const Teuchos::ParameterList& params, bool isComplex) {
    return std::make_unique<Spy>(PartsSolver::create(params, isComplex), census, solved);
  };
  const IrkaResult result =
      reduceModel(model,
                  parametersOf({"IRKA/Initial Shifts=5", "IRKA/Maximum Steps=1",
                                "Preconditioner Type=None", "Solver/Convergence Tolerance=1e-3"}),
                  hooks);
  const DenseMatrix v = gathered(*solved.x.real), r = gathered(*solved.b.real);
  const DenseMatrix w = gathered(*solved.y.real), s = gathered(*solved.c.real);
  const DenseMatrix F = (1 / (w.adjoint() * v)(0)) * (r * w.adjoint() + v * s.adjoint());
  EXPECT_NEAR(result.backwardError, (ComplexMatrix{F, 0.0 * F}.norm()),
              1e-8 * result.backwardError);
  // From zero guesses, BiCG meets the Petrov-Galerkin condition far better than its tolerance.
  EXPECT_LT(result.petrovGalerkinDefect, 1e-4);
  EXPECT_GT(result.backwardError, 0);
}

TEST(Irka, ComparesTheFrequencyResponses) {
  const LinearModel model = plate(10, 20, false);
  const IrkaResult result =
      reduce(model, {"IRKA/Order=4", "IRKA/Frequency Points=3", "IRKA/Lowest Frequency=1",
                     "IRKA/Highest Frequency=100"});
  const FrequencyResponse& response = result.response;
  ASSERT_THAT(response.frequencies, ElementsAre(1, testing::DoubleEq(10), 100));
  for (int j = 0; j < 3; ++j) {
    const Complex s(0, response.frequencies[j]);
    const ComplexMatrix exact = densified(model).transferFunction(s);
    EXPECT_NEAR(response.full[j], exact.norm(), 1e-6 * exact.norm());
    EXPECT_NEAR(response.error[j], (exact - result.model.transferFunction(s)).norm(),
                1e-6 * exact.norm());
  }
}

TEST(Irka, AComplexPairOfPolesGivesARealStableModel) {
  for (const std::string start :
       {"IRKA/Order=2", "IRKA/Initial Shifts=1+2i 1.000000000000001-2i"}) {
    const IrkaResult result = reduce(fourPoles(), {start});
    EXPECT_EQ(result.status, IrkaStatus::Converged);
    EXPECT_EQ(result.unstablePoles, 0);
    EXPECT_LT(optimalityDefect(densified(fourPoles()), result.model), 1e-5);
  }
}

TEST(Irka, NamesWhatIsWrong) {
  const auto errorFor = [](const LinearModel& model, const std::vector<std::string>& settings) {
    return errorOf([&] { reduce(model, settings); });
  };
  const LinearModel good = fourPoles();
  EXPECT_THAT(errorFor(good, {"IRKA/Order=4"}), HasSubstr("less than the model's 4 states"));
  EXPECT_THAT(errorFor(good, {}), HasSubstr("\"Order\""));
  EXPECT_THAT(errorFor(good, {"IRKA/Order=3", "IRKA/Initial Shifts=1 2"}),
              HasSubstr("2 initial shifts"));
  EXPECT_THAT(errorFor(good, {"IRKA/Initial Shifts=1+i 2"}),
              HasSubstr("conjugation: 1+1i needs 1-1i"));
  EXPECT_THAT(errorFor(good, {"IRKA/Initial Shifts=2 2"}), HasSubstr("repeated"));
  EXPECT_THAT(errorFor(good, {"IRKA/Initial Shifts=2 1e"}), HasSubstr("\"1e\" is no number"));
  for (const std::string shifts : {"-1 2", "-2+i -2-i"}) {
    EXPECT_THAT(errorFor(good, {"IRKA/Initial Shifts=" + shifts}), HasSubstr("seems to be a pole"));
  }
  EXPECT_THAT(
      errorFor({good.E, good.A, ones(blockMap(5)).real, good.CTransposed}, {"IRKA/Order=2"}),
      HasSubstr("B has 5 states, but A has 4"));
  const auto zero = VectorParts::zeros(blockMap(4), 1, false).real;
  EXPECT_THAT(errorFor({good.E, good.A, good.B, zero}, {"IRKA/Order=2"}), HasSubstr("C is zero"));

  const auto twoEqualRows = matrixOf(blockMap(4), false, [](int i) {
    return i < 2 ? Row{{0, -1.0}, {1, -1.0}} : Row{{i, -1.0 * i}};
  });
  const auto b = randomVectors(blockMap(4), 1, 1).real;
  EXPECT_THAT(errorFor({twoEqualRows.real, twoEqualRows.real, b, b}, {"IRKA/Order=2"}),
              HasSubstr("pencil s E - A seems to be singular"));
}

TEST(Irka, NeverUsesAFailedSolveSilently) {
  const LinearModel model = plate(32, 0, true);
  const std::vector<std::string> weak{"Preconditioner Type=None", "Solver/Maximum Iterations=12",
                                      "Solver/Convergence Tolerance=1e-8"};
  auto settings = weak;
  settings.emplace_back("IRKA/Initial Shifts=10 100");
  EXPECT_THROW(reduce(model, settings), InnerSolveError);
  settings.back() = "IRKA/Initial Shifts=9000";  // Easy there, but IRKA moves on to hard shifts.
  settings[1] = "Solver/Maximum Iterations=20";
  const IrkaResult result = reduce(model, settings);
  EXPECT_EQ(result.status, IrkaStatus::InnerSolveFailed);
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("iteration limit")));
  EXPECT_TRUE(result.model.A.isFinite());
}

// Its solves fail once the steps have ended.
TEST(Irka, DoesNotVouchForAnErrorThatItCouldNotCheck) {
  class Tiring : public CountedSolver {
   public:
    Tiring(std::unique_ptr<PartsSolver> inner, Census& census, const bool& isTired)
        : CountedSolver(std::move(inner), census), isTired_(isTired) {}
    SystemResult solve(const System& system) override {
      SystemResult failed;
      failed.residual = 1;
      if (isTired_) return failed;
      return CountedSolver::solve(system);
    }
    const bool& isTired_;
  };
  Census census;
  bool isTired = false;
  IrkaHooks hooks;
  hooks.onStep = [&](const IrkaStep& step) { isTired = step.change < 1e-6; };
  hooks.createSolver = [&](const Teuchos::ParameterList& params, bool isComplex) {
    return std::make_unique<Tiring>(PartsSolver::create(params, isComplex), census, isTired);
  };
  const auto params = parametersOf({"IRKA/Order=2"});
  EXPECT_EQ(reduceModel(plate(40, 0, false), params, hooks).status, IrkaStatus::Unverified);
}

TEST(ShiftLists, AreReadAsPeopleTypeThem) {
  EXPECT_THAT(
      parseShifts("{1e-5, 2+3i 2.5E+1-1e-2j,-i 4i}"),
      ElementsAre(Complex(1e-5), Complex(2, 3), Complex(25, -0.01), Complex(0, -1), Complex(0, 4)));
  for (const char* bad : {"1+", "i2", "nan", "1e999", "2+3", "1+-2i"}) {
    EXPECT_THROW(parseShifts(bad), InputError) << bad;
  }
}

}  // namespace
}  // namespace RBiCG::Testing
