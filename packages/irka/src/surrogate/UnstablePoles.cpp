#include "surrogate/UnstablePoles.hpp"

#include "InnerSolves.hpp"
#include "models/SchurForm.hpp"

namespace RBiCG::Details {
namespace {

// Over its scale: a pole that is nearer to a kept one is that one, less accurately.
constexpr double kSamePole = 1e-4;
// The shift's distance in inverse iteration. Each round gains two digits, and the solve is regular.
constexpr double kIterationOffset = 0.01;
// Near zero and near a multiple pole, s E - A is singular to a higher power.
constexpr double kOffsetFromCluster = 0.1;
// Over the scale of a kept zero: below, G is mostly what the rounding errors have left of it.
constexpr double kLowestAboveZero = 1e-3;
constexpr double kSolveTolerance = 1e-10;
// A pole that only the projection has leaves a residual as large as its terms.
constexpr double kNearlyExact = 0.05;

bool isWithin(const PolePlace& place, std::complex<double> pole) {
  return std::abs(pole - place.pole) <= std::max(place.radius, kSamePole * place.scale);
}

}  // namespace

bool UnstablePoles::Suspect::isProven() const {
  // No pole of the projection alone lies within rounding of zero.
  if (pole == 0.0) return residual < kNearlyExact;
  // A stable model could feign the pole only with a transient that grows by the inverse of the
  // first. On the axis, the second is all that can be had.
  constexpr double kShareOfGrowth = 1e-3, kOnAxis = 1e-7;
  return residual < std::max(kShareOfGrowth * pole.real() / scale, kOnAxis);
}

bool UnstablePoles::hasZero() const {
  return std::any_of(kept_.begin(), kept_.end(),
                     [](const PolePlace& place) { return place.pole == 0.0; });
}

int UnstablePoles::numUndamped() const {
  int count = 0;
  for (const PolePlace& place : kept_) {
    if (std::abs(place.pole.real()) > kNoDamping * place.scale) return 0;
    count += place.pole != 0.0 ? 1 : 0;
  }
  return count;
}

bool UnstablePoles::holds(std::complex<double> pole) const {
  return std::any_of(kept_.begin(), kept_.end(),
                     [&](const PolePlace& place) { return isWithin(place, pole); });
}

double UnstablePoles::uncertaintyOf(const Mode& mode) const {
  constexpr double kRoundings = 10;
  return kRoundings * Belos::Details::kEpsilon<double> * pencil_.normOfA() * mode.condition;
}

bool UnstablePoles::isZero(const Mode& mode) const {
  // Rounding moves a triple pole less far. A pole beyond is only ill-conditioned.
  return std::abs(mode.pole) <= std::min(uncertaintyOf(mode), kSamePole * pencil_.fastestRate());
}

std::vector<const Mode*> UnstablePoles::visibleModes() const {
  // Beyond this many times the fastest rate, a pole comes from a singular E.
  constexpr double kBeyond = 100;
  // Of the heaviest's weight: such a pole is what rounding has left of another.
  constexpr double kInvisible = 1e-20;
  std::vector<const Mode*> modes;
  double heaviest = 0;
  for (const Mode& mode : surrogate_.modes()) {
    if (holds(mode.pole) || isZero(mode) || std::abs(mode.pole) > kBeyond * pencil_.fastestRate())
      continue;
    modes.push_back(&mode);
    heaviest = std::max(heaviest, mode.weight);
  }
  modes.erase(
      std::remove_if(modes.begin(), modes.end(),
                     [&](const Mode* mode) { return mode->weight < kInvisible * heaviest; }),
      modes.end());
  return modes;
}

// Rounding errors bring further copies of a zero into the surrogate. On their way there, they are
// poles with next to no weight, or with few digits.
double UnstablePoles::slowestRate() const {
  constexpr double kLeastWeight = 1e-10, kMostUncertainty = 0.01;
  double heaviest = 0;
  std::vector<const Mode*> modes;
  for (const Mode* mode : visibleModes()) {
    if (uncertaintyOf(*mode) < kMostUncertainty * std::abs(mode->pole)) modes.push_back(mode);
  }
  for (const Mode* mode : modes) heaviest = std::max(heaviest, mode->weight);
  const auto first = std::find_if(modes.begin(), modes.end(), [&](const Mode* mode) {
    return mode->weight > kLeastWeight * heaviest;
  });
  return first != modes.end() ? std::abs((*first)->pole) : pencil_.fastestRate();
}

void UnstablePoles::keepAway(InterpolationPoints& points) const {
  for (InterpolationPoint& point : points) {
    for (const PolePlace& place : kept_) {
      const double least = (place.pole == 0.0 ? kLowestAboveZero : kIterationOffset) * place.scale;
      if (std::abs(point.shift - place.pole) < least) point.shift.real(place.pole.real() + least);
    }
  }
}

bool UnstablePoles::examine(int mostPoles) {
  std::vector<Suspect> proven = provenSuspects(mostPoles);
  if (!proven.empty() && std::min(pencil_.numInputs(), pencil_.numOutputs()) > 1) {
    for (const Suspect& suspect : proven) seekCopiesOf(suspect);
    proven = provenSuspects(mostPoles);
  }
  if (proven.empty()) return false;
  takeOut(std::move(proven));
  return true;
}

// Each mix of the inputs reaches one direction of a multiple pole.
void UnstablePoles::seekCopiesOf(const PolePlace& place) {
  const auto numCopies = [&] {
    const Modes& modes = surrogate_.modes();
    return std::count_if(modes.begin(), modes.end(), [&](const Mode& mode) {
      return std::abs(mode.pole - place.pole) < kIterationOffset * place.scale;
    });
  };
  const double offset = std::max(kSamePole * place.scale, place.radius / kIterationOffset);
  for (std::ptrdiff_t before = 0; numCopies() > before;) {
    before = numCopies();
    InterpolationPoints points = pointsAt({place.pole + offset}, pencil_, ++seed_);
    InterpolationPoint& point = points.front();
    if (trySolve(pencil_, point.shift, point.system(pencil_), pool_, kSolveTolerance))
      surrogate_.add(points, true);
  }
}

std::vector<UnstablePoles::Suspect> UnstablePoles::provenSuspects(int mostPoles) {
  constexpr int kMostRounds = 8, kRoundsOfGrace = 2;
  // Three for each rigid motion of a body.
  constexpr int kMostRoundsAtZero = 18;
  // G is then right to the square of this.
  constexpr double kSettled = 1e-9;
  std::vector<Suspect> current = suspects(mostPoles);
  const bool hasSuspects = !current.empty();
  for (int round = 0; round < kMostRoundsAtZero; ++round) {
    std::vector<Suspect> open;
    // In a stiff model, slow modes beside a zero leave less of a residual than rounding does. And
    // each copy of a zero that rounding brings in spoils the others, until it has converged too. So
    // a zero's residual that stops falling is no reason to stop.
    std::copy_if(current.begin(), current.end(), std::back_inserter(open),
                 [&](const Suspect& suspect) {
                   if (suspect.pole == 0.0)
                     return round < kRoundsOfGrace || suspect.residual > kSettled;
                   return suspect.residual > kSettled &&
                          (round < kRoundsOfGrace || (round < kMostRounds && suspect.isLikely));
                 });
    if (open.empty()) break;
    const int revision = surrogate_.revision();
    iterateAt(open);
    if (surrogate_.revision() == revision) break;
    current = suspects(mostPoles);
  }
  current.erase(std::remove_if(current.begin(), current.end(),
                               [](const Suspect& suspect) { return !suspect.isProven(); }),
                current.end());
  if (hasSuspects && current.empty()) ++numFalseAlarms_;
  return current;
}

// Takes the mode and its copies out of `unplaced`, and counts their poles.
PolePlace UnstablePoles::placeOf(const Mode& mode, std::vector<const Mode*>& unplaced,
                                 int& count) const {
  // Over the pole's size: rounding splits a simple pole's copies by less than the first, and an
  // eightfold pole by less than the second.
  constexpr double kLeastSplit = 1e-8, kWidestSplit = 0.03;
  const double size = std::abs(mode.pole);
  const auto copies =
      std::stable_partition(unplaced.begin(), unplaced.end(), [&](const Mode* other) {
        if (isZero(mode) || isZero(*other)) return isZero(mode) != isZero(*other);
        return std::abs(other->pole - mode.pole) >
               std::clamp(uncertaintyOf(mode) + uncertaintyOf(*other), kLeastSplit * size,
                          kWidestSplit * size);
      });
  const bool isReal = mode.pole.imag() <= std::min(uncertaintyOf(mode), kWidestSplit * size);
  PolePlace place{isReal ? mode.pole.real() : mode.pole, size};
  if (isZero(mode)) place = {0, slowestRate()};
  count = 0;
  for (auto copy = copies; copy != unplaced.end(); ++copy) {
    count += (*copy)->numPoles();
    place.radius = std::max(place.radius, 2 * std::abs((*copy)->pole - place.pole));
  }
  unplaced.erase(copies, unplaced.end());
  return place;
}

std::vector<UnstablePoles::Suspect> UnstablePoles::suspects(int mostPoles) {
  // A pole with less damping cannot be told from one without.
  constexpr double kLeastDamping = 1e-9;
  // A pole with less of G does not show in a reduced model of three digits.
  constexpr double kLeastShare = 1e-6;
  // A projection of some models always has unstable poles. So of those that are far from exact and
  // that still move about, only the heaviest are looked into, and each false alarm raises the bar.
  constexpr std::size_t kMostInexact = 2;
  constexpr double kBarAfterAlarm = 100, kLeastMovement = 0.05;
  double leastWeight = 0;
  std::vector<double> weights;
  const Shifts before = std::exchange(lastSeen_, {});
  for (const Mode* mode : visibleModes()) {
    leastWeight = std::max(leastWeight, kLeastShare * mode->weight);
    if (mode->pole.real() < 0) continue;
    weights.push_back(mode->weight);
    lastSeen_.push_back(mode->pole);
  }
  std::sort(weights.begin(), weights.end(), std::greater());
  const double bar = std::max(leastWeight * std::pow(kBarAfterAlarm, numFalseAlarms_),
                              weights.size() > kMostInexact ? weights[kMostInexact - 1] : 0);
  const auto hasStayed = [&](const Mode& mode) {
    return before != lastSeen_ && mode.weight > leastWeight &&
           std::any_of(before.begin(), before.end(), [&](auto pole) {
             return std::abs(pole - mode.pole) < kLeastMovement * mode.pole.real();
           });
  };
  std::vector<const Mode*> unplaced;
  for (const Mode& mode : surrogate_.modes()) {
    if (!holds(mode.pole) && std::abs(mode.pole) < pencil_.fastestRate() / kSamePole)
      unplaced.push_back(&mode);
  }
  const auto isNotStable = [&](const Mode* mode) {
    const double size = std::abs(mode->pole);
    return isZero(*mode) ||
           -mode->pole.real() <=
               std::clamp(uncertaintyOf(*mode), kLeastDamping * size, kSamePole * size);
  };

  std::vector<Suspect> result;
  std::optional<SchurForm> schur;
  for (int numPoles = 0, count = 0; numPoles < 2 * mostPoles;) {
    const auto next = std::find_if(unplaced.begin(), unplaced.end(), isNotStable);
    if (next == unplaced.end()) break;
    const Mode& mode = **next;
    Suspect suspect{{placeOf(mode, unplaced, count)}};
    if (count > (suspect.pole.imag() == 0 ? 1 : 2)) {
      // Any factor that keeps it off the round numbers at which made-up models have their poles.
      if (!schur) schur.emplace(surrogate_.model(), M_SQRT2 * surrogate_.middleRate());
      std::tie(suspect.X, suspect.Y) = schur->subspacesNear(suspect.pole, count);
    } else {
      for (const auto& [vector, basis] :
           {std::pair{&mode.right, &suspect.X}, {&mode.left, &suspect.Y}})
        *basis = orthogonalFactorOf(
            Belos::Details::sideBySide({vector->real, vector->imaginary}).colRange(0, count));
    }
    surrogate_.agreeOn({&suspect.X, &suspect.Y});
    if (!suspect.X.isFinite() || !suspect.Y.isFinite()) continue;
    suspect.residual = residualOf(suspect);
    suspect.isLikely = suspect.residual < kNearlyExact || hasStayed(mode);
    if (suspect.pole != 0.0 && !suspect.isLikely && mode.weight < bar) continue;
    result.push_back(std::move(suspect));
    numPoles += count;
  }
  return result;
}

double UnstablePoles::residualOf(const PoleCluster& cluster) const {
  // Of A's norm: the basis takes in no vector that has less that is new.
  constexpr double kRounding = 1e-12;
  const ReducedModel part = projected(surrogate_.model(), cluster.X, cluster.Y);
  const LuFactors E(part.E);
  double worst = 0;
  for (const auto side : {Belos::PrimarySide, Belos::DualSide}) {
    const bool isDual = side == Belos::DualSide;
    DenseMatrix poles = E.solve(isDual ? part.A.adjoint() : part.A, isDual);
    surrogate_.agreeOn({&poles});
    if (!poles.isFinite()) return HUGE_VAL;
    const auto basis = surrogate_.lifted(side, isDual ? cluster.Y : cluster.X);
    const auto mode = isDual ? Teuchos::TRANS : Teuchos::NO_TRANS;
    const auto images = times(pencil_.E(), *basis, mode),
               residual = times(pencil_.A(), *basis, mode);
    subtractTimes(*images, poles, *residual);
    worst = std::max(worst, (frobeniusNormOf(*residual) - kRounding * pencil_.normOfA()) /
                                (cluster.scale * frobeniusNormOf(*images)));
  }
  return worst;
}

void UnstablePoles::iterateAt(const std::vector<Suspect>& suspects) {
  InterpolationPoints points;
  for (const Suspect& suspect : suspects) {
    const int width = suspect.pole.imag() != 0 ? 2 : 1;
    const bool isSimple = suspect.X.cols() == width && suspect.pole != 0.0;
    const auto shift =
        suspect.pole + (isSimple ? kIterationOffset : kOffsetFromCluster) * suspect.scale;
    for (int j = 0; j < suspect.X.cols(); j += width) {
      InterpolationPoint point{shift, {}, {}, VectorParts::zeros(pencil_.map(), 1, width == 2)};
      point.w = point.v.copy();
      const VectorParts b{
          times(pencil_.E(), *surrogate_.lifted(Belos::PrimarySide, suspect.X.colRange(j)))};
      const VectorParts c{times(
          pencil_.E(), *surrogate_.lifted(Belos::DualSide, suspect.Y.colRange(j)), Teuchos::TRANS)};
      if (trySolveHard(
              pencil_, shift,
              {pencil_.at(shift), point.v, b.copy(width == 2), point.w, c.copy(width == 2)}, pool_,
              kSolveTolerance))
        points.push_back(point);
    }
  }
  if (!points.empty()) surrogate_.add(points, true);
}

// s = 1 is z at infinity. There, (1 - s) C (s E - A)^-1 B is a constant if A is E.
void UnstablePoles::addToConstant(const ReducedModel& part) {
  const LuFactors E(part.E);
  if (surrogate_.agreed(E.solve(part.A - part.E).frobeniusNorm()) > kSamePole)
    throw InputError(
        "the model is not causal: G grows with z, so its outputs depend on later inputs");
  const DenseMatrix term = pencil_.portUnits().appliedTo(-1.0 * part.C * E.solve(part.B));
  constant_ = constant_.size() > 0 ? constant_ + term : term;
  surrogate_.agreeOn({&constant_});
}

// With right and left invariant subspaces X and Y, and F = Y^T E X: B loses E X F^-1 Y^T B, and C
// loses C X F^-1 Y^T E.
void UnstablePoles::takeOut(std::vector<Suspect> proven) {
  const ReducedModel& model = surrogate_.model();
  DenseMatrix inB(model.B.rows(), model.B.cols()), inC(model.B.rows(), model.C.rows());
  for (Suspect& cluster : proven) {
    const ReducedModel whole = projected(model, cluster.X, cluster.Y);
    const LuFactors F(whole.E);
    inB = inB + cluster.X * F.solve(whole.B);
    inC = inC + cluster.Y * F.solve(whole.C.adjoint(), true);
    const std::complex<double> nearby = cluster.pole + M_SQRT1_2 * cluster.scale;
    double gain = lengthOf(surrogate_.solvable().transferFunction(nearby));
    if (part_.A.rows() > 0)
      gain += lengthOf(pencil_.portUnits().inverse().appliedTo(part_).transferFunction(nearby));
    ReducedModel least = cluster.minimalPartOf(model, gain);
    surrogate_.agreeOn(least);
    surrogate_.agreeOn({&cluster.X, &cluster.Y});
    kept_.push_back(cluster);
    if (cluster.pole == 0.0) surrogate_.ignoreBelow(kLowestAboveZero * cluster.scale);
    if (least.A.rows() == 0) continue;
    if (pencil_.time().isDiscrete() && isWithin(cluster, 1)) {
      addToConstant(least);
      continue;
    }
    part_ = sumOf(part_, pencil_.portUnits().appliedTo(least));
    bases_[Belos::PrimarySide].push_back({surrogate_.lifted(Belos::PrimarySide, cluster.X)});
    bases_[Belos::DualSide].push_back({surrogate_.lifted(Belos::DualSide, cluster.Y)});
  }
  surrogate_.agreeOn({&inB, &inC});
  const auto B = times(pencil_.E(), *surrogate_.lifted(Belos::PrimarySide, inB));
  const auto CTransposed =
      times(pencil_.E(), *surrogate_.lifted(Belos::DualSide, inC), Teuchos::TRANS);
  B->update(1, pencil_.B(), -1);
  CTransposed->update(1, pencil_.CTransposed(), -1);
  pencil_.setB(B);
  pencil_.setCTransposed(CTransposed);
  surrogate_.projectPorts();
}

}  // namespace RBiCG::Details
