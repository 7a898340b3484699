#include "surrogate/DenseIrka.hpp"

#include <optional>

namespace RBiCG::Details {
namespace {

std::optional<ReducedModel> interpolantAt(const SolvableModel& model,
                                          const InterpolationPoints& points) {
  const auto [V, W] = model.solutionsAt(points);
  if (V.cols() > model.size() || !V.isFinite() || !W.isFinite()) return std::nullopt;
  return model.projectedOn(orthogonalFactorOf(V), orthogonalFactorOf(W));
}

// A point that has turned from real to complex, or back, has no way to go a part of.
void holdBack(const InterpolationPoints& before, double share, InterpolationPoints& after) {
  alignWith(before, after);
  for (InterpolationPoint& point : after) {
    if (point.ancestor < 0) continue;
    const InterpolationPoint& old = before[point.ancestor];
    const auto blend = [&](const ComplexMatrix& from, const ComplexMatrix& to) {
      return unitDirection(from - share * (from - to));
    };
    const auto between = [&](double from, double to) {
      return std::pow(from, 1 - share) * std::pow(to, share);
    };
    point.shift = {between(old.shift.real(), point.shift.real()),
                   between(old.shift.imag(), point.shift.imag())};
    point.b = blend(old.b, point.b);
    point.c = blend(old.c, point.c);
  }
}

std::vector<const Mode*> byWeight(std::vector<const Mode*> sorted) {
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Mode* a, const Mode* b) { return a->weight > b->weight; });
  return sorted;
}

}  // namespace

DenseOutcome runDenseIrka(const SolvableModel& model, InterpolationPoints start, double tolerance,
                          int maxSteps) {
  // Shifts can wander for this long and then settle by themselves.
  constexpr int kLongestWandering = 20;
  // Shorter moves would take more steps than there are.
  constexpr double kLeastShare = 0.1;
  DenseOutcome best;
  double share = 1, least = HUGE_VAL;
  int lastGain = 0;
  InterpolationPoints points = std::move(start);
  for (int step = 0; step < maxSteps && !points.empty() && share > kLeastShare; ++step) {
    const std::optional<ReducedModel> reduced = interpolantAt(model, points);
    if (!reduced) break;
    InterpolationPoints next;
    bool isStable = true;
    for (const Mode& mode : modesOf(*reduced, middleOf(shiftsOf(points)))) {
      next.push_back(mirrorOf(mode, *reduced));
      isStable = isStable && mode.pole.real() < 0;
    }
    if (shiftsOf(next).size() != shiftsOf(points).size()) break;
    const double change = largestChange(shiftsOf(points), shiftsOf(next));
    if (std::pair(!isStable, change) < std::pair(!best.isStable, best.change))
      best = {points, *reduced, change, isStable};
    if (change < tolerance) break;
    // Any steady convergence gains this much in that time.
    constexpr double kGain = 0.9;
    if (change < kGain * least) {
      least = change;
      lastGain = step;
    } else if (step - lastGain >= kLongestWandering / share) {
      share /= 2;
      least = HUGE_VAL;
    }
    if (share < 1) holdBack(points, share, next);
    points = std::move(next);
  }
  return best;
}

InterpolationPoints dominantPoints(const std::vector<const Mode*>& modes, const ReducedModel& model,
                                   int order) {
  InterpolationPoints points;
  for (const Mode* mode : byWeight(modes)) {
    if (order == 0) break;
    if (mode->numPoles() <= order) {
      points.push_back(mirrorOf(*mode, model));
    } else {
      points.push_back(pointsAt({std::abs(mode->pole)}, model.B.cols(), model.C.rows()).front());
    }
    order -= points.back().isComplex() ? 2 : 1;
  }
  return order == 0 ? points : InterpolationPoints();
}

InterpolationPoints spreadPoints(const std::vector<const Mode*>& modes, const ReducedModel& model,
                                 int order) {
  std::vector<const Mode*> heavy = byWeight(modes);
  heavy.resize(std::min<std::size_t>(heavy.size(), 2 * order));
  if (heavy.empty()) return {};
  const auto [slowest, fastest] = std::minmax_element(
      heavy.begin(), heavy.end(),
      [](const Mode* a, const Mode* b) { return std::abs(a->pole) < std::abs(b->pole); });
  return pointsAt(spreadBetween(std::abs((*slowest)->pole), std::abs((*fastest)->pole), order),
                  model.B.cols(), model.C.rows());
}

}  // namespace RBiCG::Details
