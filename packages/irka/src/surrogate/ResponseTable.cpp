#include "surrogate/ResponseTable.hpp"

namespace RBiCG::Details {
namespace {

// Returns the sum of the entries' squares, without the weight.
double addSquaresOf(const ComplexMatrix& value, double weight, DenseMatrix& squares) {
  double sum = 0;
  for (int i = 0; i < squares.size(); ++i) {
    const double square = std::norm(std::complex(value.real.data()[i], value.imaginary.data()[i]));
    squares.data()[i] += weight * square;
    sum += square;
  }
  return sum;
}

}  // namespace

ResponseTable::ResponseTable(const SolvableModel& model, const Modes& modes,
                             const FrequencyRange& range, double rate)
    : model_(model),
      range_(range),
      rate_(rate),
      frequencies_(gridFor(modes, range)),
      weights_(weightsOf(frequencies_)),
      squares_(model.C.rows(), model.B.cols()) {
  for (std::size_t k = 0; k < frequencies_.size(); ++k) {
    values_.push_back(model.transferFunction({0, frequencies_[k]}));
    addSquaresOf(values_.back(), weights_[k], squares_);
  }
}

ResponseTable::Difference ResponseTable::differenceTo(const ReducedModel& reduced) const {
  const Modes modes = modesOf(reduced, rate_);
  const auto form = solvableFormOf(reduced, modes, rate_);
  const std::vector<double> grid = refinedBy(gridFor(modes, range_), frequencies_);
  const std::vector<double> weights = weightsOf(grid);
  Difference difference{0, DenseMatrix(squares_.rows(), squares_.cols()), {}};
  for (std::size_t k = 0; k < grid.size(); ++k) {
    const std::complex<double> s(0, grid[k]);
    const std::size_t own = difference.density.size();
    const bool isKnown = own < frequencies_.size() && frequencies_[own] == grid[k];
    const double square = addSquaresOf(
        (isKnown ? values_[own] : model_.transferFunction(s)) - form->transferFunction(s),
        weights[k], difference.squares);
    if (isKnown) difference.density.push_back(grid[k] * square);
  }
  const double relative = std::sqrt(sumOf(difference.squares) / square());
  difference.relative = std::isnan(relative) ? HUGE_VAL : relative;
  return difference;
}

}  // namespace RBiCG::Details
