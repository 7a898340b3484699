#include "Equilibration.hpp"

namespace RBiCG::Details {
namespace {

// Among the scales of the rows or the columns, this ratio costs a few digits at most. Graded meshes
// have it, and multigrid does better on their matrices as they are.
constexpr double kHarmlessRatio = 1e3;

// Of the magnitudes that are not zero.
class Extremes {
 public:
  void add(const double* values, std::size_t count, double factor = 1) {
    for (std::size_t i = 0; i < count; ++i) {
      if (const double size = factor * std::abs(values[i]); size > 0)
        own_ = {std::max(own_[0], size), std::max(own_[1], 1 / size)};
    }
  }
  void add(const MultiVector<double>& vectors, const std::vector<double>& units) {
    const HostColumns<const double> columns(vectors);
    for (int j = 0; j < columns.count(); ++j) add(columns[j], columns.length(), units[j]);
  }

  // The largest, and the inverse of the least.
  std::array<double, 2> over(const Comm& comm) const {
    std::array<double, 2> all{};
    Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 2, own_.data(), all.data());
    return all;
  }

 private:
  std::array<double, 2> own_{};
};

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

// Ruiz's form of Sinkhorn's iteration, which keeps a symmetric pencil symmetric.
Equilibration::Equilibration(Pencil& pencil) : rows(pencil.map()), columns(pencil.map()) {
  // Closer sums would take many rounds, and would turn a flow into a steep grading of the states.
  constexpr double kCloseEnough = 1.5;
  // A chain of states passes an imbalance along by one state and a small factor in each round.
  constexpr int kMostRounds = 1000;
  rows.putScalar(1);
  columns.putScalar(1);
  Tpetra::Vector<double> rowSums(pencil.map()), sumsOfE(pencil.map()), columnSums(pencil.map());
  for (int round = 0; round < kMostRounds; ++round) {
    pencil.magnitudes(1, 0).apply(columns, rowSums);
    pencil.magnitudes(0, rate).apply(columns, sumsOfE);
    const double factor = evenShares(rowSums, sumsOfE);
    rate *= factor;
    rowSums.update(factor, sumsOfE, 1);
    pencil.magnitudes(1, rate).apply(rows, columnSums, Teuchos::TRANS);
    double own = std::max(factor, 1 / factor), worst = 0;
    const auto improved = [&](double scale, double unscaledSum) {
      const double sum = scale * unscaledSum;
      if (!std::isnormal(sum)) return scale;
      own = std::max({own, sum, 1 / sum});
      return scale / std::sqrt(sum);
    };
    combineEntries(rows, rowSums, improved);
    combineEntries(columns, columnSums, improved);
    Teuchos::reduceAll(*pencil.map()->getComm(), Teuchos::REDUCE_MAX, 1, &own, &worst);
    if (worst < kCloseEnough) break;
  }
}

bool Equilibration::isNeedless() const {
  for (const Tpetra::Vector<double>* factors : {&rows, &columns}) {
    Extremes extremes;
    extremes.add(*factors, {1});
    const auto [largest, inverseOfLeast] = extremes.over(*factors->getMap()->getComm());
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
  std::array<Extremes, 4> parts;
  for (const int k : {0, 1}) {
    const auto values = (k == 0 ? pencil.A() : pencil.E()).getLocalMatrixHost().values;
    parts[k].add(values.data(), values.size());
  }
  parts[2].add(pencil.B(), pencil.portUnits().inputs);
  parts[3].add(pencil.CTransposed(), pencil.portUnits().outputs);
  return std::all_of(parts.begin(), parts.end(), [&](const Extremes& part) {
    const auto [largest, inverseOfLeast] = part.over(*pencil.map()->getComm());
    return largest * inverseOfLeast < kHarmlessRatio * kHarmlessRatio;
  });
}

}  // namespace RBiCG::Details
