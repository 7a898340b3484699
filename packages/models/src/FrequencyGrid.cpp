#include "models/FrequencyGrid.hpp"

namespace RBiCG::Details {
namespace {

// Beyond the poles, this far takes the integral to a thousandth.
constexpr double kGridMargin = 1e3;
// Neighbouring points differ by this factor, as do their distances from a resonance.
constexpr double kGridStep = 1.35;

// Where the resonances are closer than they are wide, each would bring points of its own.
class Points {
 public:
  void add(double frequency, double spacing) { wanted_.emplace_back(frequency, spacing); }

  std::vector<double> within(double low, double high) {
    // Closer points than this share of the spacing that they need add nothing.
    constexpr double kCloseEnough = 0.5;
    std::sort(wanted_.begin(), wanted_.end());
    std::vector<double> grid{low};
    for (const auto& [frequency, spacing] : wanted_) {
      if (frequency < high && frequency - grid.back() > kCloseEnough * spacing)
        grid.push_back(frequency);
    }
    grid.push_back(high);
    return grid;
  }

 private:
  std::vector<std::pair<double, double>> wanted_;
};

}  // namespace

std::vector<double> gridFor(const Modes& modes, const FrequencyRange& range) {
  // Below this share of the largest weight, a pole is lost in rounding.
  constexpr double kLeastWeight = 1e-24;
  // A band may be narrower than one step.
  constexpr int kLeastInBand = 100;
  const double limit = kGridMargin * range.fastest;
  double heaviest = 0;
  for (const Mode& mode : modes)
    heaviest = std::abs(mode.pole) < limit ? std::max(heaviest, mode.weight) : heaviest;
  double low = range.isBand() ? range.high : range.fastest, high = 0;
  Points points;
  for (const Mode& mode : modes) {
    const double size = std::abs(mode.pole);
    if (!(size > 0 && size < limit && mode.weight >= kLeastWeight * heaviest)) continue;
    low = std::min(low, size);
    high = std::max(high, size);
    const double peak = mode.pole.imag();
    const double width = std::max(std::abs(mode.pole.real()), std::sqrt(kLeastWeight) * size);
    // At the offsets width sinh(t), which are even near the peak and geometric far from it.
    constexpr double kStepFromPeak = 0.5;
    for (double t = 0; width * std::cosh(t) * kStepFromPeak < (kGridStep - 1) * peak;
         t += kStepFromPeak) {
      for (const double side : {-1, 1})
        points.add(peak + side * width * std::sinh(t), kStepFromPeak * width * std::cosh(t));
    }
  }
  high = range.isBand() ? range.high : kGridMargin * std::max(low, high);
  low = range.low > 0 ? range.low : low / kGridMargin;
  for (double frequency = low; frequency < high; frequency *= kGridStep)
    points.add(frequency, (kGridStep - 1) * frequency);
  const double spacing = (high - low) / kLeastInBand;
  for (int k = 1; range.isBand() && k < kLeastInBand; ++k) points.add(low + k * spacing, spacing);
  return points.within(low, high);
}

std::vector<double> refinedBy(const std::vector<double>& others, const std::vector<double>& grid) {
  std::vector<double> all = grid;
  for (std::size_t k = 0; k < others.size(); ++k) {
    const auto above = std::lower_bound(grid.begin(), grid.end(), others[k]);
    if (above != grid.end() && *above == others[k]) continue;
    const double twoSteps = others[std::min(k + 1, others.size() - 1)] - others[k > 0 ? k - 1 : 0];
    if (above == grid.begin() || above == grid.end() || *above - *(above - 1) > twoSteps)
      all.push_back(others[k]);
  }
  std::sort(all.begin(), all.end());
  return all;
}

std::vector<double> weightsOf(const std::vector<double>& grid) {
  std::vector<double> weights(grid.size());
  for (std::size_t k = 1; k < grid.size(); ++k) {
    const double half = std::log(grid[k] / grid[k - 1]) / 2;
    weights[k - 1] += half * grid[k - 1];
    weights[k] += half * grid[k];
  }
  return weights;
}

}  // namespace RBiCG::Details
