#include "surrogate/SurrogatePlanner.hpp"

#include "Balancing.hpp"
#include "surrogate/PortWeights.hpp"

namespace RBiCG::Details {
namespace {

Surrogate::Bases basesFor(const IrkaOptions& options, bool isESingular) {
  if (!isESingular) return Surrogate::Bases::Shared;
  return options.isOneSided ? Surrogate::Bases::PrimaryAlone : Surrogate::Bases::Two;
}

FrequencyRange rangeOf(const Pencil& pencil, const IrkaOptions& options) {
  return {pencil.fastestRate(), pencil.time().innerFrequency(options.bandLow),
          pencil.time().innerFrequency(options.bandHigh)};
}

}  // namespace

SurrogatePlanner::SurrogatePlanner(Pencil& pencil, SolverPool& pool, const IrkaOptions& options,
                                   bool isESingular)
    : surrogate(pencil, basesFor(options, isESingular), rangeOf(pencil, options)),
      unstable(pencil, surrogate, pool),
      sampler(pencil, pool, surrogate, unstable),
      check(surrogate, sampler, unstable),
      optima(surrogate, unstable),
      pencil_(pencil),
      options_(options) {}

void SurrogatePlanner::allowFor(int order) {
  // Ten steps' vectors, and those of the start and of the estimate. The least is four steps'.
  constexpr int kUsualForState = 20, kUsualBeside = 60, kLeastForState = 8, kLeastBeside = 16;
  wholeOrder_ = std::max(wholeOrder_, order + numKept());
  surrogate.allowVectors(
      options_.surrogateSize == 0
          ? kUsualForState * wholeOrder_ + kUsualBeside
          : std::max(options_.surrogateSize, kLeastForState * wholeOrder_ + kLeastBeside));
}

int SurrogatePlanner::largestOrder() const {
  // The dense work grows with the cube of the order.
  constexpr int kLargestSearched = 200;
  return std::min(kLargestSearched, pencil_.numStates() - 1 - numKept());
}

void SurrogatePlanner::explore(int order, const InterpolationPoints& solved) {
  // Real shifts this far apart leave a few percent of error between them.
  constexpr double kLadderStep = 10;
  // Beyond, s E - A is A to rounding.
  constexpr double kLeastShare = 1e-15;
  // Above its slowest pole, G grows by more than this with each decade downwards.
  constexpr double kLevel = 1.3;
  allowFor(std::max(order, 1));
  const double fastest = pencil_.fastestRate();
  const double first = slowRateOf(pencil_);
  sampler.learnFrom(solved);
  if (solved.size() != 1) sampler.sampleAt({first});
  const auto gainAt = [&](double shift) {
    return surrogate.agreed(lengthOf(surrogate.solvable().transferFunction(shift)));
  };
  for (double shift = first / kLadderStep; shift > kLeastShare * fastest; shift /= kLadderStep) {
    if (std::isnan(sampler.sampleAt({shift}).front()) || surrogate.size() == 0) break;
    const Modes& modes = surrogate.modes();
    // With a pole at zero, G will never level off.
    const bool isLevel = gainAt(shift) < kLevel * gainAt(kLadderStep * shift) ||
                         (!modes.empty() && unstable.isZero(modes.front()));
    if (unstable.slowestRate() >= (isLevel ? shift : kLadderStep * shift)) break;
  }
  // Also where G is tiny, since a projection would not be.
  for (double shift = first * kLadderStep; shift < 2 * fastest; shift *= kLadderStep)
    sampler.sampleAt({shift});
  // One pole proves the point, where all would take long.
  if (surrogate.size() > 0) seesNoStablePole() ? unstable.examine(1) : examinePoles();
}

bool SurrogatePlanner::seesNoStablePole() const {
  const std::vector<const Mode*> modes = unstable.visibleModes();
  return !modes.empty() && std::all_of(modes.begin(), modes.end(), [](const Mode* mode) {
    return mode->pole.real() > kNoDamping * std::abs(mode->pole);
  });
}

bool SurrogatePlanner::seesNoDamping() const {
  // More than a model would have beside damped ones.
  constexpr int kMany = 12;
  return unstable.numUndamped() >= kMany;
}

bool SurrogatePlanner::seesNoStablePart() {
  if (surrogate.size() == 0) return false;
  surrogate.solvable();  // Which is collective.
  const ReducedModel kept = pencil_.portUnits().inverse().appliedTo(unstable.part());
  const bool isZero =
      std::all_of(sampler.visited().begin(), sampler.visited().end(), [&](auto shift) {
        return lengthOf(surrogate.solvable().transferFunction(shift)) <=
               (numKept() > 0 ? kExactError * lengthOf(kept.transferFunction(shift)) : 0);
      });
  return surrogate.agreed(isZero ? 1 : 0) != 0;
}

bool SurrogatePlanner::isExactAt(int order) {
  return surrogate.size() > 0 &&
         surrogate.agreed(surrogate.truncation().tailAfter(order)) < kExactError;
}

bool SurrogatePlanner::weighPorts() {
  // The weights need no more than the size of each gain.
  constexpr ErrorCheck::Demand kRoughly{1, 0.1};
  const auto weigh = [&] {
    std::optional<PortUnits> even;
    if (options_.balancesPorts && surrogate.size() > 0 &&
        pencil_.numInputs() * pencil_.numOutputs() > 1) {
      even = evenUnitsFor(surrogate.response().squares(), pencil_.portUnits());
      even = surrogate.agreed(even ? 1 : 0) != 0 ? std::optional(even.value_or(pencil_.portUnits()))
                                                 : std::nullopt;
    }
    if (even) {
      for (std::vector<double>* units : {&even->inputs, &even->outputs})
        Teuchos::broadcast(*pencil_.map()->getComm(), 0, static_cast<int>(units->size()),
                           units->data());
    }
    even ? pencil_.setPortUnits(*even) : pencil_.unifyPortUnits();
    if (surrogate.size() > 0) surrogate.projectPorts();
    return even.has_value();
  };
  if (!weigh()) return false;
  check.run([&] { return truncatedTo(1); }, kRoughly);
  return weigh();
}

ReducedModel SurrogatePlanner::truncatedTo(int order) {
  const Truncation& truncation = surrogate.truncation();
  ReducedModel model = projected(surrogate.model(), truncation.V(order), truncation.W(order));
  surrogate.agreeOn(model);
  return model;
}

bool SurrogatePlanner::prepareFor(int order) {
  allowFor(order);
  for (int before = 0;
       surrogate.size() > before && surrogate.size() < 2 * order && !surrogate.isComplete();) {
    before = surrogate.size();
    // At the poles that matter, in other directions each time.
    Shifts shifts;
    for (const InterpolationPoint& point :
         dominantPoints(unstable.visibleModes(), surrogate.model(),
                        (std::min(before, 2 * order - before) + 1) / 2))
      shifts.push_back(point.shift);
    sampler.sampleAt(shifts);
  }
  if (surrogate.size() == 0 || unstable.hasZero()) return false;
  // A rigid motion may have passed for a slow vibration so far. No step could solve at its shift.
  const Modes& modes = surrogate.modes();
  return !modes.empty() && unstable.isZero(modes.front()) && examinePoles();
}

bool SurrogatePlanner::examinePoles() {
  const int mostPoles = options_.targetError > 0 ? largestOrder() : wholeOrder_;
  bool hasChanged = false;
  // What is left of G may be so much smaller that further poles now matter.
  while (surrogate.size() > 0 && numKept() < mostPoles && !seesNoDamping() &&
         unstable.examine(mostPoles))
    hasChanged = true;
  return hasChanged;
}

bool SurrogatePlanner::learnFrom(const InterpolationPoints& points) {
  allowFor(static_cast<int>(shiftsOf(points).size()));
  sampler.learnFrom(points);
  return examinePoles();
}

InterpolationPoints SurrogatePlanner::nextPoints(const InterpolationPoints& start, int order,
                                                 bool isFree) {
  // So that the surrogate's own step is well within the tolerance of the full model's.
  constexpr double kShareOfTolerance = 0.1;
  if (surrogate.size() < order) return {};
  InterpolationPoints points =
      optima.bestFrom(start, order, isFree, kShareOfTolerance * options_.tolerance).points;
  agreeOn(points, pencil_);
  return points;
}

}  // namespace RBiCG::Details
