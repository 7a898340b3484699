#include "surrogate/UnstablePoles.hpp"

#include <RBiCG_TpetraKernels.hpp>

#include "InnerSolves.hpp"

namespace RBiCG::Details {
namespace {

// Over its scale: two poles closer than this are one. A double pole is found to no better.
constexpr double kSamePole = 1e-4;
// The shift's distance in inverse iteration. Each round gains two digits, and the solve is regular.
constexpr double kIterationOffset = 0.01;
constexpr double kSolveTolerance = 1e-10;

// The size of the first pole above those that are zero beside it, or 0 if there are no such.
double rateAboveZeros(const Modes& modes, double fastest) {
  // Rounding moves a double pole at zero by the root of epsilon.
  constexpr double kLargestZero = 1e-8;
  // Twice the rigid motions of a body.
  constexpr std::size_t kMostZeros = 12;
  double rate = 0;
  for (std::size_t j = 1; j < std::min(modes.size(), kMostZeros + 1); ++j) {
    const double below = std::abs(modes[j - 1].pole), above = std::abs(modes[j].pole);
    if (below < kLargestZero * fastest && below < kSamePole * above && above < fastest / kSamePole)
      rate = above;
  }
  return rate;
}

// Of a multiple pole, the inputs reach and the outputs see only a part.
ReducedModel minimalFormOf(const ReducedModel& model, double scale) {
  // A part that is left over from the eigenvectors' errors is about as small as their square.
  constexpr double kNegligible = 1e-10;
  const HessenbergModel form(model);
  const int size = form.size();
  DenseMatrix V(size, 0), W(size, 0);
  const Modes modes = modesOf(model);
  for (std::size_t j = 0; j < 2 * modes.size(); ++j) {
    const std::complex<double> pole = modes[j / 2].pole;
    const std::complex<double> shift =
        pole + (0.1 + 0.01 * static_cast<double>(j)) * std::max(std::abs(pole), scale);
    const auto [v, w] = form.solveAt(
        pointsAt({shift}, model.B.cols(), model.C.rows(), static_cast<int>(j)).front());
    appendParts(1 / lengthOf(v) * v, shift.imag() != 0, V);
    appendParts(1 / lengthOf(w) * w, shift.imag() != 0, W);
  }
  auto svd = Belos::Details::singularValueDecomposition(W.adjoint() * form.model().E * V);
  if (svd.rank() == 0) return model;
  svd = svd.truncated(kNegligible * svd.values.front());
  if (svd.rank() >= size) return model;
  return projected(form.model(), orthogonalFactorOf(V * svd.right),
                   orthogonalFactorOf(W * svd.left));
}

}  // namespace

bool UnstablePoles::holds(std::complex<double> pole) const {
  return std::any_of(kept_.begin(), kept_.end(),
                     [&](const Place& place) { return place.distanceTo(pole) < kSamePole; });
}

void UnstablePoles::keepAway(InterpolationPoints& points) const {
  for (InterpolationPoint& point : points) {
    for (const Place& place : kept_) {
      // At zero, where the scale is not the pole's own size, only rounding counts as on the pole.
      const double least =
          std::max(kIterationOffset * std::abs(place.pole), kSamePole * place.scale);
      if (std::abs(point.shift - place.pole) < least) point.shift.real(place.pole.real() + least);
    }
  }
}

bool UnstablePoles::examine(int mostPoles) {
  std::vector<Suspect> confirmed = confirmedPoles(mostPoles);
  if (!confirmed.empty() && std::min(pencil_.numInputs(), pencil_.numOutputs()) > 1) {
    for (const Suspect& suspect : confirmed) seekCopiesOf(suspect);
    confirmed = confirmedPoles(mostPoles);
  }
  if (!confirmed.empty()) takeOut(confirmed);
  return !confirmed.empty();
}

// Each mix of the inputs reaches one direction of a multiple pole.
void UnstablePoles::seekCopiesOf(const Place& place) {
  const auto numCopies = [&] {
    const Modes& modes = surrogate_.modes();
    return std::count_if(modes.begin(), modes.end(),
                         [&](const Mode& mode) { return place.distanceTo(mode.pole) < kSamePole; });
  };
  for (std::ptrdiff_t before = 0; numCopies() > before;) {
    before = numCopies();
    InterpolationPoints points = pointsAt({place.pole + kSamePole * place.scale}, pencil_, ++seed_);
    InterpolationPoint& point = points.front();
    if (trySolve(pencil_, point.shift, point.system(pencil_), pool_, kSolveTolerance))
      surrogate_.add(points);
  }
}

std::vector<UnstablePoles::Suspect> UnstablePoles::confirmedPoles(int mostPoles) {
  constexpr int kMostRounds = 6;
  // The eigenvectors are then right to about the root of this.
  constexpr double kSettled = 1e-11;
  std::vector<Suspect> current = suspects(mostPoles);
  const bool hasSuspects = !current.empty();
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<Suspect> open;
    std::copy_if(current.begin(), current.end(), std::back_inserter(open),
                 [](const Suspect& suspect) { return suspect.movement > kSettled; });
    const auto isConverging = [](const Suspect& suspect) {
      return suspect.movement < kIterationOffset;
    };
    if (open.empty() || (round > 1 && std::none_of(open.begin(), open.end(), isConverging))) break;
    Shifts before = polesOf(surrogate_.modes());
    for (const auto pole : iterateAt(open))
      before.erase(std::remove(before.begin(), before.end(), pole), before.end());
    current.clear();
    for (Suspect& suspect : suspects(mostPoles)) {
      for (const auto pole : before)
        suspect.movement = std::min(suspect.movement, suspect.distanceTo(pole));
      // A slow pole, where one at zero would jump about with the rounding errors.
      const double decay = -suspect.pole.real();
      const bool isStable = decay > kSamePole * std::abs(suspect.pole) &&
                            suspect.movement * suspect.scale < kSamePole * decay &&
                            decay > kSettled * suspect.scale && !hasMirrorImage(suspect.pole);
      isStable ? slowButStable_.push_back(suspect.pole) : current.push_back(suspect);
    }
  }
  current.erase(std::remove_if(current.begin(), current.end(),
                               [](const Suspect& suspect) { return suspect.movement > kSamePole; }),
                current.end());
  if (hasSuspects && current.empty()) ++numFalseAlarms_;
  return current;
}

std::vector<UnstablePoles::Suspect> UnstablePoles::suspects(int mostPoles) {
  // A pole with less damping cannot be told from one without.
  constexpr double kLeastDamping = 1e-9;
  // A pole with less of G does not show in a reduced model of three digits. Each false alarm
  // raises the bar, since a projection of some models always has unstable poles.
  const double leastShare = 1e-6 * std::pow(100, numFalseAlarms_);
  const Modes& modes = surrogate_.modes();
  const double rate = rateAboveZeros(modes, fastest_);
  double heaviest = 0;
  for (const Mode& mode : modes)
    heaviest = holds(mode.pole) || std::abs(mode.pole) > fastest_ / kSamePole
                   ? heaviest
                   : std::max(heaviest, mode.weight);

  std::vector<Suspect> result;
  int numPoles = 0;
  for (const Mode& mode : modes) {
    const double size = std::abs(mode.pole);
    const bool isZero = size < kSamePole * rate;
    const auto isSame = [&](std::complex<double> pole) {
      return std::abs(pole - mode.pole) < kIterationOffset * size;
    };
    if (!(isZero || mode.pole.real() >= -kLeastDamping * size) || size > fastest_ / kSamePole ||
        holds(mode.pole) || std::any_of(slowButStable_.begin(), slowButStable_.end(), isSame) ||
        numPoles >= 2 * mostPoles) {
      continue;
    }
    if (!isZero && mode.weight < leastShare * heaviest && !isNearlyExact(mode)) continue;
    result.push_back({{mode.pole, isZero ? rate : size > 0 ? size : fastest_}, mode});
    numPoles += mode.numPoles();
  }
  return result;
}

// Rounding splits a double pole at zero, which a rigid motion has, into two of opposite signs.
bool UnstablePoles::hasMirrorImage(std::complex<double> pole) const {
  const Modes& modes = surrogate_.modes();
  return std::any_of(modes.begin(), modes.end(), [&](const Mode& mode) {
    return std::abs(mode.pole + pole) < kIterationOffset * std::abs(pole);
  });
}

bool UnstablePoles::isNearlyExact(const Mode& mode) const {
  // A pole that only the projection has leaves a residual as large as its terms.
  constexpr double kLargestResidual = 0.05;
  const VectorParts x = surrogate_.lifted(Belos::PrimarySide, mode.right, mode.isComplex());
  const VectorParts none = VectorParts::zeros(pencil_.map(), 1, mode.isComplex());
  return normOf(residualOf(pencil_.at(mode.pole), x, none)) <
         kLargestResidual * normOf(times(pencil_.A(), x));
}

// Returns the poles at which the solve has failed.
Shifts UnstablePoles::iterateAt(const std::vector<Suspect>& suspects) {
  Shifts failed;
  InterpolationPoints points;
  for (const Suspect& suspect : suspects) {
    InterpolationPoint& point = points.emplace_back(
        InterpolationPoint{suspect.pole + kIterationOffset * suspect.scale, {}, {}});
    point.v = VectorParts::zeros(pencil_.map(), 1, point.isComplex());
    point.w = point.v.copy();
    const VectorParts b = times(
        pencil_.E(), surrogate_.lifted(Belos::PrimarySide, suspect.mode.right, point.isComplex()));
    const VectorParts c =
        times(pencil_.E(), surrogate_.lifted(Belos::DualSide, suspect.mode.left, point.isComplex()),
              Teuchos::TRANS);
    if (trySolveHard(pencil_, point.shift, {pencil_.at(point.shift), point.v, b, point.w, c}, pool_,
                     kSolveTolerance))
      continue;
    points.pop_back();
    failed.push_back(suspect.pole);
  }
  if (!points.empty()) surrogate_.add(points);
  return failed;
}

// With right and left invariant subspaces X and Y, and F = Y^T E X: B loses E X F^-1 Y^T B, and C
// loses C X F^-1 Y^T E.
void UnstablePoles::takeOut(const std::vector<Suspect>& confirmed) {
  DenseMatrix X(surrogate_.size(), 0), Y(surrogate_.size(), 0);
  double scale = HUGE_VAL;
  for (const Suspect& suspect : confirmed) {
    appendParts(suspect.mode.right, suspect.mode.isComplex(), X);
    appendParts(suspect.mode.left, suspect.mode.isComplex(), Y);
    kept_.push_back(suspect);
    scale = std::min(scale, suspect.scale);
  }
  X = orthogonalFactorOf(X);
  Y = orthogonalFactorOf(Y);
  const ReducedModel part = projected(surrogate_.model(), X, Y);
  const DenseMatrix inverse =
      Belos::Details::singularValueDecomposition(part.E).truncated(0).pseudoInverse();
  DenseMatrix inB = X * (inverse * part.B), inC = Y * (part.C * inverse).adjoint();
  ReducedModel least = minimalFormOf(part, scale);
  for (DenseMatrix* matrix : {&inB, &inC, &least.E, &least.A, &least.B, &least.C})
    TpetraKernels<double>::agreeOn(*matrix, pencil_.B());
  part_ = sumOf(part_, least);

  const auto B =
      times(pencil_.E(), *surrogate_.lifted(Belos::PrimarySide, asComplex(inB), false).real);
  const auto CTransposed = times(
      pencil_.E(), *surrogate_.lifted(Belos::DualSide, asComplex(inC), false).real, Teuchos::TRANS);
  B->update(1, pencil_.B(), -1);
  CTransposed->update(1, pencil_.CTransposed(), -1);
  pencil_.setB(B);
  pencil_.setCTransposed(CTransposed);
  surrogate_.projectPorts();
}

}  // namespace RBiCG::Details
