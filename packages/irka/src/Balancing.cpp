#include "Balancing.hpp"

#include "Equilibration.hpp"
#include "InnerSolves.hpp"

namespace RBiCG::Details {
namespace {

// The solves' tolerance. Smaller entries of a solution, beside its largest, may be their errors.
constexpr double kSmallestSeen = 1e-8;

// Unlike trySolve(), it accepts any residual that rounding explains, since the scales may be bad.
std::optional<InterpolationPoint> solvedAt(double rate, Pencil& pencil, SolverPool& pool) {
  constexpr double kRoundings = 100;
  InterpolationPoint point = pointsAt({rate}, pencil).front();
  const PartsSolver::System system = point.system(pencil);
  if (trySolve(pencil, rate, system, pool, kSmallestSeen)) return point;
  for (const bool isDual : {false, true}) {
    const VectorParts &x = isDual ? system.y : system.x, &b = isDual ? system.c : system.b;
    if (!(relativeResidualOf(system.A, x, b, isDual) <
          kSmallestSeen + kRoundings * pencil.roundingLevel(rate, x, b, isDual)))
      return std::nullopt;
  }
  return point;
}

// How large each state and each dual state is, over some solutions.
class StateSizes {
 public:
  explicit StateSizes(const Teuchos::RCP<const Map>& map) : v_(map), w_(map) {}

  // With this weight, the squares add up to the diagonals of the Gramians, roughly.
  void add(const InterpolationPoint& point) {
    const auto plus = [weight = std::sqrt(point.shift.real())](double sum, double entry) {
      return sum + weight * std::abs(entry);
    };
    combineEntries(v_, *point.v.real, plus);
    combineEntries(w_, *point.w.real, plus);
  }

  // ||v|| ||w|| over the sum of the terms, at least about 1. Errors in G grow by this factor.
  double mismatch(Pencil& pencil, double rate) const {
    const CrsMatrix<double>& magnitudes = pencil.magnitudes(1, rate);
    Tpetra::Vector<double> ones(pencil.map());
    ones.putScalar(1);
    const auto normOf = [&](const Tpetra::Vector<double>& sizes, Teuchos::ETransp mode) {
      const auto sums = times(magnitudes, ones, mode);
      combineEntries(*sums, sizes, [](double sum, double size) { return std::sqrt(sum) * size; });
      return sums->getVector(0)->norm2();
    };
    return normOf(v_, Teuchos::TRANS) * normOf(w_, Teuchos::NO_TRANS) /
           w_.dot(*times(magnitudes, v_)->getVector(0));
  }

  // To the scales that make the mismatch 1. They do not depend on those before.
  void rescale(Pencil& pencil, double rate) {
    for (Tpetra::Vector<double>* sizes : {&v_, &w_}) {
      const double largest = sizes->normInf();
      Tpetra::Vector<double> floor(pencil.map());
      floor.putScalar(kSmallestSeen);
      sizes->update(1, floor, 1 / largest);
    }
    const CrsMatrix<double>& magnitudes = pencil.magnitudes(1, rate);
    const auto inRows = times(magnitudes, v_), inColumns = times(magnitudes, w_, Teuchos::TRANS);
    const auto scale = [](double size, double sum) { return sum > 0 ? std::sqrt(size / sum) : 1; };
    combineEntries(w_, *inRows, scale);
    combineEntries(v_, *inColumns, scale);
    pencil.rescale(w_, v_);
  }

 private:
  Tpetra::Vector<double> v_, w_;
};

// From the fastest rate down to where the solutions no longer grow.
std::optional<StateSizes> sizesOverAllRates(Pencil& pencil, SolverPool& pool) {
  // Beyond the last, s E - A is A to rounding.
  constexpr double kStep = 100, kLeastShare = 1e-13, kGrowth = 2;
  std::optional<StateSizes> sizes;
  double before = 0;
  for (double share = 1; share > kLeastShare; share /= kStep) {
    const auto point = solvedAt(share * pencil.fastestRate(), pencil, pool);
    if (!point) continue;
    (sizes ? *sizes : sizes.emplace(pencil.map())).add(*point);
    const double size = normOf(point->v) * normOf(point->w);
    if (size < kGrowth * std::exchange(before, size) && point->shift.real() < slowRateOf(pencil))
      break;
  }
  return sizes;
}

}  // namespace

std::optional<InterpolationPoint> balance(Pencil& pencil, SolverPool& pool, bool isOneSided,
                                          bool isSolveWanted) {
  // A source and a sensor that lie far apart in a well-scaled model reach the first. Once the
  // scales have to change, they may as well be good.
  constexpr double kHarmlessMismatch = 1e3, kSmallMismatch = 30;
  // Each gains up to eight digits.
  constexpr int kMostRounds = 10;
  const bool isEven = hasEvenEntries(pencil);
  Equilibration scales(pencil);
  if (isOneSided) scales.makeSymmetric();
  if (!scales.isNeedless()) pencil.rescale(scales.rows, scales.columns);
  if (isOneSided || (isEven && !isSolveWanted)) return std::nullopt;

  auto slow = solvedAt(slowRateOf(pencil), pencil, pool);
  if (slow) {
    StateSizes sizes(pencil.map());
    sizes.add(*slow);
    if (sizes.mismatch(pencil, scales.rate) < kHarmlessMismatch) return slow;
  }
  double rate = scales.rate;
  for (int round = 0; round < kMostRounds; ++round) {
    std::optional<StateSizes> sizes = sizesOverAllRates(pencil, pool);
    const double mismatch = sizes ? sizes->mismatch(pencil, rate) : NAN;
    // It is infinite if no input reaches any output, and no scales would change that.
    if (!std::isfinite(mismatch) || mismatch < (round == 0 ? kHarmlessMismatch : kSmallMismatch))
      break;
    slow.reset();
    sizes->rescale(pencil, rate);
    const Equilibration again(pencil);
    pencil.rescale(again.rows, again.columns);
    rate = again.rate;
  }
  return slow;
}

}  // namespace RBiCG::Details
