// The result does not depend on units.

#include <random>

#include "Models.hpp"

namespace RBiCG::Testing {
namespace {

// The same numbers on every rank.
std::vector<double> randomUnits(int count, double mostDigits, std::mt19937& generator) {
  std::vector<double> units(count);
  for (double& unit : units)
    unit = std::pow(
        10, mostDigits * (2.0 * static_cast<double>(generator()) / std::mt19937::max() - 1));
  return units;
}

DenseMatrix scaled(const std::vector<double>& rows, const DenseMatrix& matrix,
                   const std::vector<double>& columns) {
  return DenseMatrix::diagonal(rows) * matrix * DenseMatrix::diagonal(columns);
}

std::vector<double> inverses(std::vector<double> units) {
  for (double& unit : units) unit = 1 / unit;
  return units;
}

// By solves, since these models have multiple poles, or ill-conditioned ones.
class Response {
 public:
  explicit Response(const ReducedModel& full) {
    for (double frequency = 1e-6; frequency < 1e7;) {
      values_.emplace_back(frequency, full.transferFunction({0, frequency}));
      const bool isAmongResonances = frequency > 30 && frequency < 1e4;
      frequency *= isAmongResonances ? 1.005 : 1.1;
    }
  }

  double errorOf(const ReducedModel& reduced) const {
    const auto squareOf = [](const ComplexMatrix& G) {
      return std::pow(G.real.frobeniusNorm(), 2) + std::pow(G.imaginary.frobeniusNorm(), 2);
    };
    double error = 0, whole = 0;
    for (std::size_t k = 1; k < values_.size(); ++k) {
      const auto& [frequency, G] = values_[k];
      error += (frequency - values_[k - 1].first) *
               squareOf(G - reduced.transferFunction({0, frequency}));
      whole += (frequency - values_[k - 1].first) * squareOf(G);
    }
    return std::sqrt(error / whole);
  }

 private:
  std::vector<std::pair<double, ComplexMatrix>> values_;
};

// The poles have the magnitudes 1 to 100, and the damping 0.2.
ReducedModel companionForm(int degree) {
  std::vector<double> denominator{1}, numerator{1};
  const auto multiply = [](std::vector<double>& polynomial, double size, double damping) {
    polynomial.insert(polynomial.end(), 2, 0);
    for (std::size_t k = polynomial.size() - 1; k > 0; --k)
      polynomial[k] +=
          2 * damping * size * polynomial[k - 1] + (k > 1 ? size * size * polynomial[k - 2] : 0);
  };
  for (int j = 0; j < degree / 2; ++j) {
    const double size = std::pow(100, j / (degree / 2.0 - 1));
    multiply(denominator, size, 0.2);
    if (j > 0) multiply(numerator, 0.8 * size, 0.3);
  }
  ReducedModel model{DenseMatrix::identity(degree), DenseMatrix(degree, degree),
                     DenseMatrix(degree, 1), DenseMatrix(1, degree)};
  model.B(0) = 1;
  for (int j = 0; j < degree; ++j) {
    model.A(0, j) = -denominator[j + 1];
    if (j == 0) continue;
    model.A(j, j - 1) = 1;
    model.C(0, j) = numerator[j - 1];
  }
  return model;
}

// The first rod is heated, and drives the second, which is read.
ReducedModel twoFields() {
  constexpr int kCells = 20;
  ReducedModel model{DenseMatrix::identity(2 * kCells), DenseMatrix(2 * kCells, 2 * kCells),
                     DenseMatrix(2 * kCells, 1), DenseMatrix(1, 2 * kCells)};
  for (int i = 0; i < 2 * kCells; ++i) {
    model.A(i, i) = -200;
    if (i % kCells > 0) model.A(i, i - 1) = model.A(i - 1, i) = 100;
    if (i >= kCells) model.A(i, i - kCells) = 10;
  }
  model.B(3) = model.C(0, 2 * kCells - 5) = 1;
  return model;
}

ReducedModel decoupledModes() {
  constexpr int kCount = 30;
  ReducedModel model{DenseMatrix::identity(kCount), DenseMatrix(kCount, kCount),
                     DenseMatrix(kCount, 1, 1), DenseMatrix(1, kCount, 1)};
  for (int i = 0; i < kCount; ++i) model.A(i, i) = -std::pow(i + 1, 2);
  return model;
}

TEST(Units, ScalingStatesEquationsPortsAndTimeLeavesTheSameTransferFunction) {
  const std::vector<std::tuple<std::string, ReducedModel, int>> models{
      {"plate", densified(plate(7, 15, false)), 8},
      {"companion form", companionForm(16), 10},
      {"two fields", twoFields(), 4},
      {"modes", decoupledModes(), 5},
      {"beam", densified(firstOrderForm(beam(12, 1, 1))), 8}};
  for (const auto& [name, model, order] : models) {
    const std::string setting = "IRKA/Order=" + std::to_string(order);
    const Response exact(model);
    const double usual = exact.errorOf(reduce(distributed(model), {setting}).model);
    for (unsigned seed = 0; seed < 6; ++seed) {
      SCOPED_TRACE(name + ", seed " + std::to_string(seed));
      std::mt19937 generator(seed);
      const int size = model.A.rows();
      auto rows = randomUnits(size, 12, generator), columns = randomUnits(size, 12, generator);
      // Whole fields in other units show in fewer entries.
      for (int i = 0; i < size && seed % 2 == 1; ++i) {
        rows[i] = rows[i < size / 2 ? 0 : size - 1];
        columns[i] = columns[i < size / 2 ? 0 : size - 1];
      }
      const auto inputs = randomUnits(model.B.cols(), 12, generator);
      const auto outputs = randomUnits(model.C.rows(), 12, generator);
      const double time = randomUnits(1, 12, generator).front();
      const IrkaResult result =
          reduce(distributed({time * scaled(rows, model.E, columns), scaled(rows, model.A, columns),
                              scaled(rows, model.B, inputs), scaled(outputs, model.C, columns)}),
                 {setting});
      ASSERT_EQ(result.status, IrkaStatus::Converged) << testing::PrintToString(result.notes);
      EXPECT_EQ(result.unstablePoles, 0);
      const ReducedModel back{(1 / time) * result.model.E, result.model.A,
                              result.model.B * DenseMatrix::diagonal(inverses(inputs)),
                              DenseMatrix::diagonal(inverses(outputs)) * result.model.C};
      const double error = exact.errorOf(back);
      // Ports in far other units count alike, while the first run weighed them as they were.
      EXPECT_LT(error, (model.B.cols() > 1 ? 2 : 1.1) * usual);
      if (model.B.cols() > 1) continue;
      EXPECT_NEAR(result.estimatedError, error, 0.2 * error);
    }
  }
}

TEST(Units, APenaltyIsAsGoodAsAFixedValue) {
  // The input is the temperature at one end of a rod.
  const auto rod = [](double penalty) {
    const auto map = blockMap(50);
    const auto A = matrixOf(map, false, [&](int i) {
      return Row{{i, i == 0 ? -1 - penalty : i == 49 ? -1 : -2}, {i - 1, 1.0}, {i + 1, 1.0}};
    });
    const auto E = matrixOf(map, false, [](int i) {
      return Row{{i, 4.0}, {i - 1, 1.0}, {i + 1, 1.0}};
    });
    const auto B = unitVector(map, 0);
    B->scale(penalty);
    return LinearModel{E.real, A.real, B, unitVector(map, 30)};
  };
  const IrkaResult usual = reduce(rod(1e7), {"IRKA/Order=6"});
  const Response exact(densified(rod(1e7)));
  for (const double penalty : {1e12, 1e15, 1e20, 1e30}) {
    const IrkaResult result = reduce(rod(penalty), {"IRKA/Order=6"});
    ASSERT_EQ(result.status, IrkaStatus::Converged) << penalty;
    EXPECT_EQ(result.unstablePoles, 0) << penalty;
    EXPECT_NEAR(result.model.transferFunction(0)(0).real(), 1, 1e-3) << penalty;
    const double error = exact.errorOf(result.model);
    EXPECT_LT(error, 1.1 * exact.errorOf(usual.model)) << penalty;
    EXPECT_NEAR(result.estimatedError, error, 0.2 * error) << penalty;
  }
}

TEST(Units, ABeamMayBeHeldByAPenalty) {
  for (const double penalty : {1e16, 1e24, 1e36}) {
    SecondOrderModel held = beam(30, 1, 1, false);
    ReducedModel stiffness = densified({Teuchos::null, held.K, held.B, held.B});
    for (const int i : {0, 1}) stiffness.A(i, i) += penalty;
    held.K = distributed(stiffness).A;
    const IrkaResult result = reduce(firstOrderForm(held), {"IRKA/Order=8"});
    ASSERT_EQ(result.status, IrkaStatus::Converged) << penalty;
    EXPECT_EQ(result.unstablePoles, 0) << penalty;
    EXPECT_NEAR(result.estimatedError, 2.1e-3, 2e-4) << penalty;
  }
}

TEST(Units, AWeakOutputCountsLikeTheOthersOrIsCalledPoor) {
  ReducedModel model = densified(plate(9, 0, false));
  model.C = DenseMatrix::diagonal(std::vector{1.0, 1e-6}) * model.C;
  const auto errorOfSecond = [&](const IrkaResult& result) {
    ReducedModel full = model, reduced = result.model;
    for (ReducedModel* each : {&full, &reduced})
      *each = {each->E, each->A, each->B, each->C.rowRange(1, 1)};
    return Response(full).errorOf(reduced);
  };
  const IrkaResult even = reduce(distributed(model), {"IRKA/Target Error=1e-3"});
  EXPECT_LT(errorOfSecond(even), 2e-3);
  EXPECT_NEAR(even.errorsByOutput[1], errorOfSecond(even), 0.15 * errorOfSecond(even));
  const IrkaResult given =
      reduce(distributed(model), {"IRKA/Target Error=1e-3", "IRKA/Balance Ports=false"});
  EXPECT_NEAR(given.errorsByOutput[1], errorOfSecond(given), 0.15 * errorOfSecond(given));
  EXPECT_THAT(given.notes, testing::Contains(testing::HasSubstr("Output 2 is poor")));
}

}  // namespace
}  // namespace RBiCG::Testing
