#include "Equilibration.hpp"

#include <RBiCG_Collective.hpp>

namespace RBiCG::Details {
namespace {

// Among the scales of the rows or the columns, this ratio costs a few digits at most. Graded meshes
// have it, and multigrid does better on their matrices as they are.
constexpr double kHarmlessRatio = 1e3;
// For sums that need only be of one order of magnitude.
constexpr double kEvenEnough = 2;

// Of the magnitudes that are not zero: the largest, and the inverse of the least.
std::array<double, 2> extremesOf(const double* values, std::size_t count, const Comm& comm) {
  std::array<double, 2> own{}, all{};
  for (std::size_t i = 0; i < count; ++i) {
    if (const double size = std::abs(values[i]); size > 0)
      own = {std::max(own[0], size), std::max(own[1], 1 / size)};
  }
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 2, own.data(), all.data());
  return all;
}

// The factor in the rate that gives A and E equal shares of the rows that have both.
double evenShares(const MultiVector<double>& sumsOfA, const MultiVector<double>& sumsOfE) {
  std::array<double, 2> own{}, shares{};
  const HostColumns<const double> a(sumsOfA), e(sumsOfE);
  for (int i = 0; i < a.length(); ++i) {
    if (!(a[0][i] > 0 && e[0][i] > 0)) continue;
    own[0] += a[0][i] / (a[0][i] + e[0][i]);
    own[1] += e[0][i] / (a[0][i] + e[0][i]);
  }
  Teuchos::reduceAll(*sumsOfA.getMap()->getComm(), Teuchos::REDUCE_SUM, 2, own.data(),
                     shares.data());
  return std::isnormal(shares[0] / shares[1]) ? shares[0] / shares[1] : 1;
}

}  // namespace

Equilibration::Equilibration(const Pencil& pencil)
    : rows(pencil.map()),
      columns(pencil.map()),
      rowSums_(pencil.map()),
      columnSums_(pencil.map()),
      diagonalOfA_(pencil.map()),
      diagonalOfE_(pencil.map()) {
  rows.putScalar(1);
  columns.putScalar(1);
  pencil.A().getLocalDiagCopy(diagonalOfA_);
  pencil.E().getLocalDiagCopy(diagonalOfE_);
  diagonalOfA_.abs(diagonalOfA_);
  diagonalOfE_.abs(diagonalOfE_);
}

// Returns by what factor the rate has changed, up or down.
double Equilibration::measure(Pencil& pencil) {
  pencil.magnitudes(1, 0).apply(columns, rowSums_);
  pencil.magnitudes(0, rate).apply(columns, columnSums_);
  const double factor = evenShares(rowSums_, columnSums_);
  rate *= factor;
  const CrsMatrix<double>& magnitudes = pencil.magnitudes(1, rate, false);
  magnitudes.apply(columns, rowSums_);
  magnitudes.apply(rows, columnSums_, Teuchos::TRANS);
  combineEntries(rowSums_, rows, std::multiplies());
  combineEntries(columnSums_, columns, std::multiplies());
  return std::max(factor, 1 / factor);
}

// Osborne's iteration, on all states at once and so by half steps. Where E has no diagonal entry,
// the row and the column get the sum `rate`, which makes it Sinkhorn's.
void Equilibration::balanceRowsWithColumns(Pencil& pencil) {
  // Along a chain of states, as in a companion form, the imbalances multiply.
  constexpr double kCloseEnough = 1.05;
  // Couplings that are no larger than the diagonal may stay. Balancing those would turn a flow into
  // a steep grading of the states.
  constexpr double kWeightOfDiagonal = 20;
  // A chain passes an imbalance along by one state in each round, but long ones are not that
  // uneven.
  constexpr double kMostRounds = 20000, kLeastRounds = 200, kMostEntriesInAll = 1e8;
  const double numRounds =
      std::clamp(kMostEntriesInAll / static_cast<double>(pencil.A().getGlobalNumEntries()),
                 kLeastRounds, kMostRounds);
  const auto normalized = [](double scale, double entry) {
    return entry > 0 ? 1 / std::sqrt(entry) : scale;
  };
  combineEntries(rows, diagonalOfE_, normalized);
  combineEntries(columns, diagonalOfE_, normalized);
  for (int round = 0; round < numRounds; ++round) {
    double worst = measure(pencil) > kEvenEnough ? HUGE_VAL : 1;
    const HostColumns<double> r(rows), c(columns);
    const HostColumns<const double> inRow(rowSums_), inColumn(columnSums_), a(diagonalOfA_),
        e(diagonalOfE_);
    for (int i = 0; i < r.length(); ++i) {
      const double diagonal = r[0][i] * a[0][i] * c[0][i];
      const double ratio = inColumn[0][i] / inRow[0][i];
      if (!std::isnormal(ratio)) continue;
      const double product =
          e[0][i] > 0 ? 1 : rate / std::sqrt(inRow[0][i]) / std::sqrt(inColumn[0][i]);
      const double felt = (inColumn[0][i] + kWeightOfDiagonal * diagonal) /
                          (inRow[0][i] + kWeightOfDiagonal * diagonal);
      const bool isEven = product < kEvenEnough && 1 / product < kEvenEnough;
      worst = std::max({worst, felt, 1 / felt, isEven ? 1 : HUGE_VAL});
      const double similarity = std::sqrt(std::sqrt(ratio)), congruence = std::sqrt(product);
      r[0][i] *= congruence * similarity;
      c[0][i] *= congruence / similarity;
    }
    if (!onAnyRank(*pencil.map()->getComm(), worst > kCloseEnough)) break;
  }
}

// Ruiz's iteration.
void Equilibration::evenOutStates(Pencil& pencil) {
  // Each halves the exponents of what is out of balance.
  constexpr int kMostRounds = 30;
  for (int round = 0; round < kMostRounds; ++round) {
    double worst = measure(pencil);
    const HostColumns<double> r(rows), c(columns);
    const HostColumns<const double> inRow(rowSums_), inColumn(columnSums_), e(diagonalOfE_);
    for (int i = 0; i < r.length(); ++i) {
      const double diagonal = rate * r[0][i] * e[0][i] * c[0][i];
      const double sum = std::sqrt(inRow[0][i] + diagonal) * std::sqrt(inColumn[0][i] + diagonal);
      if (!std::isnormal(sum)) continue;
      worst = std::max({worst, sum, 1 / sum});
      r[0][i] /= std::sqrt(sum);
      c[0][i] /= std::sqrt(sum);
    }
    if (!onAnyRank(*pencil.map()->getComm(), worst > kEvenEnough)) break;
  }
}

bool Equilibration::isNeedless() const {
  for (const Tpetra::Vector<double>* factors : {&rows, &columns}) {
    const HostColumns<const double> entries(*factors);
    const auto [largest, inverseOfLeast] =
        extremesOf(entries[0], entries.length(), *factors->getMap()->getComm());
    if (largest * inverseOfLeast > kHarmlessRatio ||
        Belos::Details::unitIfExtreme(largest * largest) != 1)
      return false;
  }
  return true;
}

void Equilibration::makeSymmetric() {
  combineEntries(rows, columns, [](double a, double b) { return std::sqrt(a) * std::sqrt(b); });
  columns.assign(rows);
}

bool hasEvenEntries(const Pencil& pencil) {
  for (const CrsMatrix<double>* matrix : {&pencil.A(), &pencil.E()}) {
    const auto values = matrix->getLocalMatrixHost().values;
    const auto [largest, inverseOfLeast] =
        extremesOf(values.data(), values.size(), *matrix->getComm());
    if (largest * inverseOfLeast > kHarmlessRatio * kHarmlessRatio) return false;
  }
  return true;
}

}  // namespace RBiCG::Details
