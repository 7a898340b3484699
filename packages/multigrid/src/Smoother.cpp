#include "Smoother.hpp"

#include <cmath>
#include <utility>

#include "LevelSolver.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "kernels/Reductions.hpp"

namespace RBiCG::Details {
namespace {

// The bytes of one pass over a level's matrix, with the vectors of both systems.
template <class T>
double passBytes(const LevelMatrix<T>& level) {
  constexpr double kVectors = 6;
  return static_cast<double>(level.bytes()) + kVectors * sizeof(T) * level.size();
}

template <class T>
class GaussSeidel : public Smoother<T> {
 public:
  /// If it is not symmetric, it sweeps forward before the coarser levels, and backward after them.
  GaussSeidel(const LevelMatrix<T>& level, int sweeps, bool isSymmetric)
      : level_(level), count_(isSymmetric ? 2 * sweeps : sweeps), isSymmetric_(isSymmetric) {}

  void smoothBefore(LevelVectors<T>& v, bool isFromZero) override {
    for (int k = 0; k < count_; ++k) {
      const SeidelSweep forward =
          k == 0 && isFromZero ? SeidelSweep::ForwardFromZero : SeidelSweep::Forward;
      level_.relax(isSymmetric_ && k % 2 == 1 ? SeidelSweep::Backward : forward, v.shape,
                   v.b.data(), v.x.data());
    }
    if (isFromZero && count_ == 1)
      return level_.residualAfterFirstSweep(v.shape, v.x.data(), v.r.data());
    level_.residual(v.shape, v.b.data(), v.x.data(), v.r.data());
  }

  void smoothAfter(LevelVectors<T>& v) override {
    for (int k = 0; k < count_; ++k) {
      level_.relax(isSymmetric_ && k % 2 == 0 ? SeidelSweep::Forward : SeidelSweep::Backward,
                   v.shape, v.b.data(), v.x.data());
    }
  }

  PreconditionerCosts work() const override {
    return {0, (2 * count_ + (count_ > 1 ? 0.5 : 0)) * passBytes(level_)};
  }
  std::string name() const override {
    return isSymmetric_ ? "Symmetric Gauss-Seidel" : "Gauss-Seidel";
  }

 private:
  const LevelMatrix<T>& level_;
  int count_;
  bool isSymmetric_;
};

// Steps x = x + M_k^-1 (b - A x) that commute with each other, so their order does not matter.
template <class T>
class Corrections : public Smoother<T> {
 public:
  Corrections(const LevelMatrix<T>& level, int count) : level_(level), count_(count) {}

  void smoothBefore(LevelVectors<T>& v, bool isFromZero) override {
    if (isFromZero) correct(0, v.shape, v.b.data(), v.x.data(), true);
    stepFrom(isFromZero ? 1 : 0, v);
    level_.residual(v.shape, v.b.data(), v.x.data(), v.r.data());
  }
  void smoothAfter(LevelVectors<T>& v) override { stepFrom(0, v); }

 protected:
  virtual void correct(int step, LaneShape shape, const T* r, T* x, bool isFromZero) = 0;

  const LevelMatrix<T>& level_;
  int count_;

 private:
  void stepFrom(int first, LevelVectors<T>& v) {
    for (int step = first; step < count_; ++step) {
      level_.residual(v.shape, v.b.data(), v.x.data(), v.r.data());
      correct(step, v.shape, v.r.data(), v.x.data(), false);
    }
  }
};

// Follows a random vector through a linear map on x, in the primary lane.
template <class T>
class Probe {
 public:
  Probe(const Comm& comm, const LevelMatrix<T>& level) : comm_(comm), size_(level.size()) {
    vectors.reshape({1, 0}, level.numColumns());
    vectors.x = randomEntries<T>(level.numColumns());
    normalize();
  }

  /// Returns the norm that x had.
  double normalize() {
    double sum = 0;
    for (int i = 0; i < size_; ++i) sum += std::norm(vectors.x[i]);
    const double norm = std::sqrt(overRanks(comm_, Teuchos::REDUCE_SUM, sum));
    for (T& entry : vectors.x) entry /= norm > 0 ? norm : 1;
    return norm;
  }

  LevelVectors<T> vectors;

 private:
  const Comm& comm_;
  int size_;
};

// Of D^-1 A.
template <class T>
double largestEigenvalue(const Comm& comm, const LevelMatrix<T>& level) {
  // So few steps of the power method fall short by up to a tenth.
  constexpr int kSteps = 10;
  constexpr double kShortfall = 1.15;
  Probe<T> probe(comm, level);
  LevelVectors<T>& v = probe.vectors;
  double growth = 1;
  for (int step = 0; step < kSteps; ++step) {
    level.residual(v.shape, v.b.data(), v.x.data(), v.r.data());
    level.addJacobiStep(v.shape, 1, v.r.data(), v.x.data(), true);
    growth = probe.normalize();
  }
  return kShortfall * growth;
}

// Jacobi steps with the weights that damp the upper part of the spectrum best.
template <class T>
class Polynomial : public Corrections<T> {
 public:
  Polynomial(const Comm& comm, const LevelMatrix<T>& level, int degree, bool isChebyshev)
      : Corrections<T>(level, degree), isChebyshev_(isChebyshev) {
    // The coarser levels see to the eigenvalues below this share of the largest.
    constexpr double kLeastForChebyshev = 0.1, kLeastForJacobi = 1.0 / 3;
    const double largest = largestEigenvalue(comm, level);
    const double least = largest * (isChebyshev ? kLeastForChebyshev : kLeastForJacobi);
    for (int step = 0; step < degree; ++step) {
      const double angle = isChebyshev ? M_PI * (step + 0.5) / degree : M_PI / 2;
      weights_.push_back(2 / (largest + least + (largest - least) * std::cos(angle)));
    }
  }

  std::vector<double> jacobiWeights() const override { return weights_; }

  PreconditionerCosts work() const override {
    return {0, 3 * this->count_ * passBytes(this->level_)};
  }
  std::string name() const override { return isChebyshev_ ? "Chebyshev" : "Jacobi"; }

 private:
  void correct(int step, LaneShape shape, const T* r, T* x, bool isFromZero) override {
    this->level_.addJacobiStep(shape, weights_[step], r, x, isFromZero);
  }

  std::vector<double> weights_;
  bool isChebyshev_;
};

template <class T>
class IlutSmoother : public Corrections<T> {
 public:
  IlutSmoother(const Teuchos::RCP<const Comm>& comm, const LevelMatrix<T>& level, int sweeps,
               const DistributedRows<T>& matrix, const std::vector<double>& scales)
      : Corrections<T>(level, sweeps),
        solver_(std::make_unique<SplitIlut<typename LevelSolver<T>::SC>>(roughFactors()), comm,
                matrix, scales) {}

  PreconditionerCosts work() const override {
    return {solver_.work().setup,
            2 * this->count_ * (solver_.work().apply + passBytes(this->level_))};
  }
  std::string name() const override { return "ILUT"; }

 private:
  // The coarser levels see to the smooth errors, which fill and relaxed pivots are for.
  static IlutOptions roughFactors() {
    constexpr double kFill = 2, kDropTolerance = 0.05;
    IlutOptions options;
    options.levelOfFill = kFill;
    options.dropTolerance = kDropTolerance;
    options.relaxValue = 0;
    return options;
  }

  void correct(int /*step*/, LaneShape shape, const T* r, T* x, bool isFromZero) override {
    solver_.addSolution(shape, r, x, isFromZero);
  }

  LevelSolver<T> solver_;
};

template <class T>
bool isStable(const Comm& comm, const LevelMatrix<T>& level, Smoother<T>& smoother) {
  // The first round removes most of a random error, and the second shows what happens to the rest.
  constexpr int kRounds = 2;
  // Advection moves errors about, and can make them grow for a while.
  constexpr double kBearableGrowth = 2;
  Probe<T> probe(comm, level);
  for (int round = 0; round < kRounds; ++round) {
    smoother.smoothBefore(probe.vectors, false);
    smoother.smoothAfter(probe.vectors);
    const double growth = probe.normalize();
    if (!(growth < kBearableGrowth)) return false;
  }
  return true;
}

}  // namespace

template <class T>
std::unique_ptr<Smoother<T>> makeSmoother(MultigridOptions::Smoother kind, int sweeps,
                                          const Teuchos::RCP<const Comm>& comm,
                                          const LevelMatrix<T>& level,
                                          const DistributedRows<T>& matrix,
                                          const std::vector<double>& scales) {
  using Kind = MultigridOptions::Smoother;
  if (sweeps == 0) sweeps = kind == Kind::Chebyshev ? 2 : 1;
  std::unique_ptr<Smoother<T>> smoother;
  if (kind == Kind::Jacobi || kind == Kind::Chebyshev) {
    smoother = std::make_unique<Polynomial<T>>(*comm, level, sweeps, kind == Kind::Chebyshev);
  } else if (kind == Kind::Ilut) {
    try {
      smoother = std::make_unique<IlutSmoother<T>>(comm, level, sweeps, matrix, scales);
    } catch (const PivotError&) {
      return nullptr;
    }
  } else {
    smoother = std::make_unique<GaussSeidel<T>>(level, sweeps, kind == Kind::SymmetricGaussSeidel);
    if (level.isDominant()) return smoother;
  }
  return isStable(*comm, level, *smoother) ? std::move(smoother) : nullptr;
}

#define RBICG_INSTANTIATE(T)                                                                   \
  template std::unique_ptr<Smoother<T>> makeSmoother(                                          \
      MultigridOptions::Smoother, int, const Teuchos::RCP<const Comm>&, const LevelMatrix<T>&, \
      const DistributedRows<T>&, const std::vector<double>&);
RBICG_INSTANTIATE(double)
RBICG_INSTANTIATE(std::complex<double>)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
