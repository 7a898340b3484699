#include "surrogate/Optima.hpp"

namespace RBiCG::Details {
namespace {

// A start that is only tried needs no full accuracy.
constexpr int kStepsOfTrial = 30;
constexpr double kToleranceOfTrial = 1e-3;
// The slowest models take some hundred steps.
constexpr int kMostDenseSteps = 400;

}  // namespace

int Optima::stepsFor(int order) const {
  // Flops for one run, a tenth of a second's. The error settles within the least steps.
  constexpr double kBudget = 1e9, kLeastSteps = 20;
  const ReducedModel& model = surrogate_.model();
  const double bases =
      4.0 * surrogate_.size() * order * (4 * order + model.B.cols() + model.C.rows());
  return static_cast<int>(std::clamp<double>(kBudget / (bases + 200 * std::pow(order, 3)),
                                             kLeastSteps, kMostDenseSteps));
}

bool Optima::isCheap(int order) const { return stepsFor(order) == kMostDenseSteps; }

InterpolationPoints Optima::pointsOf(Start start, int order) {
  const ReducedModel& model = surrogate_.model();
  if (start == Start::DominantPoles) return dominantPoints(unstable_.visibleModes(), model, order);
  if (start == Start::RealShifts) return spreadPoints(unstable_.visibleModes(), model, order);
  const Truncation& truncation = surrogate_.truncation();
  const ReducedModel truncated = projected(model, truncation.V(order), truncation.W(order));
  InterpolationPoints points;
  for (const Mode& mode : modesOf(truncated, surrogate_.middleRate()))
    points.push_back(mirrorOf(mode, truncated));
  return static_cast<int>(shiftsOf(points).size()) == order ? points : InterpolationPoints();
}

Optima::Candidate Optima::measured(DenseOutcome outcome) {
  Candidate candidate{std::move(outcome)};
  if (!candidate.points.empty())
    candidate.error = surrogate_.response().differenceTo(candidate.model).relative;
  return candidate;
}

Optima::Candidate Optima::trialFrom(Start start, int order, double tolerance) {
  return measured(runDenseIrka(surrogate_.solvable(), pointsOf(start, order),
                               std::max(tolerance, kToleranceOfTrial),
                               std::min(kStepsOfTrial, stepsFor(order) / 2)));
}

Optima::Candidate Optima::bestFrom(const InterpolationPoints& start, int order, bool isFree,
                                   double tolerance) {
  const int mostSteps = stepsFor(order);
  // Leaving the optimum that the full-size solves are near costs further steps.
  constexpr double kClearGain = 0.97;
  const SolvableModel& model = surrogate_.solvable();
  const auto isSound = [&](const DenseOutcome& outcome) {
    return outcome.isStable && outcome.change < std::max(tolerance, kToleranceOfTrial);
  };
  DenseOutcome continued = runDenseIrka(model, start, tolerance, mostSteps);
  if (!isFree && isSound(continued)) return {std::move(continued)};

  Candidate best = measured(std::move(continued));
  const auto isBetter = [&](const Candidate& other) {
    if (other.points.empty() || best.points.empty()) return !other.points.empty();
    return isSound(other) != isSound(best)   ? isSound(other)
           : other.isStable != best.isStable ? other.isStable
                                             : other.error < kClearGain * best.error;
  };
  for (const Start kind : {Start::DominantPoles, Start::Truncation, Start::RealShifts}) {
    Candidate other = trialFrom(kind, order, tolerance);
    if (other.points.empty() || (isSound(best) && !(other.error < kClearGain * best.error)))
      continue;
    other = measured(runDenseIrka(model, other.points, tolerance, mostSteps));
    if (isBetter(other)) best = other;
  }
  return best;
}

Optima::Candidate Optima::roughlyFor(int order, double target) {
  // The projection can have unstable poles that the model lacks, and then hands them down at any
  // order. The full-size steps will remove them.
  const std::vector<const Mode*> modes = unstable_.visibleModes();
  const bool mayBeUnstable = std::any_of(modes.begin(), modes.end(),
                                         [](const Mode* mode) { return mode->pole.real() >= 0; });
  Candidate best;
  for (const Start kind : {Start::Truncation, Start::DominantPoles}) {
    Candidate other = trialFrom(kind, order, 0);
    if ((other.isStable || mayBeUnstable) && other.error < best.error) best = std::move(other);
    if (best.error < target) break;
  }
  return best;
}

}  // namespace RBiCG::Details
