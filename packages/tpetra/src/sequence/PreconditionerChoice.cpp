#include "sequence/PreconditionerChoice.hpp"

#include <cmath>
#include <utility>

#include "Tpetra_CrsMatrix.hpp"
#include "direct/DirectWork.hpp"
#include "ilut/IlutForecast.hpp"
#include "ilut/IlutWork.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/MemoryBudget.hpp"
#include "preconditioner/Reductions.hpp"
#include "sparse/LocalBlock.hpp"
#include "sparse/Ordering.hpp"

namespace RBiCG::Details {
namespace {

// Each step towards fuller incomplete factors. After two they are about as dear as exact ones.
constexpr int kMostFullness = 2;
constexpr double kDropToleranceStep = 0.05;
constexpr double kFillStep = 4;

constexpr const char* kCheaper = "they are predicted to take less work";

template <class SC>
struct NoPreconditioner : DualPreconditioner<SC> {
  std::string name() const override { return "None"; }
  void compute(const CrsMatrix<SC>& /*matrix*/) override {}
};

template <class SC>
double meanVectorBytes(const CrsMatrix<SC>& matrix) {
  return sizeof(SC) * std::max<double>(matrix.getGlobalNumRows(), 1) / matrix.getComm()->getSize();
}

// From each rank's own block. The whole has separators at least as large as any of them.
template <class SC>
ChoicePolicy::Direct roughEstimate(const CrsMatrix<SC>& matrix) {
  const auto owned = withRowsOnDomain(matrix, "Auto");
  const Comm& comm = *matrix.getComm();
  double width = 0;
  failTogether(comm, [&] { width = typicalLevelWidth(LocalBlock(*owned).diagonal); });
  FactorCounts counts = likelyCounts(matrix.getGlobalNumRows(), matrix.getGlobalNumEntries(),
                                     overRanks(comm, Teuchos::REDUCE_MAX, width));
  counts.isComplex = Teuchos::ScalarTraits<SC>::isComplex;
  counts.isSymmetric = true;
  DirectWork work = mumpsWork(counts, comm.getSize());
  if (superLuWork(counts).overLifetime() < work.overLifetime()) work = superLuWork(counts);
  const double unit = meanVectorBytes(matrix);
  const double ordering = isDissectionWorthIt(counts, work) ? dissectionWork(counts) : 0;
  return {{work.factor / unit, work.solve / unit}, (analysisWork(counts) + ordering) / unit};
}

}  // namespace

template <class SC>
PreconditionerChoice<SC>::PreconditionerChoice(PreconditionerKind kind,
                                               const PreconditionerOptions& options)
    : kind_(kind), options_(options) {
  if (kind == PreconditionerKind::None) {
    current_ = Teuchos::rcp(new NoPreconditioner<SC>);
  } else if (kind == PreconditionerKind::Direct) {
    current_ = Teuchos::rcp(new DirectFactors<SC>(options.direct));
  } else {
    current_ = Teuchos::rcp(new SplitIlut<SC>(options.ilut));
  }
}

template <class SC>
std::string PreconditionerChoice<SC>::takeNote() {
  if (reasonForMove_.empty()) return "";
  const char* target = direct() != nullptr ? "direct factors"
                       : fullness_ > 0     ? "a fuller ILUT"
                                           : "ILUT";
  return std::string("Auto goes on with ") + target + ", because " +
         std::exchange(reasonForMove_, "") + ".";
}

template <class SC>
void PreconditionerChoice<SC>::startWith(const CrsMatrix<SC>& matrix) {
  const double rowLength = static_cast<double>(matrix.getGlobalNumEntries()) /
                           std::max<double>(matrix.getGlobalNumRows(), 1);
  policy_.setSizes(rowLength * (2 * sizeof(SC) + sizeof(int)) / sizeof(SC),
                   meanVectorBytes(matrix));
  expectedIlut_ = usualIlutCosts(rowLength, sizeof(SC));
  estimate_.reset();
  analyzed_ = Teuchos::null;
  isDirectBarred_ = false;
  memoryObstacle_.clear();
  const bool isLimited = kind_ == PreconditionerKind::Ilut && options_.direct.memoryLimit > 0;
  if (isLimited || (isAuto() && !(hasIlutFailed_ && direct() != nullptr))) takeIlut(matrix);
}

template <class SC>
bool PreconditionerChoice<SC>::reconsider(const CrsMatrix<SC>& matrix, bool isDue,
                                          int systemsLeft) {
  policy_.lookAhead(systemsLeft);
  if (!canLeaveIlut() || options_.prefersIlut || !isDirectPossible()) return false;
  const bool isUntried = current_->costs().apply == 0;
  if (isUntried && isDue) {
    const IlutForecast forecast = forecastIlut(matrix, options_.ilut);
    expectedIlut_ = forecast.costs;
    policy_.expectOfIlut(forecast.outlook);
  }
  const auto isCheaper = [&](const auto& direct) {
    return policy_.prefersDirect(ilutCosts(), isDue, direct);
  };
  if (estimate_ && policy_.canAffordAnalysis(estimate_->analysis)) analyzeDirect(matrix);
  if (!isDirectWanted(matrix, isCheaper)) return false;
  if (!isUntried) reasonForMove_ = kCheaper;
  take(analyzed_);
  return true;
}

template <class SC>
void PreconditionerChoice<SC>::compute(const CrsMatrix<SC>& matrix) {
  for (;;) {
    try {
      current_->compute(matrix);
      if (!canLeaveIlut() || !ilut()->isUnstable() ||
          !strengthen(matrix, "ILUT's factors are unstable"))
        return;
    } catch (const PivotError&) {
      if (canLeaveIlut() && strengthen(matrix, "ILUT met a zero or overflowing pivot")) continue;
      if (memoryObstacle_.empty()) throw;
      throw MemoryError("ILUT met a zero or overflowing pivot, and " + memoryObstacle_);
    } catch (const MemoryError& error) {
      if (!isAuto() || direct() == nullptr) throw;
      barDirect(error);
      reasonForMove_ = "direct factors do not fit into memory";
      if (hasIlutFailed_ && hasFullerIlut()) ++fullness_;
      takeIlut(matrix);
    }
  }
}

template <class SC>
bool PreconditionerChoice<SC>::shouldInterrupt(const CrsMatrix<SC>& matrix,
                                               const SolveForecast& forecast) {
  if (!canLeaveIlut()) return false;
  const PreconditionerCosts costs = ilutCosts();
  isDirectCheaper_ = !options_.prefersIlut && isDirectWanted(matrix, [&](const auto& direct) {
    return policy_.prefersDirect(costs, forecast, direct);
  });
  return isDirectCheaper_ ||
         isDirectWanted(matrix,
                        [&](const auto& direct) {
                          return policy_.isUseless(costs, forecast, direct.costs.setup);
                        }) ||
         (hasFullerIlut() &&
          policy_.isUseless(costs, forecast, kFillStep * kFillStep * costs.setup));
}

template <class SC>
bool PreconditionerChoice<SC>::moveOn(const CrsMatrix<SC>& matrix, bool isAtRoundingLevel) {
  if (!canLeaveIlut()) return false;
  const bool isCheaper = std::exchange(isDirectCheaper_, false);
  if (!isCheaper && !isAtRoundingLevel) return strengthen(matrix, "ILUT does not converge");
  if (!isCheaper && !isDirectWanted(matrix, [&](const auto& direct) {
        return policy_.isWorthALastDigit(ilutCosts(), direct);
      })) {
    return false;
  }
  reasonForMove_ = isCheaper ? kCheaper : "ILUT stopped short of the tolerance";
  take(analyzed_);
  return true;
}

template <class SC>
void PreconditionerChoice<SC>::noteConverged(int iterations) {
  if (canLeaveIlut()) policy_.noteIlutSolve(ilutCosts(), iterations);
}

template <class SC>
bool PreconditionerChoice<SC>::hasFullerIlut() const {
  return fullness_ < kMostFullness;
}

template <class SC>
PreconditionerCosts PreconditionerChoice<SC>::ilutCosts() const {
  return current_->costs().apply > 0 ? current_->costs() : expectedIlut_;
}

template <class SC>
const ChoicePolicy::Direct& PreconditionerChoice<SC>::directEstimate(const CrsMatrix<SC>& matrix) {
  if (!estimate_) estimate_ = roughEstimate(matrix);
  return *estimate_;
}

// Returns whether direct factors can be had.
template <class SC>
bool PreconditionerChoice<SC>::analyzeDirect(const CrsMatrix<SC>& matrix) {
  if (!isDirectPossible() || !analyzed_.is_null()) return isDirectPossible();
  try {
    const auto factors = Teuchos::rcp(new DirectFactors<SC>(options_.direct));
    factors->analyze(matrix);
    analyzed_ = factors;
    estimate_ = {factors->costs(), 0};
  } catch (const MemoryError& error) {
    barDirect(error);
  }
  return isDirectPossible();
}

// Asks the judge with ever better figures, each dearer to get than the last.
template <class SC>
template <class Judge>
bool PreconditionerChoice<SC>::isDirectWanted(const CrsMatrix<SC>& matrix, const Judge& judge) {
  return isDirectPossible() && judge(ChoicePolicy::Direct()) && judge(directEstimate(matrix)) &&
         analyzeDirect(matrix) && judge(*estimate_);
}

template <class SC>
void PreconditionerChoice<SC>::barDirect(const InputError& error) {
  isDirectBarred_ = true;
  memoryObstacle_ = error.what();
  analyzed_ = Teuchos::null;
}

template <class SC>
bool PreconditionerChoice<SC>::strengthen(const CrsMatrix<SC>& matrix, const std::string& reason) {
  hasIlutFailed_ = true;
  if (isDirectWanted(matrix, [&](const auto& direct) {
        return !hasFullerIlut() || !ChoicePolicy::prefersFullerIlut(ilutCosts(), direct.costs);
      })) {
    take(analyzed_);
  } else if (hasFullerIlut()) {
    ++fullness_;
    takeIlut(matrix);
  } else {
    return false;
  }
  reasonForMove_ = reason;
  return true;
}

// With no more fill than is sure to fit.
template <class SC>
void PreconditionerChoice<SC>::takeIlut(const CrsMatrix<SC>& matrix) {
  IlutOptions options = options_.ilut;
  options.dropTolerance *= std::pow(kDropToleranceStep, fullness_);
  options.levelOfFill *= std::pow(kFillStep, fullness_);
  take(Teuchos::rcp(new SplitIlut<SC>(options)));  // Frees what the last one held.

  const auto bytesWith = [&](double fill) {
    const double own = mostIlutBytes(localSize(*matrix.getRowMap()),
                                     matrix.getLocalMatrixHost().nnz(), fill, sizeof(SC));
    return overRanks(*matrix.getComm(), Teuchos::REDUCE_MAX, own);
  };
  const MemoryBudget budget(matrix.getComm(), options_.direct.memoryLimit);
  const double least = bytesWith(1);
  const double most = bytesWith(options.levelOfFill);
  budget.require(least, "even ILUT without fill");
  if (most <= budget.bytes()) return;
  options.levelOfFill = 1 + (options.levelOfFill - 1) * (budget.bytes() - least) / (most - least);
  take(Teuchos::rcp(new SplitIlut<SC>(options)));
}

template <class SC>
void PreconditionerChoice<SC>::take(Teuchos::RCP<DualPreconditioner<SC>> next) {
  current_ = std::move(next);
  ++generation_;
}

#define RBICG_INSTANTIATE(SC) template class PreconditionerChoice<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
