#include "surrogate/ErrorCheck.hpp"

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
  // A model that is called poor makes no claim that could be wrong.
  isBorneOut_ =
      doubt <= std::max(own, kRoundingOfFullModel) || (own > kPoorError && std::isfinite(doubt));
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

// One solve shows G in one direction. Further ones at the same shift need no new preconditioner.
int ErrorCheck::solvesAtEachPlace() const {
  // More would fill the basis from a few places.
  constexpr int kMost = 4;
  return std::min({surrogate_.model().B.cols(), surrogate_.model().C.rows(), kMost});
}

std::vector<ErrorCheck::Place> ErrorCheck::leastKnown(const ResponseTable::Difference& difference,
                                                      bool isOnAxis, bool looksAtG) {
  const ResponseTable& table = surrogate_.response();
  const std::vector<double>& frequencies = table.frequencies();
  const double span = frequencies.back() - frequencies.front();
  // What the surrogate lacks may also lie where the reduced model agrees with it.
  std::array densities{difference.density, frequencies};
  for (std::size_t k = 0; k < frequencies.size() && !table.range().isBand(); ++k)
    densities[1][k] *= std::pow(lengthOf(table.values()[k]), 2);
  // A frequency is known by as many solves as there are ports: these are the nearest ones'
  // distances.
  const int numPorts = std::min(table.squares().rows(), table.squares().cols());
  std::vector<std::vector<double>> distances(frequencies.size(), std::vector<double>(numPorts, 1));
  std::vector<double> gaps(frequencies.size(), 1);
  const auto visit = [&](std::complex<double> shift) {
    for (std::size_t k = 0; k < frequencies.size(); ++k) {
      // The error of an interpolant has a Blaschke factor for each shift. On the axis, those are 1.
      if (!isOnAxis) {
        gaps[k] *= std::pow(std::abs(frequencies[k] - shift) / std::abs(frequencies[k] + shift),
                            1.0 / numPorts);
        continue;
      }
      const std::complex<double> own(0, frequencies[k]);
      double& farthest = *std::max_element(distances[k].begin(), distances[k].end());
      farthest = std::min(
          farthest, std::sqrt(std::norm(own - shift) / std::max(std::norm(own), std::norm(shift))));
      gaps[k] = std::accumulate(distances[k].begin(), distances[k].end(), 0.0) / numPorts;
    }
  };
  for (const auto shift : sampler_.visited()) visit(shift);
  std::vector<Place> places(std::max(1, sampler_.batchSize() / solvesAtEachPlace()));
  for (Place& place : places) {
    const std::vector<double>& density = densities[numPlaces_++ % 2 == 1 && looksAtG ? 1 : 0];
    std::size_t best = 0;
    for (std::size_t k = 0; k < density.size(); ++k) {
      if (density[k] * gaps[k] > density[best] * gaps[best]) best = k;
    }
    const double frequency = surrogate_.agreed(frequencies[best]);
    const double gap = surrogate_.agreed(std::min(gaps[best] * frequency, span));
    // A value at s speaks for 2 pi Re s of the axis: no function has a smaller H2 norm than that
    // gives. A band has no such bound, so it is tested on the axis itself.
    place = isOnAxis ? Place{{table.range().isBand() ? 0 : gap / (2 * M_PI), frequency}, gap}
                     : Place{frequency, 2 * M_PI * frequency};
    for (int j = 0; j < solvesAtEachPlace(); ++j) visit(place.shift);
  }
  return places;
}

// With two bases, a projection can have poles that the full model lacks, and their terms would pass
// for the reduced model's error. They give themselves away by being unstable, or faster than every
// shift. A solve nearby confirms such a pole, or removes it.
std::optional<ErrorCheck::Place> ErrorCheck::atSuspectPole(double leastShare) {
  if (!surrogate_.hasTwoBases()) return std::nullopt;
  // The factor in frequency over which a solve tells of a pole that is not a sharp resonance.
  constexpr double kReach = 2;
  const ResponseTable& table = surrogate_.response();
  const Shifts& visited = sampler_.visited();
  // The table's square is over half of the axis, and lacks the factor 1 / (2 pi).
  double heaviest = leastShare * leastShare * table.square() / M_PI, frequency = 0;
  for (const Mode& mode : surrogate_.modes()) {
    const double rate = std::abs(mode.pole);
    if (!(mode.weight > heaviest) || rate < table.frequencies().front() ||
        rate > table.frequencies().back())
      continue;
    const bool isUnstable = mode.pole.real() > kNoDamping * rate;
    const auto tellsOfIt = [&](std::complex<double> shift) {
      return isUnstable ? kReach * std::abs(shift - std::complex(0.0, rate)) < rate
                        : kReach * std::abs(shift) > rate;
    };
    if (std::any_of(visited.begin(), visited.end(), tellsOfIt)) continue;
    heaviest = mode.weight;
    frequency = rate;
  }
  frequency = surrogate_.agreed(frequency);
  if (frequency == 0) return std::nullopt;
  return Place{{frequency / (2 * M_PI), frequency}, frequency};
}

// Appends a relative error of the surrogate for each place at which a solve succeeds.
void ErrorCheck::sampleAt(const std::vector<Place>& places, std::deque<double>& misses) {
  const ResponseTable& table = surrogate_.response();
  const double square = surrogate_.agreed(table.square());
  const std::vector<double> frequencies = table.frequencies(), weights = table.weights();
  // Between many real shifts, any function with zeros at them is small. On the axis it need not be.
  const std::vector<ComplexMatrix> values =
      places.front().shift.imag() == 0 ? table.values() : std::vector<ComplexMatrix>();
  Shifts shifts;
  for (const Place& place : places) shifts.insert(shifts.end(), solvesAtEachPlace(), place.shift);
  const std::vector<double> found = sampler_.sampleAt(shifts);
  double change = 0;
  for (std::size_t k = 0; k < values.size(); ++k)
    change +=
        weights[k] *
        std::pow(lengthOf(surrogate_.solvable().transferFunction({0, frequencies[k]}) - values[k]),
                 2);
  change = surrogate_.agreed(change);
  auto next = found.begin();
  for (const Place& place : places) {
    double sum = 0;
    for (int j = 0; j < solvesAtEachPlace(); ++j) sum += std::pow(*next++, 2) / solvesAtEachPlace();
    if (!std::isnan(sum)) misses.push_back(std::sqrt(std::max(sum * place.width, change) / square));
  }
}

double ErrorCheck::run(const std::function<ReducedModel()>& reduced, const Demand& demand) {
  // About what the basis has room for.
  constexpr int kSamplesBeside = 40, kSamplesForState = 3;
  // Rounds that add nothing to the surrogate, so that further ones would not either.
  constexpr int kMostStalls = 3;
  std::deque<double> misses;  // At the last places.
  double estimate = NAN;
  numPlaces_ = 0;
  for (int numStalls = 0;;) {
    const ReducedModel model = reduced();
    const ResponseTable::Difference difference = surrogate_.response().differenceTo(model);
    const double before = std::exchange(estimate, surrogate_.agreed(difference.relative));
    const bool isOnAxis = needsAxis();
    // A resonance can hide from any one solve, and so can a part of G that the steps have not seen.
    const std::size_t needed = isOnAxis                                                 ? 3
                               : demand.goal > 0 || model.B.cols() * model.C.rows() > 1 ? 2
                                                                                        : 1;
    while (misses.size() > needed) misses.pop_front();
    const double doubt =
        misses.empty() ? HUGE_VAL : *std::max_element(misses.begin(), misses.end());
    const double error = demand.goal > 0 ? demand.goal : estimate;
    const double allowed = std::max(demand.share * error, kExactError);
    // Errors add up by their squares.
    const bool hasSettled =
        demand.goal > 0 ||
        std::abs(estimate - before) <= std::max(demand.share * allowed / 2, kExactError);
    const bool seemsDone =
        (misses.size() >= needed && doubt <= allowed && hasSettled) || numStalls >= kMostStalls;
    const std::optional<Place> suspect = seemsDone ? atSuspectPole(allowed) : std::nullopt;
    if ((seemsDone && !suspect) ||
        numPlaces_ * solvesAtEachPlace() >= kSamplesBeside + kSamplesForState * model.A.rows())
      return doubt;
    const int revision = surrogate_.revision();
    numPlaces_ += suspect ? 1 : 0;
    sampleAt(suspect ? std::vector{*suspect} : leastKnown(difference, isOnAxis, needed > 1),
             misses);
    numStalls = surrogate_.revision() == revision ? numStalls + 1 : 0;
  }
}

}  // namespace RBiCG::Details
