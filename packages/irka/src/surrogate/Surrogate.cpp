#include "surrogate/Surrogate.hpp"

namespace RBiCG::Details {

Surrogate::Surrogate(const Pencil& pencil, bool hasTwoBases)
    : pencil_(pencil), fastest_(pencil.fastestRate()), bases_(hasTwoBases ? 2 : 1) {}

void Surrogate::allowVectors(int count) {
  for (GrowingBasis& each : bases_)
    each.reserve(pencil_.map(),
                 std::min(count / static_cast<int>(bases_.size()), pencil_.numStates()));
}

void Surrogate::add(const InterpolationPoints& points) {
  std::vector<std::vector<VectorParts>> solutions(bases_.size());
  for (const InterpolationPoint& point : points) {
    solutions.front().push_back(point.v);
    solutions.back().push_back(point.w);
  }
  std::vector<std::pair<GrowingBasis*, Teuchos::RCP<Tall>>> additions;
  for (std::size_t k = 0; k < bases_.size(); ++k)
    additions.emplace_back(&bases_[k], realColumns(solutions[k]));
  const int capacity = bases_.front().capacity();
  if (capacity < pencil_.numStates() && size() > capacity / 2 &&
      size() + static_cast<int>(additions.front().second->getNumVectors()) > capacity) {
    std::vector<DenseMatrix> kept;
    for (GrowingBasis& each : bases_) kept.push_back(each.keepNewest(capacity / 2));
    model_ = projected(model_, kept.front(), kept.back());
  }
  GrowingBasis::extendTogether(additions);
  if (bases_.front().size() > size()) extendProjection();
  if (size() > 0) projectPorts();
}

void Surrogate::extendProjection() {
  const int before = size(), after = bases_.front().size();
  const auto V = basis(Belos::PrimarySide).vectors(), W = basis(Belos::DualSide).vectors();
  const Teuchos::Range1D added(before, after - 1);
  const auto extended = [&](const DenseMatrix& small, const CrsMatrix<double>& full) {
    DenseMatrix result(after, after);
    result.setBlock(0, 0, small);
    if (before > 0)
      result.setBlock(before, 0,
                      transposeTimes(*times(full, *W->subView(added), Teuchos::TRANS),
                                     *V->subView(Teuchos::Range1D(0, before - 1))));
    result.setBlock(0, before, transposeTimes(*W, *times(full, *V->subView(added))));
    return result;
  };
  model_.E = extended(model_.E, pencil_.E());
  model_.A = extended(model_.A, pencil_.A());
}

void Surrogate::projectPorts() {
  model_.B = transposeTimes(*basis(Belos::DualSide).vectors(), pencil_.B());
  model_.C = transposeTimes(pencil_.CTransposed(), *basis(Belos::PrimarySide).vectors());
  modes_.reset();
  hessenberg_.reset();
  response_.reset();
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
  point.v = lifted(Belos::PrimarySide, hessenberg().originalV(v), point.isComplex());
  point.w = lifted(Belos::DualSide, hessenberg().originalW(w), point.isComplex());
}

}  // namespace RBiCG::Details
