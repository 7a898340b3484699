#include "surrogate/PortWeights.hpp"

#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

std::vector<double> rowSumsOf(const DenseMatrix& matrix) {
  const DenseMatrix sums = matrix * DenseMatrix(matrix.cols(), 1, 1);
  return {sums.data(), sums.data() + sums.size()};
}

}  // namespace

std::optional<PortUnits> evenUnitsFor(const DenseMatrix& squares, const PortUnits& units) {
  // Ports of one kind differ by less, and the user may have weighed them so on purpose.
  constexpr double kWidestRatio = 1e3;
  // Beside the strongest port, in balanced states: such a gain may be all rounding error.
  constexpr double kLeastGain = 1e-8;
  // Sinkhorn's iteration is slow where each output has an input of its own. Where groups of them
  // have nothing in common it need not end, and must not lift rounding errors into view.
  constexpr int kRounds = 400;
  constexpr double kMostDrift = 1e12;
  const double whole = sumOf(squares);
  if (!std::isnormal(whole)) return std::nullopt;
  DenseMatrix own = (1 / whole) * squares, given = units.relativeSquares().appliedTo(own);
  PortUnits even = units;
  std::array<std::vector<bool>, 2> counts;  // For the outputs, and for the inputs.
  bool isUneven = false;
  for (std::vector<bool>& side : counts) {
    const std::vector<double> sums = rowSumsOf(given);
    const double largest = *std::max_element(sums.begin(), sums.end());
    for (const double sum : rowSumsOf(own)) {
      side.push_back(sum > kLeastGain * kLeastGain);
      isUneven = isUneven ||
                 (side.back() && !(sums[side.size() - 1] * kWidestRatio * kWidestRatio > largest));
    }
    own = own.adjoint();
    given = given.adjoint();
  }
  if (!isUneven) return std::nullopt;
  double drift = 1;
  for (int round = 0; round < kRounds && drift < kMostDrift; ++round) {
    std::vector<double> factors = rowSumsOf(own);
    for (int i = 0; i < own.rows(); ++i) {
      factors[i] = counts[round % 2][i] ? 1 / (own.rows() * factors[i]) : 1;
      (round % 2 == 0 ? even.outputs : even.inputs)[i] /= std::sqrt(factors[i]);
    }
    own = withRowsScaled(factors, own).adjoint();
    if (round > 1) drift *= *std::max_element(factors.begin(), factors.end());
  }
  return even;
}

}  // namespace RBiCG::Details
