#include "direct/DirectCandidate.hpp"

#include <algorithm>

#include "Engines.hpp"
#include "kernels/KernelChoice.hpp"
#include "kernels/Reductions.hpp"
#include "preconditioner/Arguments.hpp"
#include "sparse/LocalBlock.hpp"
#include "sparse/Ordering.hpp"

namespace RBiCG::Details {
namespace {

Forecast exactWith(const PreconditionerCosts& costs, double analysis = 0) {
  return {costs, PreconditionerStrength::Exact, 1, analysis};
}

// By the magnitudes in a sample of the rows, so that a real form counts too.
template <class SC>
bool looksSymmetric(const SourceRows& rows, const SC* values) {
  constexpr int kSamples = 100;
  constexpr double kAssemblyError = 1e-12;
  const auto sizeAt = [&](int i, int j) {
    const auto end = rows.columns.begin() + rows.starts[i + 1];
    const auto entry = std::find(rows.columns.begin() + rows.starts[i], end, j);
    return entry != end ? std::abs(values[rows.values[entry - rows.columns.begin()]]) : 0.0;
  };
  double difference = 0, whole = 0;
  for (const int i : sampleOf(rows.numRows(), kSamples)) {
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      whole += std::abs(values[rows.values[e]]);
      difference += std::abs(std::abs(values[rows.values[e]]) - sizeAt(rows.columns[e], i));
    }
  }
  return difference <= kAssemblyError * whole;
}

// From each rank's own block. The whole has separators at least as large as any of them.
template <class SC>
Forecast roughForecast(const CrsMatrix<SC>& matrix) {
  const auto owned = withRowsOnDomain(matrix, "Auto");
  const Comm& comm = *matrix.getComm();
  double width = 0;
  bool isSymmetric = true;
  failTogether(comm, [&] {
    const LocalBlock block(*owned);
    width = typicalLevelWidth(block.diagonal);
    isSymmetric = looksSymmetric(block.diagonal, HostValues<SC>(*owned).data());
  });
  FactorCounts counts = likelyCounts(matrix.getGlobalNumRows(), matrix.getGlobalNumEntries(),
                                     overRanks(comm, Teuchos::REDUCE_MAX, width));
  counts.isComplex = Teuchos::ScalarTraits<SC>::isComplex;
  counts.isSymmetric = !onAnyRank(comm, !isSymmetric);
  DirectWork work = mumpsWork(counts, comm.getSize());
  for (const Engine engine : kEngines) {
    const DirectWork other = workOf(engine, counts, comm.getSize());
    if (suits(engine, counts, true) && other.overLifetime() < work.overLifetime()) work = other;
  }
  const double unit = meanVectorBytes<SC>(*matrix.getDomainMap());
  const double ordering = isDissectionWorthIt(counts, work) ? dissectionWork(counts) : 0;
  return exactWith({work.factor / unit, work.solve / unit + costOfCopiesToHost()},
                   (analysisWork(counts) + ordering) / unit);
}

template <class SC>
class DirectCandidate : public Candidate<SC> {
 public:
  DirectCandidate(const DirectOptions& options, bool mayBeSingle)
      : options_(options), mayRound_(mayBeSingle), mayBeSingle_(mayBeSingle) {
    forgetMatrix();
  }

  std::string name() const override { return "direct factors"; }

  bool lookCloser(const CrsMatrix<SC>& matrix) override {
    if (!roughSetup_) {
      roughSetup_ = this->forecast_.emplace(roughForecast(matrix)).costs.setup;
    } else if (factors_->numAnalyses() == 0) {
      factors_->analyze(matrix);
      this->forecast_ = exactWith(factors_->costs());
    } else {
      return false;
    }
    return true;
  }

  // A few new entries matter if they are the long links that the factors fill in from.
  bool followPattern(const CrsMatrix<SC>& matrix, bool isInUse) override {
    constexpr double kBearableChangeOfWork = 2;
    if (!isInUse) forgetMatrix();
    if (!roughSetup_) return true;
    const double ratio = roughForecast(matrix).costs.setup / *roughSetup_;
    return std::max(ratio, 1 / ratio) < kBearableChangeOfWork;
  }

  // Single precision saves on each factorization and on each step, but even the factors' own matrix
  // then takes several steps. It is given up once those have cost as much as new factors.
  bool adaptTo(const SolveDemands& demands) override {
    const bool isSingle = factors_->isSinglePrecision();
    if (isSingle && lostToSingle_ > factors_->costs().setup / kSingleShare) mayBeSingle_ = false;
    allowsSingle_ = mayBeSingle_ && demands.canRefine && (demands.numColumns == 1 || isSingle);
    factors_->allowSinglePrecision(allowsSingle_);
    if (demands.change != MatrixChange::None && mayRound_) factors_->roundFactors();
    factors_->smoothAroundFactors(demands.change == MatrixChange::Local);
    return isSingle && !allowsSingle_;
  }

  Teuchos::RCP<DualPreconditioner<SC>> create(const CrsMatrix<SC>& /*matrix*/) override {
    return factors_;
  }

  void leave(const Forecast& experience) override {
    factors_ = Teuchos::rcp(new DirectFactors<SC>(options_));
    Candidate<SC>::leave(experience);
  }

  void noteRenewal() override {
    lostToSingle_ = std::max(lostToSingle_ - (1 / kSingleShare - 1) * factors_->costs().setup, 0.0);
  }

  void noteSolve(int iterations, double iterationWork) override {
    if (factors_->isSinglePrecision())
      lostToSingle_ += std::max(iterations - 1 / kSingleShare, 0.0) * iterationWork;
  }

  bool raisePrecision() override {
    if (!factors_->isSinglePrecision()) return false;
    mayBeSingle_ = false;
    return adaptTo({});
  }

 private:
  void forgetMatrix() {
    factors_ = Teuchos::rcp(new DirectFactors<SC>(options_));
    factors_->allowSinglePrecision(allowsSingle_);
    roughSetup_.reset();
    if (DirectFactors<SC>::isAvailable()) this->forecast_ = exactWith({});
  }

  DirectOptions options_;
  Teuchos::RCP<DirectFactors<SC>> factors_;
  std::optional<double> roughSetup_;
  bool mayRound_, mayBeSingle_;
  bool allowsSingle_ = false;  // For this solve.
  double lostToSingle_ = 0;    // Work, in the steps that double precision would have saved.
};

}  // namespace

template <class SC>
std::unique_ptr<Candidate<SC>> directCandidate(const DirectOptions& options, bool mayBeSingle) {
  return std::make_unique<DirectCandidate<SC>>(options, mayBeSingle);
}

#define RBICG_INSTANTIATE(SC) \
  template std::unique_ptr<Candidate<SC>> directCandidate<SC>(const DirectOptions&, bool);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
