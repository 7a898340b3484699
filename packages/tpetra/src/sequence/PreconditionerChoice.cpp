#include "sequence/PreconditionerChoice.hpp"

#include <cmath>
#include <utility>

#include "Tpetra_CrsMatrix.hpp"
#include "direct/DirectWork.hpp"
#include "ilut/IlutForecast.hpp"
#include "ilut/IlutWork.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/GivenPreconditioner.hpp"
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

constexpr const char* kCheaper = "that is predicted to take less work";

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
    current_ = Teuchos::rcp(new GivenPreconditioner<SC>());
  } else if (kind == PreconditionerKind::Direct) {
    current_ = Teuchos::rcp(new DirectFactors<SC>(options.direct));
  } else if (kind == PreconditionerKind::Multigrid) {
    current_ = Teuchos::rcp(new Multigrid<SC>(options.multigrid));
  } else {
    current_ = Teuchos::rcp(new SplitIlut<SC>(options.ilut));
  }
}

template <class SC>
std::string PreconditionerChoice<SC>::takeNote() {
  if (reasonForMove_.empty()) return "";
  const char* target = direct() != nullptr      ? "direct factors"
                       : multigrid() != nullptr ? "multigrid"
                       : fullness_ > 0          ? "a fuller ILUT"
                                                : "ILUT";
  return std::string("Auto goes on with ") + target + ", because " +
         std::exchange(reasonForMove_, "") + ".";
}

template <class SC>
void PreconditionerChoice<SC>::startWith(const CrsMatrix<SC>& matrix) {
  const int generation = generation_ + 1;
  if (kind_ != PreconditionerKind::Other) *this = PreconditionerChoice(kind_, options_);
  generation_ = generation;
  if (isAuto()) pattern_ = PatternDigest::of(matrix);
  const double rowLength = static_cast<double>(matrix.getGlobalNumEntries()) /
                           std::max<double>(matrix.getGlobalNumRows(), 1);
  policy_.setSizes(rowLength * (2 * sizeof(SC) + sizeof(int)) / sizeof(SC),
                   meanVectorBytes(matrix));
  usualIlut_ = usualIlutCosts(rowLength, sizeof(SC));
  if (Multigrid<SC>::isAvailable(options_.multigrid.coarsening))
    multigridProspect_ = bestOfMultigrid(rowLength, sizeof(SC));
  const bool isLimited = kind_ == PreconditionerKind::Ilut && options_.direct.memoryLimit > 0;
  if (isLimited || isAuto()) takeIlut(matrix);
}

// A few new entries leave the choice as it is, unless they are the long links that direct factors
// fill in from.
template <class SC>
bool PreconditionerChoice<SC>::stillSuits(const CrsMatrix<SC>& matrix) {
  constexpr double kBearableChangeOfEntries = 0.1, kBearableChangeOfWork = 2;
  if (!isAuto()) return true;
  const PatternDigest pattern = PatternDigest::of(matrix);
  if (std::exchange(pattern_.hash, pattern.hash) == pattern.hash) return true;
  if (std::abs(pattern.entries - pattern_.entries) > kBearableChangeOfEntries * pattern_.entries)
    return false;
  if (direct() != nullptr) {
    const double ratio = roughEstimate(matrix).costs.setup / roughSetup_;
    return std::max(ratio, 1 / ratio) < kBearableChangeOfWork;
  }
  estimate_.reset();
  analyzed_ = Teuchos::null;
  return true;
}

template <class SC>
bool PreconditionerChoice<SC>::reconsider(const CrsMatrix<SC>& matrix, bool isDue, int systemsLeft,
                                          int numColumns) {
  policy_.lookAhead(systemsLeft, numColumns);
  cheaper_.reset();
  if (!canMove() || options_.prefersIlut) return false;
  const bool isUntried = current_->costs().apply == 0;
  const int before = generation_;
  if (isUntried && isDue && ilut() != nullptr) chooseIterative(matrix);
  if (estimate_ && policy_.canAffordAnalysis(estimate_->analysis)) analyzeDirect(matrix);
  if (const auto kind = cheaperThan(matrix, policy_.remainderWith(costs(), isDue))) {
    if (!isUntried) reasonForMove_ = kCheaper;
    takeCheaper(*kind);
  }
  return generation_ != before;
}

// A closer look at ILUT takes time, and can only make it look worse.
template <class SC>
void PreconditionerChoice<SC>::chooseIterative(const CrsMatrix<SC>& matrix) {
  const auto beatsIlut = [&](const Prospect& prospect) {
    return policy_.prefersMultigrid(policy_.remainderWith(expected_, true), prospect);
  };
  if (isMultigridWanted(matrix, beatsIlut)) return takeMultigrid();
  if (!isDirectPossible() && !multigridProspect_) return;
  const IlutForecast forecast = forecastIlut(matrix, options_.ilut);
  expected_ = forecast.costs;
  policy_.expectOfIlut(forecast.outlook);
  if (isMultigridWanted(matrix, beatsIlut)) takeMultigrid();
}

template <class SC>
std::optional<PreconditionerKind> PreconditionerChoice<SC>::cheaperThan(
    const CrsMatrix<SC>& matrix, const ChoicePolicy::Remainder& remainder) {
  if (options_.prefersIlut) return std::nullopt;
  const bool wantsMultigrid =
      ilut() != nullptr && isMultigridWanted(matrix, [&](const Prospect& prospect) {
        return policy_.prefersMultigrid(remainder, prospect);
      });
  if (isDirectWanted(matrix, [&](const auto& direct) {
        return wantsMultigrid ? policy_.prefersDirect(*multigridProspect_, direct)
                              : policy_.prefersDirect(remainder, direct);
      })) {
    return PreconditionerKind::Direct;
  }
  return wantsMultigrid ? std::optional(PreconditionerKind::Multigrid) : std::nullopt;
}

template <class SC>
void PreconditionerChoice<SC>::takeCheaper(PreconditionerKind kind) {
  kind == PreconditionerKind::Direct ? take(analyzed_) : takeMultigrid();
}

template <class SC>
void PreconditionerChoice<SC>::compute(const CrsMatrix<SC>& matrix) {
  for (;;) {
    try {
      // Each new factorization has saved a part of its work.
      if (direct() != nullptr)
        lostToSingle_ = std::max(lostToSingle_ - (1 / kSingleShare - 1) * costs().setup, 0.0);
      current_->compute(matrix);
      if (!isAuto() || ilut() == nullptr || !ilut()->isUnstable() ||
          !strengthen(matrix, "ILUT's factors are unstable"))
        return;
    } catch (const PivotError&) {
      if (canMove() && strengthen(matrix, "ILUT met a zero or overflowing pivot")) continue;
      if (memoryObstacle_.empty()) throw;
      throw MemoryError("ILUT met a zero or overflowing pivot, and " + memoryObstacle_);
    } catch (const MultigridError&) {
      if (!isAuto()) throw;
      leaveMultigrid(matrix, "multigrid cannot handle the matrix");
    } catch (const MemoryError& error) {
      if (!isAuto() || ilut() != nullptr) throw;
      if (multigrid() != nullptr) {
        leaveMultigrid(matrix, "multigrid does not fit into memory");
        continue;
      }
      barDirect(error);
      reasonForMove_ = "direct factors do not fit into memory";
      if (hasIlutFailed_ && hasFullerIlut()) ++fullness_;
      takeIlut(matrix);
      if (!options_.prefersIlut) chooseIterative(matrix);
    }
  }
}

template <class SC>
bool PreconditionerChoice<SC>::update(const CrsMatrix<SC>& matrix) {
  try {
    current_->update(matrix);
    return true;
  } catch (const MultigridError&) {
    return false;
  } catch (const MemoryError&) {
    return false;
  }
}

template <class SC>
bool PreconditionerChoice<SC>::shouldInterrupt(const CrsMatrix<SC>& matrix,
                                               const SolveForecast& forecast) {
  if (!canMove()) return multigrid() != nullptr && ChoicePolicy::isMultigridHopeless(forecast);
  const PreconditionerCosts own = costs();
  cheaper_ = cheaperThan(matrix, policy_.remainderWith(own, forecast));
  if (cheaper_) return true;
  if (multigrid() != nullptr)
    return forecast.willMissLimit() || ChoicePolicy::hasMultigridFailed(forecast);
  const auto isUselessBeside = [&](const auto& next) {
    return policy_.isUseless(own, forecast, next.costs.setup);
  };
  return isMultigridWanted(matrix, isUselessBeside) || isDirectWanted(matrix, isUselessBeside) ||
         (hasFullerIlut() && policy_.isUseless(own, forecast, kFillStep * kFillStep * own.setup));
}

template <class SC>
bool PreconditionerChoice<SC>::moveOn(const CrsMatrix<SC>& matrix, bool isAtRoundingLevel) {
  if (direct() != nullptr && direct()->isSinglePrecision()) {
    hasSingleFailed_ = true;
    return choosePrecision(false, 1);
  }
  if (!canMove()) return false;
  if (const auto kind = std::exchange(cheaper_, std::nullopt)) {
    reasonForMove_ = kCheaper;
    takeCheaper(*kind);
    return true;
  }
  if (!isAtRoundingLevel) {
    if (ilut() != nullptr) return strengthen(matrix, "ILUT does not converge");
    leaveMultigrid(matrix, "multigrid does not converge");
    return true;
  }
  if (!isDirectWanted(
          matrix, [&](const auto& direct) { return policy_.isWorthALastDigit(costs(), direct); }))
    return false;
  reasonForMove_ =
      std::string(ilut() != nullptr ? "ILUT" : "multigrid") + " stopped short of the tolerance";
  take(analyzed_);
  return true;
}

template <class SC>
void PreconditionerChoice<SC>::noteConverged(int iterations, int numColumns, bool isFresh) {
  for (int j = 0; canMove() && j < numColumns; ++j) policy_.noteSolve(costs(), iterations);
  if (direct() != nullptr && direct()->isSinglePrecision() && isFresh)
    lostToSingle_ +=
        numColumns * std::max(kSingleShare * iterations - 1, 0.0) * iterationWork() / kSingleShare;
}

// Single precision saves on each factorization and on each step, but even the factors' own matrix
// then takes several steps. It is given up once those have cost as much as new factors.
template <class SC>
bool PreconditionerChoice<SC>::choosePrecision(bool canRefine, int numColumns) {
  const bool isSingle = direct() != nullptr && direct()->isSinglePrecision();
  if (isSingle && lostToSingle_ > costs().setup / kSingleShare) hasSingleFailed_ = true;
  maySingle_ = canRefine && !hasSingleFailed_ &&
               options_.directPrecision == PreconditionerOptions::Precision::Auto &&
               (numColumns == 1 || isSingle);
  for (auto* factors : {dynamic_cast<DirectFactors<SC>*>(current_.get()), analyzed_.get()}) {
    if (factors != nullptr && kind_ != PreconditionerKind::Other)
      factors->allowSinglePrecision(maySingle_);
  }
  return isSingle && !maySingle_ && kind_ != PreconditionerKind::Other;
}

// As isDirectWanted().
template <class SC>
template <class Judge>
bool PreconditionerChoice<SC>::isMultigridWanted(const CrsMatrix<SC>& matrix, const Judge& judge) {
  if (!multigridProspect_ || !judge(*multigridProspect_)) return false;
  if (!std::exchange(isMultigridExamined_, true))
    multigridProspect_ = forecastMultigrid(matrix, options_.multigrid);
  return multigridProspect_ && judge(*multigridProspect_);
}

template <class SC>
void PreconditionerChoice<SC>::takeMultigrid() {
  const Prospect prospect = std::exchange(multigridProspect_, std::nullopt).value_or(Prospect());
  take(Teuchos::rcp(new Multigrid<SC>(options_.multigrid)));
  expected_ = prospect.costs;
  policy_.expectOfMultigrid(prospect);
}

// For ILUT or direct factors, as if multigrid had never been an option.
template <class SC>
void PreconditionerChoice<SC>::leaveMultigrid(const CrsMatrix<SC>& matrix,
                                              const std::string& reason) {
  takeIlut(matrix);
  if (!hasIlutFailed_ || !strengthen(matrix, reason)) {
    chooseIterative(matrix);
    if (const auto kind = cheaperThan(matrix, policy_.remainderWith(costs(), true)))
      takeCheaper(*kind);
  }
  reasonForMove_ = reason;
}

template <class SC>
bool PreconditionerChoice<SC>::hasFullerIlut() const {
  return fullness_ < kMostFullness;
}

template <class SC>
PreconditionerCosts PreconditionerChoice<SC>::costs() const {
  return current_->costs().apply > 0 ? current_->costs() : expected_;
}

template <class SC>
const ChoicePolicy::Direct& PreconditionerChoice<SC>::directEstimate(const CrsMatrix<SC>& matrix) {
  if (estimate_) return *estimate_;
  estimate_ = roughEstimate(matrix);
  roughSetup_ = estimate_->costs.setup;
  return *estimate_;
}

// Returns whether direct factors can be had.
template <class SC>
bool PreconditionerChoice<SC>::analyzeDirect(const CrsMatrix<SC>& matrix) {
  if (!isDirectPossible() || !analyzed_.is_null()) return isDirectPossible();
  try {
    const auto factors = Teuchos::rcp(new DirectFactors<SC>(options_.direct));
    factors->allowSinglePrecision(maySingle_);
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
  const bool hasMultigrid =
      isMultigridWanted(matrix, [](const Prospect& /*prospect*/) { return true; });
  if (isDirectWanted(matrix, [&](const auto& direct) {
        if (hasMultigrid) return policy_.prefersDirect(*multigridProspect_, direct);
        return !hasFullerIlut() || !ChoicePolicy::prefersFullerIlut(costs(), direct.costs);
      })) {
    take(analyzed_);
  } else if (hasMultigrid) {
    takeMultigrid();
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
  expected_ = usualIlut_;
  policy_.expectOfIlut(IlutOutlook::Sound);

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
