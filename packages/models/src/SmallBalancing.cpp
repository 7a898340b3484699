#include "models/SmallBalancing.hpp"

#include <algorithm>
#include <cmath>

#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

// The median over the states, which a few rough ones do not move.
double usualRateOf(const ReducedModel& model) {
  std::vector<double> rates;
  for (int i = 0; i < model.A.rows(); ++i) {
    if (const double rate = std::abs(model.A(i, i) / model.E(i, i)); std::isnormal(rate))
      rates.push_back(rate);
  }
  if (rates.empty()) return 1;
  const auto middle = rates.begin() + static_cast<std::ptrdiff_t>(rates.size() / 2);
  std::nth_element(rates.begin(), middle, rates.end());
  return *middle;
}

double rootAsPowerOfTwo(double size) {
  return std::isnormal(size) ? std::ldexp(1.0, std::ilogb(size) / 2) : 1;
}

}  // namespace

// Ruiz's iteration on the largest entries of |A| + rate |E|.
SmallBalancing::SmallBalancing(const ReducedModel& given)
    : rows(given.A.rows(), 1.0), columns(rows), model(given) {
  // Each halves the exponents of what is out of balance.
  constexpr int kRounds = 6;
  const int size = given.A.rows();
  const double rate = usualRateOf(given);
  for (int round = 0; round < kRounds; ++round) {
    std::vector<double> inRow(size), inColumn(size);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) {
        const double entry =
            rows[i] * (std::abs(given.A(i, j)) + rate * std::abs(given.E(i, j))) * columns[j];
        inRow[i] = std::max(inRow[i], entry);
        inColumn[j] = std::max(inColumn[j], entry);
      }
    }
    for (int i = 0; i < size; ++i) {
      rows[i] /= rootAsPowerOfTwo(inRow[i]);
      columns[i] /= rootAsPowerOfTwo(inColumn[i]);
    }
  }
  for (DenseMatrix* matrix : {&model.E, &model.A, &model.B})
    *matrix = withRowsScaled(rows, *matrix);
  for (DenseMatrix* matrix : {&model.E, &model.A, &model.C})
    *matrix = withColumnsScaled(*matrix, columns);
}

}  // namespace RBiCG::Details
