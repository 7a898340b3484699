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
  try {
    const SystemResult result = pool.solveAside(system, kSmallestSeen);
    if (result.status == Belos::SolveStatus::Converged) return point;
    if (result.cause == FailureCause::Singular) return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // If the fault is the model's, the first step reports it.
  }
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
  // With these weights, the squares add up to the diagonals of the Gramians, roughly.
  StateSizes(const InterpolationPoints& points, const Pencil& pencil)
      : v_(pencil.map()), w_(pencil.map()) {
    for (const InterpolationPoint& point : points) {
      const auto plus = [weight = std::sqrt(point.shift.real())](double sum, double entry) {
        return sum + weight * std::abs(entry);
      };
      combineEntries(v_, *point.v.real, plus);
      combineEntries(w_, *point.w.real, plus);
    }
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

// From the fastest rate down to where the solutions no longer grow. Empty without a slow one, since
// the others do not reach from the inputs to the outputs.
InterpolationPoints solvedAtAllRates(Pencil& pencil, SolverPool& pool) {
  // Beyond the last, s E - A is A to rounding.
  constexpr double kStep = 100, kLeastShare = 1e-13, kGrowth = 2;
  InterpolationPoints points;
  double before = 0;
  for (double share = 1; share > kLeastShare; share /= kStep) {
    const double rate = share * pencil.fastestRate();
    const auto point = solvedAt(rate, pencil, pool);
    if (point) points.push_back(*point);
    const double size = point ? normOf(point->v) * normOf(point->w) : 0;
    if (!(size > kGrowth * std::exchange(before, size)) && rate < slowRateOf(pencil)) break;
  }
  if (!points.empty() && points.back().shift.real() > kStep * slowRateOf(pencil)) points.clear();
  return points;
}

}  // namespace

InterpolationPoints balance(Pencil& pencil, SolverPool& pool, bool isOneSided,
                            bool areSolvesWanted) {
  // A source and a sensor that lie far apart in a well-scaled model reach the first. Once the
  // scales have to change, they may as well be good.
  constexpr double kHarmlessMismatch = 1e3, kSmallMismatch = 30;
  // Each gains up to eight digits.
  constexpr int kMostRounds = 10;
  const bool isEven = hasEvenEntries(pencil);
  Equilibration scales(pencil);
  scales.balanceRowsWithColumns(pencil);
  scales.evenOutStates(pencil);
  if (isOneSided) scales.makeSymmetric();
  if (!scales.isNeedless()) pencil.rescale(scales.rows, scales.columns);
  if (isOneSided || (isEven && !areSolvesWanted)) return {};

  double rate = scales.rate;
  if (const auto slow = solvedAt(slowRateOf(pencil), pencil, pool);
      slow && StateSizes({*slow}, pencil).mismatch(pencil, rate) < kHarmlessMismatch)
    return {*slow};
  for (int round = 0; round < kMostRounds; ++round) {
    InterpolationPoints points = solvedAtAllRates(pencil, pool);
    StateSizes sizes(points, pencil);
    const double mismatch = sizes.mismatch(pencil, rate);
    // It is not finite if no input reaches any output, and no scales would change that.
    if (!std::isfinite(mismatch) || mismatch < (round == 0 ? kHarmlessMismatch : kSmallMismatch))
      return points;
    sizes.rescale(pencil, rate);
    Equilibration again(pencil);
    again.rate = rate;
    again.evenOutStates(pencil);
    pencil.rescale(again.rows, again.columns);
    rate = again.rate;
  }
  return {};
}

}  // namespace RBiCG::Details
