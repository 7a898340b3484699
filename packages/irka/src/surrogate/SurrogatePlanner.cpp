#include "surrogate/SurrogatePlanner.hpp"

#include "InnerSolves.hpp"

namespace RBiCG::Details {
namespace {

// Real shifts this far apart leave a few percent of error between them.
constexpr double kLadderStep = 10;

}  // namespace

SurrogatePlanner::SurrogatePlanner(Pencil& pencil, SolverPool& pool, const IrkaOptions& options,
                                   bool isESingular)
    : pencil_(pencil),
      pool_(pool),
      options_(options),
      surrogate_(pencil, isESingular),
      unstable_(pencil, surrogate_, pool) {}

void SurrogatePlanner::allowFor(int order) {
  // Ten steps' vectors, and those of the start and of the estimate. The least is four steps'.
  constexpr int kUsualForState = 20, kUsualBeside = 60, kLeastForState = 8, kLeastBeside = 16;
  wholeOrder_ = std::max(wholeOrder_, order);
  surrogate_.allowVectors(
      options_.surrogateSize == 0
          ? kUsualForState * wholeOrder_ + kUsualBeside
          : std::max(options_.surrogateSize, kLeastForState * wholeOrder_ + kLeastBeside));
}

int SurrogatePlanner::largestOrder() const {
  // The dense work grows with the cube of the order.
  constexpr int kLargestSearched = 200;
  return std::min(kLargestSearched, pencil_.numStates() - 1 - unstablePart().A.rows());
}

double SurrogatePlanner::agreed(double value) const {
  Teuchos::broadcast(*pencil_.map()->getComm(), 0, 1, &value);
  return value;
}

std::optional<InterpolationPoint> SurrogatePlanner::sampleAt(std::complex<double> shift, int seed) {
  // The surrogate's G is then right to the square of this, and the steps refine what matters.
  constexpr double kTolerance = 1e-7;
  InterpolationPoints points = pointsAt({shift}, pencil_, seed);
  prepare(points);
  InterpolationPoint& point = points.front();
  sampled_.push_back(shift);
  if (!trySolve(pencil_, point.shift, point.system(pencil_), pool_, kTolerance))
    return std::nullopt;
  surrogate_.add(points);
  return point;
}

void SurrogatePlanner::explore(int order) {
  // The slowest poles of a mesh lie about this far below its fastest.
  constexpr double kFirstShare = 1e-5;
  // Beyond, s E - A is A to rounding.
  constexpr double kLeastShare = 1e-15;
  // Above its slowest pole, G grows by more than this with each decade downwards.
  constexpr double kLevel = 1.3;
  allowFor(order);
  const double fastest = pencil_.fastestRate();
  const double first = kFirstShare * fastest;
  const auto gainAt = [&](double shift) {
    const auto point = sampleAt(shift, 0);
    return point ? lengthOf(transposeTimes(pencil_.CTransposed(), point->v)) : 0;
  };
  for (double shift = first, gain = gainAt(first); shift > kLeastShare * fastest;) {
    const double before = std::exchange(gain, gainAt(shift /= kLadderStep));
    if (surrogate_.size() == 0) break;
    const Modes& modes = surrogate_.modes();
    const auto hasPoleBetween = [&](double low, double high) {
      return std::any_of(modes.begin(), modes.end(), [&](const Mode& mode) {
        return std::abs(mode.pole) >= low && std::abs(mode.pole) < high;
      });
    };
    // A pole far below the shift has shown itself. If it is at zero, G will never level off.
    const bool isLevel = gain < kLevel * before || hasPoleBetween(0, kFirstShare * shift);
    if (isLevel && !hasPoleBetween(kFirstShare * shift, shift)) break;
  }
  // Also where G is tiny, since a projection would not be.
  for (double shift = first * kLadderStep; shift < 2 * fastest; shift *= kLadderStep)
    sampleAt(shift, static_cast<int>(sampled_.size()));
  if (surrogate_.size() > 0) examinePoles();
}

void SurrogatePlanner::prepareFor(int order) {
  allowFor(order + unstablePart().A.rows());
  for (int before = 0;
       surrogate_.size() > before && surrogate_.size() < 2 * order && !surrogate_.isComplete();) {
    before = surrogate_.size();
    // At the poles that matter, in other directions each time. Once one adds nothing, so would the
    // rest.
    for (const InterpolationPoint& point :
         dominantPoints(stableModes(), surrogate_.model(), std::min(order, (before + 1) / 2))) {
      const int size = surrogate_.size();
      if (size < 2 * order) sampleAt(point.shift, static_cast<int>(sampled_.size()));
      if (surrogate_.size() == size) break;
    }
  }
}

bool SurrogatePlanner::examinePoles() {
  const int mostPoles = options_.targetError > 0 ? largestOrder() : wholeOrder_;
  bool hasChanged = false;
  // What is left of G may be so much smaller that further poles now matter.
  while (unstablePart().A.rows() < mostPoles && unstable_.examine(mostPoles)) hasChanged = true;
  return hasChanged;
}

bool SurrogatePlanner::learnFrom(const InterpolationPoints& points) {
  allowFor(static_cast<int>(shiftsOf(points).size()) + unstablePart().A.rows());
  for (const InterpolationPoint& point : points) sampled_.push_back(point.shift);
  surrogate_.add(points);
  return surrogate_.size() > 0 && examinePoles();
}

Modes SurrogatePlanner::stableModes() {
  // Beyond this many times the fastest rate, a pole comes from a singular E.
  constexpr double kBeyond = 100;
  const double limit = kBeyond * pencil_.fastestRate();
  Modes modes;
  for (const Mode& mode : surrogate_.modes()) {
    if (!unstable_.holds(mode.pole) && std::abs(mode.pole) < limit) modes.push_back(mode);
  }
  return modes;
}

// The ranks may differ in what they find.
SurrogatePlanner::Candidate SurrogatePlanner::bestOf(const InterpolationPoints& start, int order,
                                                     bool isFree, double tolerance) {
  // The slowest models take some hundred steps. A start that is only tried needs no full accuracy.
  constexpr int kMostSteps = 400, kStepsOfTrial = 60;
  constexpr double kToleranceOfTrial = 1e-3;
  // Leaving the optimum that the full-size solves are near costs further steps.
  constexpr double kClearGain = 0.9;
  const HessenbergModel& model = surrogate_.hessenberg();
  const Modes modes = stableModes();
  Candidate best{runDenseIrka(model, start, tolerance, start.empty() ? 0 : kMostSteps)};
  const auto isSound = [&](const Candidate& candidate) {
    return candidate.isStable && candidate.change < std::max(tolerance, kToleranceOfTrial);
  };
  // All ranks must ask for the table, or none.
  if (agreed(!isFree && isSound(best) ? 1 : 0) != 0) return best;

  const ResponseTable& table = surrogate_.response();
  const auto measure = [&](Candidate& candidate) {
    if (!candidate.points.empty()) candidate.error = table.differenceTo(candidate.model).relative;
  };
  const auto isBetter = [&](const Candidate& other) {
    if (other.points.empty() || best.points.empty()) return !other.points.empty();
    return isSound(other) != isSound(best)   ? isSound(other)
           : other.isStable != best.isStable ? other.isStable
                                             : other.error < kClearGain * best.error;
  };
  measure(best);
  for (const auto& points : {dominantPoints(modes, surrogate_.model(), order),
                             spreadPoints(modes, surrogate_.model(), order)}) {
    Candidate other{runDenseIrka(model, points, std::max(tolerance, kToleranceOfTrial),
                                 points.empty() ? 0 : kStepsOfTrial)};
    measure(other);
    if (other.points.empty() || (isSound(best) && !(other.error < kClearGain * best.error)))
      continue;
    other = {runDenseIrka(model, other.points, tolerance, kMostSteps)};
    measure(other);
    if (isBetter(other)) best = other;
  }
  return best;
}

InterpolationPoints SurrogatePlanner::nextPoints(const InterpolationPoints& start, int order,
                                                 bool isFree) {
  // So that the surrogate's own step is well within the tolerance of the full model's.
  constexpr double kShareOfTolerance = 0.1;
  if (surrogate_.size() < order) return {};
  InterpolationPoints points =
      bestOf(start, order, isFree, kShareOfTolerance * options_.tolerance).points;
  std::stable_sort(points.begin(), points.end(), [](const auto& a, const auto& b) {
    return std::abs(a.shift) < std::abs(b.shift);
  });
  agreeOn(points, pencil_);
  return points;
}

void SurrogatePlanner::prepare(InterpolationPoints& points) {
  unstable_.keepAway(points);
  for (InterpolationPoint& point : points) surrogate_.guess(point);
}

// Where the error is large and no solve has been. Without resonances, a real shift tells as much.
std::complex<double> SurrogatePlanner::leastKnownShift(const std::vector<double>& density) {
  // Off the axis by this share, a solve is regular, and still sees the nearest resonances.
  constexpr double kDamping = 0.02;
  const Modes& modes = surrogate_.modes();
  const bool resonates = std::any_of(modes.begin(), modes.end(), [](const Mode& mode) {
    return mode.pole.imag() > std::abs(mode.pole.real());
  });
  const std::vector<double>& frequencies = surrogate_.response().frequencies();
  double most = -1, chosen = 0;
  for (std::size_t k = 0; k < frequencies.size(); ++k) {
    const std::complex<double> place =
        resonates ? std::complex<double>(0, frequencies[k]) : frequencies[k];
    double nearest = HUGE_VAL;
    for (const auto shift : sampled_)
      nearest =
          std::min(nearest, std::abs(place - shift) / std::max(frequencies[k], std::abs(shift)));
    if (const double need = density[k] * nearest; need > most) {
      most = need;
      chosen = frequencies[k];
    }
  }
  chosen = agreed(chosen);
  return resonates ? std::complex<double>(kDamping * chosen, chosen) : chosen;
}

double SurrogatePlanner::estimateError(const ReducedModel& reduced) {
  constexpr int kMostSamples = 40;
  // A target must be met, where otherwise the size of the error is all that is wanted.
  const double settled = options_.targetError > 0 ? 0.01 : 0.05;
  if (surrogate_.size() == 0) return NAN;
  ResponseTable::Difference difference = surrogate_.response().differenceTo(reduced);
  double estimate = agreed(difference.relative);
  for (int count = 0, numQuiet = 0; count < kMostSamples && !surrogate_.isComplete(); ++count) {
    const std::complex<double> shift = leastKnownShift(difference.density);
    sampleAt(shift, static_cast<int>(sampled_.size()));
    difference = surrogate_.response().differenceTo(reduced);
    const double before = std::exchange(estimate, agreed(difference.relative));
    numQuiet = std::abs(estimate - before) <= settled * estimate ? numQuiet + 1 : 0;
    // A resonance can hide from any one solve.
    if (numQuiet == (shift.imag() != 0 ? 3 : 1)) break;
  }
  return estimate;
}

int SurrogatePlanner::orderFor(double target, int floor) {
  constexpr double kTolerance = 1e-3;
  // Orders far above the one that is needed are dear, and often give unstable models.
  constexpr int kOrderOverStep = 4;
  target = std::max(target, kLeastError);
  const auto meets = [&](int order) {
    prepareFor(order);
    if (surrogate_.size() <= order) return true;  // It has all that the inputs reach.
    const Candidate candidate = bestOf({}, order, true, kTolerance);
    // The projection can have unstable poles that the model lacks, and then hands them down at any
    // order. The full-size steps will remove them.
    const Modes modes = stableModes();
    const bool mayBeUnstable = std::any_of(modes.begin(), modes.end(),
                                           [](const Mode& mode) { return mode.pole.real() >= 0; });
    return agreed(candidate.isStable || mayBeUnstable ? candidate.error : HUGE_VAL) < target;
  };
  int tooSmall = floor, enough = floor + 1;
  for (int step = 1; enough < largestOrder() && !meets(enough);
       step = std::min(2 * step, 2 + enough / kOrderOverStep)) {
    tooSmall = enough;
    enough = std::min(enough + step, largestOrder());
  }
  while (enough - tooSmall > 1) {
    const int middle = (enough + tooSmall) / 2;
    (meets(middle) ? enough : tooSmall) = middle;
  }
  return enough;
}

}  // namespace RBiCG::Details
