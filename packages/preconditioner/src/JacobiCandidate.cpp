#include "preconditioner/JacobiCandidate.hpp"

#include "kernels/HostThreads.hpp"
#include "kernels/KernelChoice.hpp"
#include "kernels/Pack.hpp"
#include "kernels/Reductions.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/OneSidedPair.hpp"
#include "sparse/RowSums.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {
namespace {

// The two systems and the diagonal itself.
constexpr double kVectorsInApply = 5;

// Looking up the diagonal takes about as long as two iterations.
constexpr PreconditionerCosts kCosts{100, kVectorsInApply};

// From a sample of the rows, by Gershgorin's bounds on the spectrum. Collective.
template <class SC>
double iterationsWithJacobi(const CrsMatrix<SC>& matrix) {
  constexpr int kSamples = 2000;
  constexpr double kUsualTolerance = 1e-8;
  const RowSums<SC> sums(matrix);
  double radius = 0;
  for (const int i : sampleOf(localSize(*matrix.getRowMap()), kSamples))
    radius = std::max(radius, std::fmin(sums.othersOverDiagonal(i), 1));
  radius = overRanks(*matrix.getComm(), Teuchos::REDUCE_MAX, radius);
  if (radius == 1) return HUGE_VAL;
  return 1 + std::log(kUsualTolerance) / std::log(radius / (1 + std::sqrt(1 - radius * radius)));
}

// Beyond this, small eigenvalues decide, and are better left to a recycle space or to multigrid.
constexpr double kMostIterations = 100;

template <class SC>
class InverseDiagonal : public SidedOperator<SC> {
 public:
  using typename SidedOperator<SC>::Pair;

  explicit InverseDiagonal(const CrsMatrix<SC>& matrix) : entries_(matrix.getDomainMap(), false) {
    withRowsOnDomain(matrix, "Jacobi")->getLocalDiagCopy(entries_);
    conjugates_ = Teuchos::ScalarTraits<SC>::isComplex
                      ? Tpetra::Vector<SC>(entries_.getMap(), false)
                      : entries_;
    const HostColumns<SC> entries(entries_), conjugates(conjugates_);
    bool isFinite = true, isRegular = true;
    for (int i = 0; i < entries.length(); ++i) {
      isFinite = isFinite && Details::isFinite(entries[0][i]);
      entries[0][i] = SC(1) / entries[0][i];
      conjugates[0][i] = conjugated(entries[0][i]);
      isRegular = isRegular && Details::isFinite(entries[0][i]);
    }
    if (onAnyRank(*matrix.getComm(), !isFinite))
      throw InputError("Jacobi: the matrix holds NaN or Inf");
    if (onAnyRank(*matrix.getComm(), !isRegular))
      throw PreconditionerError("Jacobi: the matrix has a zero on its diagonal");
    isNearInverse_ = iterationsWithJacobi(matrix) < kMostIterations;
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return entries_.getMap(); }

  void applyToSides(const typename Pair::Arguments& arguments) const override {
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (arguments[side].in == nullptr) continue;
      const Tpetra::Vector<SC>& factors = side == Belos::DualSide ? conjugates_ : entries_;
      if (usesPortableKernels()) {
        arguments[side].out->elementWiseMultiply(SC(1), factors, *arguments[side].in, SC(0));
        continue;
      }
      const HostColumns<const SC> entries(factors), in(*arguments[side].in);
      const HostColumns<SC> out(*arguments[side].out);
      for (int j = 0; j < in.count(); ++j) {
        forEachRow(
            "RBiCG::jacobi", in.length(),
            [by = entries[0], from = in[j], to = out[j]](int i) { to[i] = times(by[i], from[i]); });
      }
    }
  }

  Teuchos::RCP<Pair> fuseAlone(const Operator<SC>& A, bool isLeft) const override {
    return OneSidedPair<SC>::of(A, *this, isLeft, isNearInverse_ ? &inverse_ : nullptr);
  }

  double applyCost() const override { return kVectorsInApply; }

 private:
  bool isNearInverse_ = false;
  mutable RoughInverse<SC> inverse_{*this};
  Tpetra::Vector<SC> entries_, conjugates_;  // The same vector if they are real.
};

template <class SC>
class Jacobi : public DualPreconditioner<SC> {
 public:
  std::string name() const override { return "Jacobi"; }
  void compute(const CrsMatrix<SC>& matrix) override {
    inverse_ = Teuchos::rcp(new InverseDiagonal<SC>(matrix));
  }
  Teuchos::RCP<const Operator<SC>> left() const override { return inverse_; }
  bool hasAdjoints() const override { return true; }
  PreconditionerCosts costs() const override { return kCosts; }

 private:
  Teuchos::RCP<const Operator<SC>> inverse_;
};

template <class SC>
class JacobiCandidate : public Candidate<SC> {
 public:
  JacobiCandidate() { this->forecast_ = Forecast{kCosts}; }

  std::string name() const override { return "Jacobi"; }
  std::string obstacle() const override { return "met a zero on the diagonal"; }

  bool lookCloser(const CrsMatrix<SC>& matrix) override {
    if (std::exchange(isExamined_, true)) return false;
    this->forecast_ = {kCosts, PreconditionerStrength::Local, iterationsWithJacobi(matrix)};
    if (!(this->forecast_->iterations < kMostIterations)) this->ruleOut();
    return true;
  }

  Teuchos::RCP<DualPreconditioner<SC>> create(const CrsMatrix<SC>& /*matrix*/) override {
    return Teuchos::rcp(new Jacobi<SC>);
  }

 private:
  bool isExamined_ = false;
};

}  // namespace

template <class SC>
std::unique_ptr<Candidate<SC>> jacobiCandidate() {
  return std::make_unique<JacobiCandidate<SC>>();
}

#define RBICG_INSTANTIATE(SC) template std::unique_ptr<Candidate<SC>> jacobiCandidate<SC>();
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
