#include "surrogate/Sampler.hpp"

#include "InnerSolves.hpp"

namespace RBiCG::Details {
namespace {

// The surrogate's G is then right to the square of this, and the steps refine what matters.
constexpr double kSampleTolerance = 1e-7;

}  // namespace

void Sampler::prepare(InterpolationPoints& points) {
  unstable_.keepAway(points);
  for (InterpolationPoint& point : points) surrogate_.guess(point);
}

void Sampler::learnFrom(const InterpolationPoints& points) {
  for (const InterpolationPoint& point : points) visited_.push_back(point.shift);
  if (!points.empty()) surrogate_.add(points);
}

std::vector<double> Sampler::sampleAt(const Shifts& shifts) {
  InterpolationPoints points = pointsAt(shifts, pencil_, static_cast<int>(visited_.size())), solved;
  prepare(points);
  std::vector<double> misses;
  for (InterpolationPoint& point : points) {
    const PartsSolver::System system = point.system(pencil_);
    const int before = pool_.numIterations();
    const bool isSolved = trySolve(pencil_, point.shift, system, pool_, kSampleTolerance);
    iterations_.emplace_back(point.shift, pool_.numIterations() - before);
    if (!isSolved) {
      visited_.push_back(point.shift);
      misses.push_back(NAN);
      continue;
    }
    std::complex<double> miss =
        dot(system.c, system.x) + dot(system.y, residualOf(system.A, system.x, system.b));
    if (surrogate_.size() > 0)
      miss -=
          (transposeOf(point.c) * surrogate_.solvable().transferFunction(point.shift) * point.b)(0);
    const double size = std::abs(miss) * std::sqrt(pencil_.numInputs() * pencil_.numOutputs());
    misses.push_back(surrogate_.agreed(std::isnan(size) ? HUGE_VAL : size));
    solved.push_back(std::move(point));
  }
  learnFrom(solved);
  return misses;
}

int Sampler::batchSize() const {
  // Flops, roughly: of the decomposition for each cubed state, and of a solve for each entry.
  constexpr double kDenseWork = 30, kSparseWork = 3000;
  // A batch then adds a quarter to the basis at most.
  constexpr int kStatesForShift = 16;
  const double ratio = kDenseWork * std::pow(surrogate_.size(), 3) /
                       (kSparseWork * static_cast<double>(pencil_.A().getGlobalNumEntries()));
  return 1 + static_cast<int>(std::min(ratio, 1.0 * surrogate_.size() / kStatesForShift));
}

IrkaStep Sampler::asStep() const {
  auto sorted = iterations_;
  std::stable_sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) {
    return std::abs(a.first) < std::abs(b.first);
  });
  IrkaStep step{{}, {}, kSampleTolerance};
  for (const auto& [shift, count] : sorted) {
    step.shifts.push_back(shift);
    step.iterations.push_back(count);
    if (shift.imag() == 0) continue;
    step.shifts.push_back(std::conj(shift));
    step.iterations.push_back(0);
  }
  return step;
}

}  // namespace RBiCG::Details
