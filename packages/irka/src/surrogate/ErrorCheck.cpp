#include "surrogate/ErrorCheck.hpp"

#include <deque>

namespace RBiCG::Details {

Accuracy::Accuracy(const ReducedModel& reduced, Surrogate& surrogate, const PortUnits& units,
                   double doubt)
    : doubt_(doubt) {
  // The rounding errors of a stiff model's own G reach this.
  constexpr double kRoundingOfFullModel = 1e-6;
  DenseMatrix errors = surrogate.response().differenceTo(reduced).squares;
  DenseMatrix sizes = surrogate.response().squares();
  surrogate.agreeOn({&errors, &sizes});
  const auto relative = [&](const DenseMatrix& error, const DenseMatrix& size) {
    const double ratio = sumOf(error) == 0 ? 0 : std::sqrt(sumOf(error) / sumOf(size));
    return std::isnan(ratio) ? HUGE_VAL : ratio;
  };
  const double own = relative(errors, sizes);
  isBorneOut_ = doubt <= std::max(own, kRoundingOfFullModel);
  const PortUnits weights = units.relativeSquares();
  error_ = std::max(relative(weights.appliedTo(errors), weights.appliedTo(sizes)), doubt);
  worstError_ = std::max(error_, own);
  errors = withColumnsScaled(errors, weights.inputs);
  sizes = withColumnsScaled(sizes, weights.inputs);
  for (int i = 0; i < errors.rows(); ++i)
    byOutput_.push_back(std::max(relative(errors.rowRange(i, 1), sizes.rowRange(i, 1)), doubt));
}

// Without resonances, a real shift tells as much about the whole axis, for less.
bool ErrorCheck::needsAxis() const {
  const std::vector<const Mode*> modes = unstable_.visibleModes();
  return surrogate_.response().range().isBand() ||
         std::any_of(modes.begin(), modes.end(), [](const Mode* mode) {
           return mode->pole.imag() > std::abs(mode->pole.real());
         });
}

std::vector<ErrorCheck::Place> ErrorCheck::leastKnown(const ResponseTable::Difference& difference,
                                                      bool isOnAxis) const {
  const ResponseTable& table = surrogate_.response();
  const std::vector<double>& frequencies = table.frequencies();
  const double span = frequencies.back() - frequencies.front();
  const auto shiftAt = [&](std::size_t k) {
    return isOnAxis ? std::complex<double>(0, frequencies[k]) : frequencies[k];
  };
  // What the surrogate lacks may also lie where the reduced model agrees with it.
  const double share = std::pow(std::clamp(difference.relative, kExactError, 1.0), 2);
  std::vector<double> density = difference.density, nearest(density.size(), HUGE_VAL);
  for (std::size_t k = 0; k < density.size(); ++k)
    density[k] +=
        share * frequencies[k] *
        (table.range().isBand() ? table.square() / span : std::pow(lengthOf(table.values()[k]), 2));
  const auto visit = [&](std::complex<double> shift) {
    for (std::size_t k = 0; k < density.size(); ++k)
      nearest[k] = std::min(
          nearest[k], std::abs(shiftAt(k) - shift) / std::max(frequencies[k], std::abs(shift)));
  };
  for (const auto shift : sampler_.visited()) visit(shift);
  std::vector<Place> places;
  for (int count = sampler_.batchSize(); count > 0; --count) {
    std::size_t best = 0;
    for (std::size_t k = 0; k < density.size(); ++k) {
      if (density[k] * nearest[k] > density[best] * nearest[best]) best = k;
    }
    const double frequency = surrogate_.agreed(frequencies[best]);
    // The second is a bound: no function has a smaller H2 norm than its value there allows.
    places.push_back(isOnAxis ? Place{{0, frequency},
                                      surrogate_.agreed(std::min(nearest[best] * frequency, span))}
                              : Place{frequency, 2 * M_PI * frequency});
    visit(places.back().shift);
  }
  return places;
}

double ErrorCheck::run(const std::function<ReducedModel()>& reduced, const Demand& demand) {
  // About what the basis has room for.
  constexpr int kSamplesBeside = 40, kSamplesForState = 2;
  // Rounds that add nothing to the surrogate, so that further ones would not either.
  constexpr int kMostStalls = 3;
  std::deque<double> misses;  // Of the last solves that succeeded.
  double estimate = NAN;
  for (int numSamples = 0, numStalls = 0;;) {
    const ReducedModel model = reduced();
    const ResponseTable::Difference difference = surrogate_.response().differenceTo(model);
    const double before = std::exchange(estimate, surrogate_.agreed(difference.relative));
    const bool isOnAxis = needsAxis();
    // A resonance can hide from any one solve, and a part of G from any one mixture.
    const std::size_t needed = isOnAxis ? 3 : model.B.cols() * model.C.rows() > 1 ? 2 : 1;
    while (misses.size() > std::max<std::size_t>(needed, sampler_.batchSize() / 2))
      misses.pop_front();
    const double doubt =
        misses.empty() ? HUGE_VAL : *std::max_element(misses.begin(), misses.end());
    const double allowed =
        std::max(demand.share * (demand.goal > 0 ? demand.goal : estimate), kExactError);
    // Errors add up by their squares.
    const bool hasSettled =
        demand.goal > 0 ||
        std::abs(estimate - before) <= std::max(demand.share * allowed / 2, kExactError);
    if ((misses.size() >= needed && doubt <= allowed && hasSettled) || numStalls == kMostStalls ||
        numSamples >= kSamplesBeside + kSamplesForState * model.A.rows())
      return doubt;

    const std::vector<Place> places = leastKnown(difference, isOnAxis);
    Shifts shifts;
    for (const Place& place : places) shifts.push_back(place.shift);
    const double square = surrogate_.agreed(surrogate_.response().square());
    const int size = surrogate_.size();
    const std::vector<double> found = sampler_.sampleAt(shifts);
    // The first place is the most telling, so it is the last to be forgotten.
    for (std::size_t j = places.size(); j-- > 0;) {
      if (!std::isnan(found[j])) misses.push_back(found[j] * std::sqrt(places[j].width / square));
    }
    numSamples += static_cast<int>(places.size());
    numStalls = surrogate_.size() == size ? numStalls + 1 : 0;
  }
}

}  // namespace RBiCG::Details
