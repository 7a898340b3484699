#include "surrogate/Surrogate.hpp"

#include <RBiCG_TpetraKernels.hpp>

namespace RBiCG::Details {
namespace {

using Belos::Details::sideBySide;
using Belos::Details::stacked;

int numColumnsOf(const Teuchos::RCP<const Tall>& vectors) {
  return vectors.is_null() ? 0 : static_cast<int>(vectors->getNumVectors());
}

// An orthonormal basis, without the columns that add less than `least` to it. Null if none is left.
Teuchos::RCP<Tall> withoutDependent(const Teuchos::RCP<Tall>& vectors, double least) {
  int kept = 0;
  for (int j = 0; j < numColumnsOf(vectors); ++j) {
    const auto column = vectors->getVectorNonConst(kept);
    if (kept < j) column->assign(*vectors->getVector(j));
    if (appendToBasis(*vectors, kept, *column)(kept) > least) ++kept;
  }
  return kept > 0 ? vectors->subViewNonConst(Teuchos::Range1D(0, kept - 1)) : Teuchos::null;
}

}  // namespace

Surrogate::Surrogate(const Pencil& pencil) : pencil_(pencil), fastest_(pencil.fastestRate()) {}

void Surrogate::allowVectors(int count) {
  count = std::min(count, pencil_.numStates());
  if (count <= numColumnsOf(storage_)) return;
  // Columns that are never written take no memory.
  const auto larger = Teuchos::rcp(new Tall(pencil_.map(), count, false));
  if (size() > 0) larger->subViewNonConst(Teuchos::Range1D(0, size() - 1))->assign(*basis());
  storage_ = larger;
}

void Surrogate::add(const InterpolationPoints& points) {
  std::vector<VectorParts> solutions;
  for (const InterpolationPoint& point : points)
    solutions.insert(solutions.end(), {point.v, point.w});
  const auto vectors = realColumns(solutions);
  std::vector<double> norms(vectors->getNumVectors());
  vectors->norm2(Teuchos::arrayViewFromVector(norms));
  for (double& norm : norms) norm = norm > 0 ? 1 / norm : 0;
  vectors->scale(Teuchos::arrayViewFromVector(norms));

  const int room = numColumnsOf(storage_);
  if (room < pencil_.numStates() && size() + numColumnsOf(vectors) > room)
    compressTo(std::min(room / 2, room - numColumnsOf(vectors)));
  const auto directions = isComplete() ? Teuchos::null : newDirectionsIn(*vectors);
  if (!directions.is_null()) append(*directions);
  if (size() == 0) return;

  // A direction that an older step alone has must be a hundred times larger to be kept.
  constexpr double kAgeingOfStep = 0.01;
  const double share = std::min(4.0 * numColumnsOf(vectors) / room, 1.0);
  const DenseMatrix older = stacked({std::pow(kAgeingOfStep, share) * history_,
                                     DenseMatrix(size() - history_.rows(), history_.cols())});
  const int numOlder = std::min(older.cols(), 2 * room);
  history_ = sideBySide(
      {older.colRange(older.cols() - numOlder, numOlder), transposeTimes(*basis(), *vectors)});
}

// Block Gram-Schmidt twice. The first round finds what is new, and the second makes it orthogonal.
Teuchos::RCP<Tall> Surrogate::newDirectionsIn(const Tall& vectors) const {
  // Less of a unit vector is the rounding error of the first round, and then of the second.
  constexpr double kRounding = 1e-13, kLeastRemainder = 0.1;
  auto directions = Teuchos::rcp(new Tall(vectors, Teuchos::Copy));
  for (const double least : {kRounding, kLeastRemainder}) {
    if (size() > 0) subtractTimes(*basis(), transposeTimes(*basis(), *directions), *directions);
    directions = withoutDependent(directions, least);
    if (directions.is_null()) return directions;
  }
  const int count = std::min(numColumnsOf(directions), numColumnsOf(storage_) - size());
  return directions->subViewNonConst(Teuchos::Range1D(0, count - 1));
}

void Surrogate::append(const Tall& directions) {
  const int before = size();
  const int after = before + static_cast<int>(directions.getNumVectors());
  storage_->subViewNonConst(Teuchos::Range1D(before, after - 1))->assign(directions);
  const auto all = storage_->subView(Teuchos::Range1D(0, after - 1));
  const auto extended = [&](const DenseMatrix& small, const CrsMatrix<double>& full) {
    DenseMatrix result(after, after);
    result.setBlock(0, 0, small);
    if (before > 0)
      result.setBlock(before, 0,
                      transposeTimes(*times(full, directions, Teuchos::TRANS), *basis()));
    result.setBlock(0, before, transposeTimes(*all, *times(full, directions)));
    return result;
  };
  model_.E = extended(model_.E, pencil_.E());
  model_.A = extended(model_.A, pencil_.A());
  projectPorts();
}

void Surrogate::projectPorts() {
  model_.B = transposeTimes(*basis(), pencil_.B());
  model_.C = transposeTimes(pencil_.CTransposed(), *basis());
  modes_.reset();
  hessenberg_.reset();
  response_.reset();
}

void Surrogate::compressTo(int count) {
  DenseMatrix kept = Belos::Details::singularValueDecomposition(history_).left;
  kept = kept.colRange(0, std::min(count, kept.cols()));
  TpetraKernels<double>::agreeOn(kept, pencil_.B());
  const auto vectors = lifted(kept);
  storage_->subViewNonConst(Teuchos::Range1D(0, kept.cols() - 1))->assign(*vectors);
  history_ = kept.adjoint() * history_;
  model_ = projected(model_, kept, kept);
  projectPorts();
}

const Modes& Surrogate::modes() {
  if (!modes_) modes_ = agreedModesOf(model_, pencil_.B());
  return *modes_;
}

const HessenbergModel& Surrogate::hessenberg() {
  if (!hessenberg_) hessenberg_.emplace(model_);
  return *hessenberg_;
}

const ResponseTable& Surrogate::response() {
  if (!response_) response_.emplace(hessenberg(), modes(), fastest_);
  return *response_;
}

void Surrogate::guess(InterpolationPoint& point) {
  if (size() == 0) return;
  const auto [v, w] = hessenberg().solveAt(point);
  if (onAnyRank(*pencil_.map()->getComm(), !std::isfinite(lengthOf(v) + lengthOf(w)))) return;
  point.v = lifted(hessenberg().originalV(v), point.isComplex());
  point.w = lifted(hessenberg().originalW(w), point.isComplex());
}

}  // namespace RBiCG::Details
