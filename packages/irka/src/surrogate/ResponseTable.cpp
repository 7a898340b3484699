#include "surrogate/ResponseTable.hpp"

namespace RBiCG::Details {
namespace {

std::vector<double> gridFor(const Modes& modes, double fastest) {
  // Beyond the poles, this far takes the integral to a thousandth.
  constexpr double kMargin = 1e3;
  // Neighbouring points differ by this factor, as do their distances from a resonance.
  constexpr double kStep = 1.35, kStepFromPeak = 1.7;
  // Below this share of the largest weight, a pole is lost in rounding.
  constexpr double kLeastWeight = 1e-24;
  double heaviest = 0;
  for (const Mode& mode : modes)
    heaviest = std::abs(mode.pole) < kMargin * fastest ? std::max(heaviest, mode.weight) : heaviest;
  double low = fastest, high = 0;
  std::vector<double> grid;
  for (const Mode& mode : modes) {
    const double size = std::abs(mode.pole);
    if (!(size > 0 && size < kMargin * fastest && mode.weight >= kLeastWeight * heaviest)) continue;
    low = std::min(low, size);
    high = std::max(high, size);
    const double peak = mode.pole.imag();
    const double width = std::max(std::abs(mode.pole.real()), std::sqrt(kLeastWeight) * size);
    if (peak > 2 * width) grid.push_back(peak);
    for (double offset = width / 2; peak > 2 * width && offset < (kStep - 1) * peak;
         offset *= kStepFromPeak)
      grid.insert(grid.end(), {peak - offset, peak + offset});
  }
  for (double frequency = low / kMargin; frequency < kMargin * std::max(low, high);
       frequency *= kStep)
    grid.push_back(frequency);
  std::sort(grid.begin(), grid.end());
  return grid;
}

}  // namespace

ResponseTable::ResponseTable(const HessenbergModel& model, const Modes& modes, double fastest)
    : frequencies_(gridFor(modes, fastest)) {
  std::vector<double> density;
  for (const double frequency : frequencies_) {
    values_.push_back(model.transferFunction({0, frequency}));
    density.push_back(frequency * std::pow(lengthOf(values_.back()), 2));
  }
  square_ = integralOf(density);
}

ResponseTable::Difference ResponseTable::differenceTo(const ReducedModel& reduced) const {
  const HessenbergModel model(reduced);
  Difference difference;
  for (std::size_t k = 0; k < frequencies_.size(); ++k)
    difference.density.push_back(
        frequencies_[k] *
        std::pow(lengthOf(values_[k] - model.transferFunction({0, frequencies_[k]})), 2));
  difference.relative = std::sqrt(integralOf(difference.density) / square_);
  return difference;
}

// The trapezoidal rule, over the logarithm of the frequency.
double ResponseTable::integralOf(const std::vector<double>& density) const {
  double sum = 0;
  for (std::size_t k = 1; k < density.size(); ++k)
    sum += (density[k] + density[k - 1]) / 2 * std::log(frequencies_[k] / frequencies_[k - 1]);
  return sum;
}

}  // namespace RBiCG::Details
