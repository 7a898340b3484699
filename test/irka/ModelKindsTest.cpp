#include "Models.hpp"
#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

using testing::Contains;
using testing::HasSubstr;

// A line of unit resistors that is grounded at its far end, with these capacitances.
LinearModel rcLine(const std::function<Row(int)>& rowOfE) {
  const auto map = blockMap(60);
  const auto A = matrixOf(map, false, [](int i) {
    return Row{{i, i == 0 ? -1.0 : -2.0}, {i - 1, 1.0}, {i + 1, 1.0}};
  });
  return {matrixOf(map, false, rowOfE).real, A.real, unitVector(map, 0), unitVector(map, 0)};
}

TEST(ModelKinds, TheFeedthroughPassesThrough) {
  LinearModel model = plate(10, 0, false);
  model.D = 5.0 * DenseMatrix::identity(2);
  const IrkaResult result = reduce(model, {"IRKA/Order=6", "IRKA/Frequency Points=2"});
  EXPECT_EQ((result.model.D - model.D).frobeniusNorm(), 0);
  EXPECT_LT(result.response.error[0], 1e-2 * result.response.full[0]);
  model.D = DenseMatrix(1, 2);
  EXPECT_THAT(errorOf([&] { reduce(model, {"IRKA/Order=2"}); }), HasSubstr("D is 1 x 2"));
}

TEST(ModelKinds, TheConstantOfASingularEGoesIntoD) {
  const LinearModel withoutCapacitor = rcLine([](int i) { return Row{{i, i == 0 ? 0.0 : 1e-9}}; });
  // No row of this E is zero.
  const LinearModel withFloatingOne = rcLine([](int i) {
    return i < 2 ? Row{{i, 1e-9}, {1 - i, -1e-9}} : Row{{i, 1e-9}};
  });
  for (const LinearModel& model : {withoutCapacitor, withFloatingOne}) {
    for (const std::string method : {"Surrogate", "Classic"}) {
      const IrkaResult result = reduce(model, {"IRKA/Order=6", "IRKA/Method=" + method});
      ASSERT_EQ(result.status, IrkaStatus::Converged) << method;
      EXPECT_NEAR(result.model.D(0), 1, 1e-10);
      EXPECT_LT(responseError(model, result.model, {0, {0, 1e7}, {0, 1e9}, {0, 1e13}}), 0.03);
    }
  }
}

TEST(ModelKinds, TheUnitsOfInputsAndOutputsDoNotMatter) {
  const auto scaled = [](double factor, const MultiVector<double>& vectors) {
    const auto product = Teuchos::rcp(new MultiVector<double>(vectors, Teuchos::Copy));
    product->scale(factor);
    return product;
  };
  for (const LinearModel& model : {plate(10, 5, false), rcLine([](int i) {
                                     return Row{{i, i == 0 ? 0.0 : 1.0}};
                                   })}) {
    const IrkaResult usual = reduce(model, {"IRKA/Order=4", "IRKA/Frequency Points=2"});
    for (const auto& [input, output] :
         {std::pair{1e-170, 1.0}, {1.0, 1e160}, {1e200, 1e-200}, {1e-100, 1e-100}, {1e35, 1e35}}) {
      SCOPED_TRACE(testing::Message() << input << ", " << output);
      const IrkaResult result =
          reduce({model.E, model.A, scaled(input, *model.B), scaled(output, *model.CTransposed)},
                 {"IRKA/Order=4", "IRKA/Frequency Points=2"});
      ASSERT_EQ(result.status, IrkaStatus::Converged);
      EXPECT_NEAR(result.estimatedError / usual.estimatedError, 1, 1e-2);
      EXPECT_NEAR(result.response.full[0] / (input * output) / usual.response.full[0], 1, 1e-2);
      EXPECT_NEAR(result.model.transferFunction(1).norm() / (input * output) /
                      usual.model.transferFunction(1).norm(),
                  1, 1e-4);
    }
  }
}

TEST(ModelKinds, AnImproperModelIsNamed) {
  // A current source drives an inductor of 3 henry, and the voltage across it is read.
  const auto map = blockMap(8);
  const auto E = matrixOf(map, false, [](int i) {
    return Row{{i, i == 0 ? 0.0 : i == 1 ? 3.0 : 1.0}};
  });
  const auto A = matrixOf(map, false, [](int i) {
    return i == 0 ? Row{{1, -1.0}} : i == 1 ? Row{{0, 1.0}} : Row{{i, -1.0 * i}, {1, 1.0}};
  });
  EXPECT_THAT(errorOf([&] {
                reduce({E.real, A.real, unitVector(map, 0), unitVector(map, 0)}, {"IRKA/Order=2"});
              }),
              HasSubstr("G grows with s, like 3 s"));
}

TEST(ModelKinds, UnstablePolesAndIntegratorsAreKept) {
  const auto map = blockMap(144);
  const auto square = matrixOf(map, false, [](int i) {
    Row row;
    for (const int j : {i - 12, i % 12 > 0 ? i - 1 : -1, i % 12 < 11 ? i + 1 : -1, i + 12}) {
      if (j >= 0 && j < 144) row.insert(row.end(), {{j, 144.0}, {i, -144.0}});
    }
    return row;
  });
  // The second pole of the square is double, and the model needs it once.
  for (const auto& [growth, numKept] : {std::pair{0.0, 1}, {1e-3, 1}, {12.0, 2}}) {
    const auto A = transformed(square, [growth = growth](int i, int j, double value) {
      return i == j ? value + growth : value;
    });
    const LinearModel model{Teuchos::null, A.real, unitVector(map, 0), unitVector(map, 38)};
    for (const std::string start :
         {"IRKA/Order=7", "IRKA/Initial Shifts=1e-3 2 12 40 100 300 900"}) {
      SCOPED_TRACE(std::to_string(growth) + start);
      const IrkaResult result = reduce(model, {start});
      ASSERT_EQ(result.status, IrkaStatus::Converged);
      EXPECT_EQ(result.model.A.rows(), 7);
      EXPECT_EQ(result.keptPoles, numKept);
      EXPECT_EQ(result.unstablePoles, numKept);
      EXPECT_THAT(result.notes, Contains(HasSubstr("full model is not stable")));
      EXPECT_LT(responseError(model, result.model, {growth + 1e-4, {0, 0.1}, {0, 10}}), 5e-3);
    }
    EXPECT_THAT(errorOf([&] { reduce(model, {"IRKA/Order=1"}); }), HasSubstr("Raise the order"));
  }
}

TEST(ModelKinds, EachOfSeveralInsulatedBodiesKeepsItsIntegrator) {
  constexpr int kBodies = 4, kCells = 150;
  const auto map = blockMap(kBodies * kCells);
  const auto A = matrixOf(map, false, [](int i) {
    const int body = i / kCells;
    Row row;
    for (const int j : {i - 1, i + 1}) {
      if (j >= 0 && j / kCells == body)
        row.insert(row.end(), {{j, 1e3 * (1 + body)}, {i, -1e3 * (1 + body)}});
    }
    return row;
  });
  const auto ports = VectorParts::zeros(map, kBodies, false).real;
  for (int body = 0; body < kBodies; ++body)
    ports->getVectorNonConst(body)->assign(*unitVector(map, body * kCells));
  const LinearModel model{Teuchos::null, A.real, ports, ports};
  const IrkaResult result = reduce(model, {"IRKA/Target Error=0.03"});
  ASSERT_EQ(result.status, IrkaStatus::Converged);
  EXPECT_EQ(result.keptPoles, kBodies);
  EXPECT_LT(responseError(model, result.model, {1e-4, {0, 0.01}, {0, 30}}), 0.1);
}

TEST(ModelKinds, AFreeChainKeepsItsRigidMotionWhole) {
  for (int size = 4; size < 10; ++size) {
    const auto map = blockMap(size);
    const auto springs = [&](double factor) {
      return matrixOf(map, false,
                      [&](int i) {
                        Row row;
                        for (const int j : {i - 1, i + 1}) {
                          if (j >= 0 && j < size)
                            row.insert(row.end(), {{j, -factor}, {i, factor}});
                        }
                        return row;
                      })
          .real;
    };
    const auto masses = matrixOf(map, false, [](int i) { return Row{{i, 1 + 0.1 * i}}; }).real;
    const LinearModel model =
        firstOrderForm({masses, springs(0.15), springs(3), unitVector(map, 0), unitVector(map, 0)});
    const IrkaResult result = reduce(model, {"IRKA/Order=6"});
    EXPECT_EQ(result.keptPoles, 2) << size;
    EXPECT_LT(responseError(model, result.model, {{0, 1e-2}, {0, 0.2}}), 0.2) << size;
  }
}

TEST(ModelKinds, ASlowStablePoleIsNoIntegrator) {
  const auto map = blockMap(30);
  const auto A = matrixOf(map, false, [](int i) { return Row{{i, i == 0 ? -1e-7 : -10.0 * i}}; });
  const IrkaResult result =
      reduce({Teuchos::null, A.real, ones(map).real, ones(map).real}, {"IRKA/Order=3"});
  EXPECT_EQ(result.status, IrkaStatus::Converged);
  EXPECT_EQ(result.unstablePoles, 0);
  EXPECT_NEAR(result.poles.front().real(), -1e-7, 1e-10);
}

TEST(ModelKinds, ABeamGetsItsLowestModesInAnyUnits) {
  for (const double length : {1.0, 1e-4}) {
    const IrkaResult result =
        reduce(firstOrderForm(beam(80, length, 1 / length)), {"IRKA/Order=8"});
    ASSERT_EQ(result.status, IrkaStatus::Converged);
    EXPECT_LE(result.steps.size(), 5U);
    EXPECT_EQ(result.unstablePoles, 0);
    EXPECT_NEAR(std::abs(result.poles.front()) * length, 52.5, 0.1);
    EXPECT_NEAR(std::abs(result.poles.back()) * length, 1805, 10);
    EXPECT_NEAR(result.estimatedError, 2.06e-3, 2e-4);
    // The tip's deflection is L^3 / (3 E I).
    EXPECT_NEAR(result.model.transferFunction(0)(0).real() * length, 1 / 525.0, 1e-5);
  }
  EXPECT_THAT(errorOf([&] { reduce(firstOrderForm(beam(20, 1, 0)), {"IRKA/Order=4"}); }),
              HasSubstr("no damping"));
}

TEST(ModelKinds, AFreeBeamKeepsItsRigidMotionAtZero) {
  for (const int cells : {8, 15, 20, 21, 30, 38, 70, 79}) {
    SecondOrderModel free = beam(cells, 1, 1, false);
    const IrkaResult withDrag = reduce(firstOrderForm(free), {"IRKA/Order=12"});
    EXPECT_EQ(withDrag.status, IrkaStatus::Converged) << cells;
    EXPECT_EQ(withDrag.keptPoles, 1) << cells;
    free.damping =
        transformed({Teuchos::rcp_const_cast<CrsMatrix<double>>(free.K)}, [](int, int,
                                                                             double value) {
          return 1e-5 * value;
        }).real;
    const IrkaResult result = reduce(firstOrderForm(free), {"IRKA/Order=12"});
    ASSERT_EQ(result.status, IrkaStatus::Converged) << cells;
    EXPECT_EQ(result.keptPoles, 2) << cells;
    EXPECT_EQ(std::abs(result.poles[1]), 0) << cells;
    EXPECT_NEAR(result.estimatedError, 3.5e-3, 4e-4) << cells;
    // The tip of a free bar has a quarter of its mass.
    EXPECT_NEAR(result.model.transferFunction(1)(0).real(), 4 / 0.785, 1e-2) << cells;
  }
}

// Four outputs of 1 / ((s - pole)^4 (s + 2)), each with states of its own.
TEST(ModelKinds, AModelThatTheOrderHoldsWholeIsExact) {
  for (const double pole : {-1.0, 1.0}) {
    ReducedModel model{DenseMatrix::identity(20), DenseMatrix(20, 20), DenseMatrix(20, 1),
                       DenseMatrix(4, 20)};
    for (int i = 0; i < 20; ++i) {
      model.A(i, i) = i % 5 == 0 ? -2 : pole;
      (i % 5 == 0 ? model.B(i) : model.A(i, i - 1)) = 1;
      if (i % 5 > i / 5) model.C(i / 5, i) = 1;
    }
    for (const std::string size : {"IRKA/Order=5", "IRKA/Order=8", "IRKA/Target Error=1e-6"}) {
      SCOPED_TRACE(size + std::to_string(pole));
      const IrkaResult result = reduce(distributed(model), {size});
      ASSERT_EQ(result.status, IrkaStatus::Converged);
      EXPECT_EQ(result.unstablePoles, pole > 0 ? 4 : 0);
      EXPECT_LT(responseError(distributed(model), result.model, {0, {0, 0.7}, {0, 5}}), 1e-7);
    }
  }
}

TEST(ModelKinds, AModelWithoutAStablePartIsRefusedWithItsCause) {
  ReducedModel model{DenseMatrix::identity(6), -1.0 * DenseMatrix::identity(6), DenseMatrix(6, 1),
                     DenseMatrix(1, 6)};
  model.B(1) = model.C(0, 0) = 1;
  for (const std::string size : {"IRKA/Order=4", "IRKA/Target Error=1e-3"}) {
    ReducedModel integrators = model;
    integrators.A(0, 0) = integrators.A(1, 1) = 0;
    integrators.A(0, 1) = 1;
    EXPECT_THAT(errorOf([&] { reduce(distributed(model), {size}); }),
                HasSubstr("no input reaches any output"));
    EXPECT_THAT(errorOf([&] { reduce(distributed(integrators), {size}); }),
                HasSubstr("no pole of the model is stable"));
    for (const int cells : {3, 25})
      EXPECT_THAT(errorOf([&] { reduce(firstOrderForm(beam(cells, 1, 0)), {size}); }),
                  HasSubstr("no damping"));
  }
}

TEST(ModelKinds, AWrongSignAndAMissingTriangleAreNamed) {
  const ReducedModel line = densified(rcLine([](int i) { return Row{{i, 1.0}}; }));
  ReducedModel turned = line, half = line;
  turned.A = -1.0 * line.A;
  for (const std::string size : {"IRKA/Order=8", "IRKA/Target Error=1e-3"})
    EXPECT_THAT(errorOf([&] { reduce(distributed(turned), {size}); }),
                HasSubstr("A may have the wrong sign"));
  for (int i = 1; i < half.A.rows(); ++i) half.A(i, i - 1) = 0;
  EXPECT_THAT(reduce(distributed(half), {"IRKA/Order=3"}).notes,
              Contains(HasSubstr("A lie in one triangle")));
  EXPECT_THAT(reduce(distributed(line), {"IRKA/Order=3"}).notes,
              testing::Not(Contains(HasSubstr("triangle"))));
}

}  // namespace
}  // namespace RBiCG::Testing
