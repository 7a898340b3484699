// Bands, steady states, bases, passivity, discrete time and velocities.

#include "Models.hpp"

namespace RBiCG::Testing {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

// Forty unit masses between two walls, with resonances from 0.077 to 2.
SecondOrderModel lightChain() {
  const auto map = blockMap(40);
  const auto diagonal = [&](double value) {
    return matrixOf(map, false, [&](int i) { return Row{{i, value}}; }).real;
  };
  const auto K = matrixOf(map, false, [](int i) {
    return Row{{i, 2.0}, {i - 1, -1.0}, {i + 1, -1.0}};
  });
  return {diagonal(1), diagonal(0.01), K.real, unitVector(map, 0), unitVector(map, 39)};
}

TEST(Requests, ABandTakesFewStatesAndItsErrorIsMeasuredThere) {
  const LinearModel model = firstOrderForm(lightChain());
  for (const auto& [low, high] : {std::pair{0.0, 0.35}, {1.0, 1.3}}) {
    for (const std::string size : {"IRKA/Order=18", "IRKA/Target Error=1e-3"}) {
      SCOPED_TRACE(size + " from " + std::to_string(low));
      const IrkaResult result = reduce(model, {size, "IRKA/Band Low=" + std::to_string(low),
                                               "IRKA/Band High=" + std::to_string(high)});
      ASSERT_EQ(result.status, IrkaStatus::Converged);
      EXPECT_EQ(result.unstablePoles, 0);
      EXPECT_LE(result.model.A.rows(), 20);
      const double error = relativeH2Error(densified(model), result.model, low, high);
      EXPECT_LT(error, 1e-3);
      EXPECT_NEAR(result.estimatedError, error, 0.2 * error);
    }
  }
  EXPECT_THAT(reduce(model, {"IRKA/Order=18"}).notes, Contains(HasSubstr("The model is poor")));
  EXPECT_THAT(errorOf([&] {
                reduce(model, {"IRKA/Order=4", "IRKA/Band Low=2", "IRKA/Band High=1"});
              }),
              HasSubstr("must be below"));
  EXPECT_THAT(errorOf([&] {
                reduce(model, {"IRKA/Order=4", "IRKA/Band High=1", kClassic});
              }),
              HasSubstr("Surrogate"));
}

// A small chip on a large sink. The slow pole has most of the steady state, and little of the norm.
LinearModel chipOnSink() {
  const auto map = blockMap(40);
  const auto E = matrixOf(map, false, [](int i) { return Row{{i, i < 15 ? 1e-4 : 50.0}}; });
  const auto A = matrixOf(map, false, [](int i) {
    return Row{{i, i == 0 ? -20.0 : i == 39 ? -20.3 : -40.0}, {i - 1, 20.0}, {i + 1, 20.0}};
  });
  return {E.real, A.real, unitVector(map, 0), unitVector(map, 0)};
}

TEST(Requests, APoorSteadyStateIsReportedAndCanBeMatched) {
  const LinearModel model = chipOnSink();
  const IrkaResult plain = reduce(model, {"IRKA/Target Error=1e-2"});
  EXPECT_NEAR(plain.steadyStateError, responseError(model, plain.model, {0}), 1e-6);
  EXPECT_THAT(plain.notes, Contains(HasSubstr("steady state is poor")));
  for (const LinearModel& each : {model, plate(9, 20, false)}) {
    for (const std::string other :
         {"IRKA/Method=Surrogate", "IRKA/One Sided=true", "IRKA/Band High=1e5"}) {
      for (const std::string size : {"IRKA/Target Error=1e-2", "IRKA/Order=7"}) {
        SCOPED_TRACE(size + other);
        const IrkaResult result = reduce(each, {size, other, "IRKA/Match Steady State=true"});
        ASSERT_EQ(result.status, IrkaStatus::Converged);
        EXPECT_LT(responseError(each, result.model, {0}), 1e-8);
        EXPECT_EQ(result.model.D.frobeniusNorm(), 0);
        EXPECT_LT(relativeH2Error(densified(each), result.model, 0, 1e5),
                  size == "IRKA/Order=7" ? 0.1 : 0.011);
        EXPECT_EQ(result.V->getNumVectors(), result.poles.size());
      }
    }
  }
  const IrkaResult cramped =
      reduce(plate(9, 20, false), {"IRKA/Order=1", "IRKA/Match Steady State=true"});
  EXPECT_LT(responseError(plate(9, 20, false), cramped.model, {0}), 1e-8);
  EXPECT_THAT(cramped.notes, Contains(HasSubstr("has gone into D")));
  EXPECT_THAT(errorOf([] {
                reduce(firstOrderForm(beam(10, 1, 1, false)),
                       {"IRKA/Order=8", "IRKA/Match Steady State=true"});
              }),
              HasSubstr("cannot be matched"));
}

TEST(Requests, TheBasesGiveTheReducedModelInTheUsersCoordinates) {
  ReducedModel unstable = densified(plate(8, 0, false));
  unstable.A = unstable.A + 25.0 * unstable.E;
  for (const LinearModel& model :
       {plate(8, 20, false), firstOrderForm(beam(20, 1, 1)), distributed(unstable)}) {
    const IrkaResult result = reduce(model, {"IRKA/Order=6"});
    const ReducedModel full = densified(model);
    const DenseMatrix V = gathered(*result.V), test = gathered(*result.W).adjoint();
    for (const auto& [projected, reduced] : {std::pair{test * full.E * V, result.model.E},
                                             {test * full.A * V, result.model.A},
                                             {test * full.B, result.model.B},
                                             {full.C * V, result.model.C}})
      EXPECT_LT((projected - reduced).frobeniusNorm(), 1e-6 * reduced.frobeniusNorm());
  }
}

TEST(Requests, OneSideKeepsALinePassive) {
  // The voltages of the capacitors, and then the currents of the inductors.
  constexpr int kCells = 30;
  const auto map = blockMap(2 * kCells);
  const auto E = matrixOf(map, false, [](int i) { return Row{{i, i < kCells ? 1e-12 : 2.5e-9}}; });
  const auto A = matrixOf(map, false, [](int i) {
    if (i < kCells) return Row{{i, -1e-5}, {i + kCells, -1.0}, {i > 0 ? i + kCells - 1 : -1, 1.0}};
    return Row{{i, -2.0}, {i - kCells, 1.0}, {i + 1 < 2 * kCells ? i - kCells + 1 : -1, -1.0}};
  });
  const auto ports = unitVector(map, 0);
  const LinearModel model{E.real, A.real, ports, ports};
  const auto leastResistanceOf = [](const ReducedModel& reduced) {
    double least = HUGE_VAL;
    for (double frequency = 1e7; frequency < 1e13; frequency *= 1.01)
      least = std::min(least, reduced.transferFunction({0, frequency})(0).real());
    return least;
  };
  int numActive = 0;
  for (const std::string order : {"IRKA/Order=6", "IRKA/Order=9", "IRKA/Order=14"}) {
    const IrkaResult twoSided = reduce(model, {order});
    if (leastResistanceOf(twoSided.model) < -0.01) {
      ++numActive;
      EXPECT_THAT(twoSided.notes, Contains(HasSubstr("seems to be passive"))) << order;
    }
    const IrkaResult oneSided = reduce(model, {order, "IRKA/One Sided=true"});
    ASSERT_EQ(oneSided.status, IrkaStatus::Converged);
    EXPECT_GE(leastResistanceOf(oneSided.model), 0);
    EXPECT_EQ((gathered(*oneSided.V) - gathered(*oneSided.W)).frobeniusNorm(), 0);
  }
  EXPECT_GT(numActive, 0);
  EXPECT_THAT(reduce(chipOnSink(), {"IRKA/Order=4"}).notes, Not(Contains(HasSubstr("passive"))));

  const auto params = parametersOf({"IRKA/Order=8", "IRKA/One Sided=true"});
  const IrkaResult structure = reduceModel(firstOrderForm(beam(20, 1, 1), params), params);
  EXPECT_EQ(structure.status, IrkaStatus::Converged);
  EXPECT_LT(structure.estimatedError, 3e-3);
}

TEST(Requests, ADiscreteModelIsReducedOnTheUnitCircle) {
  const ReducedModel continuous = densified(plate(8, 20, false));
  constexpr double kStep = 0.002;
  const LinearModel model = distributed(
      {continuous.E - kStep * continuous.A, continuous.E, kStep * continuous.B, continuous.C});
  const IrkaResult result =
      reduce(model, {"IRKA/Target Error=1e-3", "IRKA/Sampling Time=0.002",
                     "IRKA/Frequency Points=3", "IRKA/Highest Frequency=1500"});
  ASSERT_EQ(result.status, IrkaStatus::Converged);
  EXPECT_EQ(result.unstablePoles, 0);
  EXPECT_LT(std::abs(result.poles.back()), 1);
  const ReducedModel full = densified(model);
  double error = 0, whole = 0;
  for (int k = 0; k < 400; ++k) {
    const Complex z = std::polar(1.0, M_PI * (k + 0.5) / 400);
    const ComplexMatrix exact = full.transferFunction(z),
                        difference = exact - result.model.transferFunction(z);
    for (const auto& [sum, value] : {std::pair{&whole, exact}, {&error, difference}})
      *sum +=
          std::pow(value.real.frobeniusNorm(), 2) + std::pow(value.imaginary.frobeniusNorm(), 2);
  }
  EXPECT_NEAR(result.estimatedError, std::sqrt(error / whole), 0.1 * result.estimatedError);
  EXPECT_NEAR(result.steadyStateError, responseError(model, result.model, {1}), 1e-6);
  EXPECT_NEAR(
      result.response.full.back() / full.transferFunction(std::polar(1.0, 1500 * kStep)).norm(), 1,
      1e-5);
  EXPECT_THAT(errorOf([&] { reduce(model, {"IRKA/Order=4"}); }),
              HasSubstr("give its sampling time"));
  EXPECT_THAT(errorOf([&] {
                reduce(model, {"IRKA/Order=4", "IRKA/Sampling Time=1", "IRKA/Band High=4"});
              }),
              HasSubstr("samples can show"));
}

TEST(Requests, TheAlgebraicEquationsOfADiscreteModelGoIntoD) {
  ReducedModel model{DenseMatrix::identity(20), DenseMatrix(20, 20), DenseMatrix(20, 1, 1),
                     DenseMatrix(1, 20, 1)};
  for (int i = 0; i < 20; ++i) model.A(i, i) = 0.9 - 0.05 * i;
  model.E(0, 0) = 0;
  const IrkaResult result = reduce(distributed(model), {"IRKA/Order=5", "IRKA/Sampling Time=1"});
  EXPECT_EQ(result.unstablePoles, 0);
  EXPECT_NEAR(result.model.D(0), -1 / 0.9, 1e-7);
  EXPECT_LT(responseError(distributed(model), result.model, {1, {0, 1}, -1}), 1e-2);
  model.E(1, 1) = 0;
  model.E(0, 1) = 1;
  EXPECT_THAT(errorOf([&] {
                reduce(distributed(model), {"IRKA/Order=5", "IRKA/Sampling Time=1"});
              }),
              HasSubstr("not causal"));
}

TEST(Requests, ASteadyStateBelowTheBandDoesNotSpoilTheTarget) {
  const IrkaResult result =
      reduce(chipOnSink(), {"IRKA/Target Error=1e-7", "IRKA/Band Low=1e3", "IRKA/Band High=1e5",
                            "IRKA/Match Steady State=true"});
  ASSERT_EQ(result.status, IrkaStatus::Converged);
  EXPECT_LT(responseError(chipOnSink(), result.model, {0, {0, 1e3}, {0, 3e4}}), 1e-6);
}

TEST(Requests, VelocitiesCanBeOutputs) {
  SecondOrderModel model = lightChain();
  const ReducedModel positions = densified(firstOrderForm(model));
  model.CvTransposed = model.CTransposed;
  const Complex s(0.1, 0.7), exact = positions.transferFunction(s)(0);
  EXPECT_LT(std::abs(densified(firstOrderForm(model)).transferFunction(s)(0) / exact - (1.0 + s)),
            1e-10);
  model.CTransposed = Teuchos::null;
  EXPECT_LT(std::abs(densified(firstOrderForm(model)).transferFunction(s)(0) / exact - s), 1e-10);
  // G(0) is zero, and the error there counts against the peak.
  EXPECT_LT(
      reduce(firstOrderForm(model), {"IRKA/Order=12", "IRKA/Band High=0.25"}).steadyStateError,
      1e-2);
}

}  // namespace
}  // namespace RBiCG::Testing
