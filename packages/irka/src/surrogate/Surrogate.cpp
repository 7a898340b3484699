#include "surrogate/Surrogate.hpp"

#include <RBiCG_TpetraKernels.hpp>

namespace RBiCG::Details {

Surrogate::Surrogate(const Pencil& pencil, Bases bases, const FrequencyRange& range)
    : pencil_(pencil),
      isPrimaryAlone_(bases == Bases::PrimaryAlone),
      range_(range),
      bases_(bases == Bases::Two ? 2 : 1) {}

double Surrogate::agreed(double value) const {
  Teuchos::broadcast(*pencil_.map()->getComm(), 0, 1, &value);
  return value;
}

void Surrogate::agreeOn(std::initializer_list<DenseMatrix*> matrices) const {
  for (DenseMatrix* matrix : matrices) TpetraKernels<double>::agreeOn(*matrix, pencil_.B());
}

void Surrogate::allowVectors(int count) {
  for (GrowingBasis& each : bases_)
    each.reserve(pencil_.map(),
                 std::min(count / static_cast<int>(bases_.size()), pencil_.numStates()));
}

void Surrogate::add(const InterpolationPoints& points, bool needsDual) {
  std::vector<std::vector<VectorParts>> solutions(bases_.size());
  for (const InterpolationPoint& point : points) {
    solutions.front().push_back(point.v);
    if (needsDual || !isPrimaryAlone_) solutions.back().push_back(point.w);
    shifts_.push_back(point.shift);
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
    projectPorts();
  }
  GrowingBasis::extendTogether(additions);
  if (bases_.front().size() == size()) return;
  extendProjection();
  projectPorts();
}

void Surrogate::ignoreBelow(double frequency) {
  // A band keeps its upper part in any case.
  range_.low =
      std::max(range_.low, range_.isBand() ? std::min(frequency, range_.high / 2) : frequency);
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
  ++revision_;
  modes_.reset();
  truncation_.reset();
  response_.reset();
  solvable_.reset();
}

const Modes& Surrogate::modes() {
  if (!modes_) modes_ = agreedModesOf(model_, pencil_.B(), middleRate());
  return *modes_;
}

const SolvableModel& Surrogate::solvable() {
  if (!solvable_) solvable_ = solvableFormOf(model_, modes(), middleRate());
  return *solvable_;
}

const ResponseTable& Surrogate::response() {
  if (!response_) response_.emplace(solvable(), modes(), range_, middleRate());
  return *response_;
}

const Truncation& Surrogate::truncation() {
  if (!truncation_) truncation_.emplace(solvable(), response());
  return *truncation_;
}

void Surrogate::guess(InterpolationPoint& point) {
  if (size() == 0) return;
  const auto [v, w] = solvable().solutionsAt({point});
  DenseMatrix right = solvable().right * v, left = solvable().left * w;
  agreeOn({&right, &left});
  if (!right.isFinite() || !left.isFinite()) return;
  const auto vectorOf = [&](Belos::SystemSide side, const DenseMatrix& parts) {
    return times(*basis(side).vectors(), columnIn(parts, 0, point.isComplex()), point.isComplex());
  };
  point.v = vectorOf(Belos::PrimarySide, right);
  point.w = vectorOf(Belos::DualSide, left);
}

}  // namespace RBiCG::Details
