#include "sequence/KeptPreconditioner.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "RBiCG_Stopwatch.hpp"
#include "preconditioner/Ifpack2Preconditioner.hpp"
#include "sequence/ColumnResults.hpp"

namespace RBiCG::Details {

template <class SC>
KeptPreconditioner<SC>::KeptPreconditioner(const std::string& type,
                                           const Teuchos::ParameterList& params)
    : type_(type) {
  const PreconditionerKind kind = kindOf(type);
  if (kind == PreconditionerKind::Other) {
    const auto stock = Teuchos::rcp(new Ifpack2Preconditioner<SC>(type, withoutReuse(params)));
    choice_.emplace(stock);
    params_ = stock->parameters();
  } else {
    type_ = kKindNames.at(static_cast<std::size_t>(kind));
    options_ = Belos::Details::readOptions(options_, params, "Preconditioner");
    choice_.emplace(kind, options_);
    if (kind != PreconditionerKind::None)
      params_ = Belos::Details::writeOptions(options_, "Preconditioner");
  }
  Belos::Details::ParameterWriter writer(params_);
  options_.visitReuse(writer);
}

template <class SC>
KeptPreconditioner<SC>::KeptPreconditioner(const Teuchos::RCP<DualPreconditioner<SC>>& own,
                                           const Teuchos::ParameterList& params)
    : type_(own->name()),
      options_(Belos::Details::readOptions(PreconditionerOptions(), params, "Preconditioner")),
      choice_(own) {
  Belos::Details::ParameterWriter writer(params_);
  options_.visitReuse(writer);
}

template <class SC>
Teuchos::ParameterList KeptPreconditioner<SC>::withoutReuse(const Teuchos::ParameterList& params) {
  Belos::Details::ParameterReader reader(params, "Preconditioner");
  options_.visitReuse(reader);
  Teuchos::ParameterList rest = params;
  rest.remove("Reuse", false);
  return rest;
}

template <class SC>
void KeptPreconditioner<SC>::prepareFor(const CrsMatrix<SC>& matrix, ResumableSolve<SC>* solve) {
  numColumns_ = solve != nullptr ? solve->numColumns() : 1;
  if (kindOf(type_) == PreconditionerKind::None) return;
  const Belos::Details::MaskedTraps masked;
  const Stopwatch clock;
  const bool isKnown = drift_.knowsMapsOf(matrix);
  change_ = isKnown ? drift_.changeOf(matrix) : 0;
  const bool isRepeated = isKnown && drift_.lastStep() == 0;
  expectsRepeat_ = std::exchange(isRepeated_, isRepeated) && !isRepeated;
  if (!isKnown || (hasMovedInVain_ && !isRepeated)) return startAfresh(matrix, solve);

  const bool isDue =
      choice_->choosePrecision(solve != nullptr && solve->iterationLimit(), numColumns_) ||
      (isStale() && (options_.reuse != Reuse::Adaptive || !hasServed_ || renewal_.isDue(change_)));
  if (!isRepeated) choice_->noteNewMatrix(drift_.lastStep());
  isChosenForOther_ = isChosenForOther_ || !isRepeated;
  const bool hasMoved = choice_->reconsider(matrix, isDue, systemsLeft_, numColumns_);
  setupSeconds_ += clock.seconds();
  if (isDue || hasMoved) renew(matrix, true, solve);
}

template <class SC>
void KeptPreconditioner<SC>::startAfresh(const CrsMatrix<SC>& matrix, ResumableSolve<SC>* solve) {
  const Stopwatch clock;
  drift_.forget();
  hasMovedInVain_ = isChosenForOther_ = false;
  choice_->startWith(matrix);
  choice_->choosePrecision(solve != nullptr && solve->iterationLimit(), numColumns_);
  choice_->noteNewMatrix(std::nullopt);
  choice_->reconsider(matrix, true, systemsLeft_, numColumns_);
  setupSeconds_ += clock.seconds();
  renew(matrix, false, solve);
}

template <class SC>
void KeptPreconditioner<SC>::renew(const CrsMatrix<SC>& matrix, bool mayUpdate,
                                   ResumableSolve<SC>* solve) {
  const Stopwatch clock;
  if (change_ != 0 && drift_.knowsMapsOf(matrix) && !choice_->stillSuits(matrix))
    return startAfresh(matrix, solve);
  if (solve != nullptr && drift_.knowsMapsOf(matrix))
    solve->prepareForRenewal(current(), generation());
  drift_.forget();  // If this fails, the next matrix starts afresh.
  changeSinceBuilt_ += change_;
  const bool isUpdateEnough =
      options_.reuse == Reuse::Transfers ||
      (options_.reuse == Reuse::Adaptive && hasServed_ && !rebuilding_.isDue(changeSinceBuilt_));
  const bool isUpdated = mayUpdate && isUpdateEnough && renewedGeneration_ == generation() &&
                         current().costs().update > 0 && choice_->update(matrix);
  if (!isUpdated) choice_->compute(matrix);
  drift_.remember(matrix);
  if (std::exchange(renewedGeneration_, generation()) != generation()) renewal_ = rebuilding_ = {};
  const PreconditionerCosts costs = current().costs();
  if (!isUpdated) {
    changeSinceBuilt_ = 0;
    rebuilding_.noteRenewal((costs.setup - costs.update) /
                            (numColumns_ * choice_->iterationWork()));
  }
  renewal_.noteRenewal((costs.update > 0 ? costs.update : costs.setup) /
                       (numColumns_ * choice_->iterationWork()));
  change_ = 0;
  wasRenewed_ = true;
  hasServed_ = false;
  setupSeconds_ += clock.seconds();
}

template <class SC>
SystemResult KeptPreconditioner<SC>::solve(const CrsMatrix<SC>& matrix, ResumableSolve<SC>& solve) {
  isShortOfTime_ = false;
  const Belos::Details::MaskedTraps masked;
  prepareFor(matrix, &solve);
  const int generationBefore = generation();
  const Stopwatch clock;
  const double setupBefore = setupSeconds_;
  const auto monitor = monitorFor(matrix, solve.iterationLimit().value_or(0));
  SystemResult result;
  int firstIteration = 0;
  for (;; firstIteration = result.iterations) {
    result = summaryOf(solve.run(current(), generation(), monitor));
    if (result.status == Belos::SolveStatus::Converged) break;
    hasServed_ = true;
    if (std::exchange(isShortOfTime_, false)) {
      startAfresh(matrix, &solve);
    } else if (findBetter(matrix, solve, result)) {
      renew(matrix, change_ != 0, &solve);
    } else {
      break;
    }
  }
  hasServed_ = true;
  // An interruption that led nowhere must not keep the later columns from their solves.
  if (result.columns.size() < static_cast<std::size_t>(numColumns_))
    result = summaryOf(
        solve.run(current(), generation(), [](const auto& /*progress*/) { return false; }));
  result.preconditioner = current().name();
  if (result.status == Belos::SolveStatus::Converged) learnFrom(result, firstIteration);
  // What a failure has led to says nothing about the next matrix.
  hasMovedInVain_ =
      result.status != Belos::SolveStatus::Converged && choice_->isAuto() &&
      (hasMovedInVain_ || generation() != generationBefore || choice_->hasIlutFailed());
  for (int j = numColumns_ - 1; j >= 0; --j) {
    SystemResult& column = result.columns[j];
    if (column.status == Belos::SolveStatus::Converged) continue;
    column.preconditioner = result.preconditioner;
    diagnose(solve.examineWith(matrix, j), facts(), column);
    result.status = column.status;
    result.cause = column.cause;
    result.diagnosis = column.diagnosis;
  }
  systemsLeft_ = std::max(systemsLeft_ - numColumns_, 0);
  result.note = choice_->takeNote();
  result.preconditionerRenewed = std::exchange(wasRenewed_, false);
  result.solveSeconds = clock.seconds() - (setupSeconds_ - setupBefore);
  result.setupSeconds = std::exchange(setupSeconds_, 0);
  shareAmongColumns(result);
  return result;
}

template <class SC>
Belos::ProgressMonitor KeptPreconditioner<SC>::monitorFor(const CrsMatrix<SC>& matrix,
                                                          int iterationLimit) {
  // Exact factors that have not solved a system in two runs of refinement never will.
  constexpr int kMostExactSteps = 50;
  return [this, &matrix, iterationLimit, forecast = SolveForecast(iterationLimit),
          last = 0](const Belos::SolveProgress& progress) mutable {
    // The next column.
    if (progress.iterations < std::exchange(last, progress.iterations))
      forecast = SolveForecast(iterationLimit);
    forecast.note(progress);
    if (progress.decadesToGo == 0 || progress.iterations >= iterationLimit) return false;
    isShortOfTime_ = reliesOnOtherMatrices() && forecast.isShortOfTime();
    if (isShortOfTime_) return true;
    if (isStale() && (renewal_.shouldInterrupt(forecast) ||
                      (expectsRepeat_ && renewal_.willBeDue(forecast, drift_.lastStep()))))
      return true;
    if (change_ == 0 && isRebuildable() && rebuilding_.shouldInterrupt(forecast)) return true;
    if (change_ == 0 && choice_->direct() != nullptr) return forecast.done() >= kMostExactSteps;
    const Stopwatch clock;
    const bool leaves = choice_->shouldInterrupt(matrix, forecast);
    setupSeconds_ += clock.seconds();  // It may have analyzed the matrix.
    return leaves;
  };
}

// Returns whether to renew, and go on.
template <class SC>
bool KeptPreconditioner<SC>::findBetter(const CrsMatrix<SC>& matrix,
                                        const ResumableSolve<SC>& solve,
                                        const SystemResult& result) {
  using Belos::SolveStatus;
  // The last column tells of an interruption, and otherwise the first failure counts.
  const int column = result.columns.back().status == SolveStatus::Stopped
                         ? static_cast<int>(result.columns.size()) - 1
                         : firstFailureIn(result);
  const SolveStatus status = result.columns[column].status;
  // Only then do the data need a look.
  const bool isPuzzling = status == SolveStatus::NotFinite || status == SolveStatus::Stagnation;
  const Examination data = isPuzzling ? solve.examineWith(matrix, column) : Examination{"", 1};
  const bool isAtRoundingLevel = data.isAtRoundingLevel(result.columns[column]);
  if (!data.nonFinitePart.empty()) return false;
  const bool hasIterationsLeft = status != SolveStatus::IterationLimit || !solve.iterationLimit();
  if ((isStale() || isRebuildable()) && !choice_->isOtherCheaper()) {
    if (!isAtRoundingLevel)
      isStale() ? renewal_.noteFailure(change_) : rebuilding_.noteFailure(changeSinceBuilt_);
    return hasIterationsLeft;
  }
  const Stopwatch clock;
  const bool hasMoved = hasIterationsLeft && choice_->moveOn(matrix, isAtRoundingLevel);
  setupSeconds_ += clock.seconds();
  return hasMoved;
}

template <class SC>
void KeptPreconditioner<SC>::learnFrom(const SystemResult& result, int firstIteration) {
  const int iterations = (result.iterations - firstIteration + numColumns_ - 1) / numColumns_;
  // A stock solver leaves no history; its solves are taken to be alike.
  constexpr double kUsualDecades = 8;
  double decades =
      result.residualHistory.empty() && result.dualResidualHistory.empty() ? kUsualDecades : 0;
  for (const auto* history : {&result.residualHistory, &result.dualResidualHistory}) {
    if (history->empty()) continue;
    const double first = (*history)[std::min<std::size_t>(numColumns_ == 1 ? firstIteration : 0,
                                                          history->size() - 1)];
    const double last = std::max(history->back(), std::numeric_limits<double>::epsilon() * first);
    if (first > 0) decades = std::max(decades, std::log10(first / last));
  }
  renewal_.noteSolve(iterations, decades, change_, drift_.lastStep());
  if (change_ == 0)
    rebuilding_.noteSolve(iterations, decades, changeSinceBuilt_, drift_.lastStep());
  choice_->noteConverged(iterations, numColumns_, change_ == 0);
}

template <class SC>
PreconditionerFacts KeptPreconditioner<SC>::facts() const {
  PreconditionerFacts facts;
  facts.isAuto = choice_->isAuto();
  facts.isStale = change_ != 0 && options_.reuse == Reuse::Always;
  facts.isExact = change_ == 0 && choice_->direct() != nullptr;
  facts.isSingular = facts.isExact && choice_->direct()->isSingular();
  if (choice_->ilut() != nullptr && choice_->ilut()->isUnstable())
    facts.unstableError = choice_->ilut()->factorError();
  facts.isMultigrid = choice_->multigrid() != nullptr;
  facts.hasDirectFactors = DirectFactors<SC>::isAvailable();
  facts.memoryObstacle = choice_->memoryObstacle();
  return facts;
}

#define RBICG_INSTANTIATE(SC) template class KeptPreconditioner<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
