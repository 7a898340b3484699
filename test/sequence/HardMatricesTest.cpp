// Whatever a dense direct solve brings to the tolerance, the defaults must bring there too.

#include <RBiCG_DirectFactors.hpp>
#include <random>

#include "support/Problems.hpp"

// Debian's Teuchos has no complex LAPACK.
extern "C" void zgesv_(const int* n, const int* numRhs, std::complex<double>* a, const int* lda,
                       int* pivots, std::complex<double>* b, const int* ldb, int* info);

namespace RBiCG::Testing {
namespace {

// The same on every rank.
class HardMatrix {
 public:
  explicit HardMatrix(unsigned seed) : isComplex(seed % 5 == 0), random_(seed) {
    const int side = 4 + static_cast<int>(random_() % 13);
    rows.resize(static_cast<std::size_t>(side) * side);
    const unsigned kind = seed % 4;
    kind == 0 ? fillAtRandom() : fillGrid(side, kind == 1 ? -uniform(0, 8) : 0);
    if (kind == 2) addConstraints(random_() % 2 == 0 ? 0 : std::pow(10.0, -uniform(6, 16)));
    if (kind == 3) removeDiagonals(uniform(0, 1));
    if (random_() % 2 == 0) std::shuffle(rows.begin(), rows.end(), random_);
    scale(3.0 * static_cast<double>(random_() % 3), 4.0 * static_cast<double>(random_() % 3));
  }

  int size() const { return static_cast<int>(rows.size()); }

  // The right-hand sides are in the units of the equations.
  std::vector<Complex> rhs(bool isDual) {
    std::vector<Complex> result;
    for (const double unit : isDual ? columnUnits_ : rowUnits_) result.push_back(unit * entry());
    return result;
  }

  // The relative residual of Gaussian elimination with partial pivoting.
  double directResidual(const std::vector<Complex>& b, bool isDual) const {
    const int n = size();
    std::vector<Complex> dense(rows.size() * rows.size());
    for (int i = 0; i < n; ++i) {
      for (const auto& [j, value] : rows[i])
        dense[isDual ? j + i * n : i + j * n] += isDual ? std::conj(value) : value;
    }
    std::vector<Complex> factors = dense, x = b;
    std::vector<int> pivots(n);
    int info = 0;
    const int one = 1;
    zgesv_(&n, &one, factors.data(), &n, pivots.data(), x.data(), &n, &info);
    double residual = 0, whole = 0;
    for (int i = 0; i < n; ++i) {
      Complex rest = b[i];
      for (int j = 0; j < n; ++j) rest -= dense[i + j * n] * x[j];
      residual += std::norm(rest);
      whole += std::norm(b[i]);
    }
    return info == 0 ? std::sqrt(residual / whole) : HUGE_VAL;
  }

  const bool isComplex;
  std::vector<Row> rows;

 private:
  double uniform(double low, double high) {
    return std::uniform_real_distribution(low, high)(random_);
  }
  int anyRow() { return static_cast<int>(random_() % rows.size()); }
  Complex entry() { return {uniform(-1, 1), isComplex ? uniform(-1, 1) : 0}; }

  void fillAtRandom() {
    for (int i = 0; i < size(); ++i) {
      rows[i] = {{(i + 1) % size(), entry() + 2.0},
                 {anyRow(), entry()},
                 {anyRow(), entry()},
                 {anyRow(), entry()}};
    }
  }

  void fillGrid(int side, double shift) {
    for (int i = 0; i < size(); ++i) {
      rows[i].emplace_back(i, 4 + shift);
      for (const int j : {i - side, i - 1, i + 1, i + side}) {
        if (j >= 0 && j < size()) rows[i].emplace_back(j, 0.2 * entry() - 1.0);
      }
    }
  }

  void addConstraints(double diagonal) {
    const int free = size();
    for (int first = 0; first + 2 < free; first += 3) {
      const int constraint = size();
      rows.push_back({{constraint, -diagonal}});
      for (const int j : {first, first + 2, (first + 7) % free}) {
        const Complex value = entry();
        rows[constraint].emplace_back(j, value);
        rows[j].emplace_back(constraint, value);
      }
    }
  }

  void removeDiagonals(double share) {
    for (Row& row : rows) {
      if (uniform(0, 1) < share) row.erase(row.begin());
    }
  }

  void scale(double rowDecades, double columnDecades) {
    for (int i = 0; i < size(); ++i) {
      rowUnits_.push_back(std::pow(10.0, uniform(-rowDecades, rowDecades)));
      columnUnits_.push_back(std::pow(10.0, uniform(-columnDecades, columnDecades)));
    }
    for (int i = 0; i < size(); ++i) {
      for (auto& [j, value] : rows[i]) value *= rowUnits_[i] * columnUnits_[j];
    }
  }

  std::mt19937 random_;
  std::vector<double> rowUnits_, columnUnits_;
};

VectorParts distributed(const std::vector<Complex>& entries, const MapPointer& map,
                        bool isComplex) {
  VectorParts vector = VectorParts::zeros(map, 1, isComplex);
  for (int i = 0; i < localSize(*map); ++i) {
    const Complex entry = entries[map->getGlobalElement(i)];
    vector.real->replaceLocalValue(i, 0, entry.real());
    if (isComplex) vector.imaginary->replaceLocalValue(i, 0, entry.imag());
  }
  return vector;
}

TEST(HardMatrices, TheDefaultsSolveWhatADirectSolveDoes) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  const char* wider = std::getenv("RBICG_TEST_SEEDS");
  const unsigned numSeeds = 120 * (wider != nullptr ? std::stoi(wider) : 1);
  unsigned numTried = 0;
  for (unsigned seed = 0; seed < numSeeds; ++seed) {
    HardMatrix matrix(seed);
    const auto b = matrix.rhs(false), c = matrix.rhs(true);
    // Two evaluations of one residual differ by rounding, so the oracle must pass with some room.
    const double oracle = std::max(matrix.directResidual(b, false), matrix.directResidual(c, true));
    if (onAnyRank(*world(), !(oracle < 2e-9))) continue;
    ++numTried;
    const auto map = seed % 3 == 0 ? scatteredMap(matrix.size()) : blockMap(matrix.size());
    const auto A = matrixOf(map, matrix.isComplex, [&](int i) { return matrix.rows[i]; });
    const auto system =
        systemOf(A, distributed(b, map, matrix.isComplex), distributed(c, map, matrix.isComplex));
    const SystemResult result = PartsSolver::create({}, matrix.isComplex)->solve(system);
    EXPECT_EQ(result.status, Belos::SolveStatus::Converged)
        << "seed " << seed << ": " << result.diagnosis;
    EXPECT_LE(trueResidual(system), 1e-8 + oracle) << "seed " << seed;
  }
  EXPECT_GT(numTried, 0.8 * numSeeds);
}

}  // namespace
}  // namespace RBiCG::Testing
