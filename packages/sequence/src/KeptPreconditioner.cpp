#include "sequence/KeptPreconditioner.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "Candidates.hpp"
#include "RBiCG_Stopwatch.hpp"
#include "preconditioner/Ifpack2Preconditioner.hpp"
#include "preconditioner/SidedOperator.hpp"
#include "sparse/AdjointMatrix.hpp"

namespace RBiCG::Details {
namespace {

template <class SC>
std::vector<std::string> ownTypeNames() {
  std::vector<std::string> names{"Auto"};
  for (const auto& type : ownTypes<SC>()) names.push_back(type.name);
  names.emplace_back("None");
  return names;
}

// In its usual spelling; empty for a type of Ifpack2's.
template <class SC>
std::string ownTypeNamed(const std::string& given) {
  for (const std::string& name : ownTypeNames<SC>()) {
    if (Belos::Details::lowerCase(name) == Belos::Details::lowerCase(given)) return name;
  }
  return "";
}

template <class SC>
std::string quotedOwnTypeNames() {
  std::string text;
  for (const std::string& name : ownTypeNames<SC>())
    text += (text.empty() ? "\"" : ", \"") + name + '"';
  return text;
}

template <class Work>
auto addingTimeTo(double& seconds, const Work& work) {
  const Stopwatch clock;
  const auto result = work();
  seconds += clock.seconds();
  return result;
}

}  // namespace

template <class SC>
KeptPreconditioner<SC>::KeptPreconditioner(const std::string& type,
                                           const Teuchos::ParameterList& params)
    : type_(ownTypeNamed<SC>(type)) {
  if (type_.empty()) {
    if (!Ifpack2Preconditioner<SC>::isType(type)) {
      throw InputError(
          "the preconditioner \"" + type + "\" is unknown. The known ones are " +
          quotedOwnTypeNames<SC>() +
          ", and Ifpack2's, such as \"RILUK\", \"RELAXATION\", \"CHEBYSHEV\" and \"SCHWARZ\"");
    }
    const auto stock = Teuchos::rcp(new Ifpack2Preconditioner<SC>(type, withoutReuse(params)));
    type_ = type;
    fixed_ = stock;
    params_ = stock->parameters();
  } else {
    options_ = Belos::Details::readOptions(options_, params, "Preconditioner");
    if (type_ != "None") params_ = Belos::Details::writeOptions(options_, "Preconditioner");
  }
  Belos::Details::ParameterWriter writer(params_);
  options_.visitReuse(writer);
}

template <class SC>
KeptPreconditioner<SC>::KeptPreconditioner(const Teuchos::RCP<DualPreconditioner<SC>>& own,
                                           const Teuchos::ParameterList& params)
    : type_(own->name()),
      options_(Belos::Details::readOptions(PreconditionerOptions(), params, "Preconditioner")),
      fixed_(own),
      isUsers_(true) {
  Belos::Details::ParameterWriter writer(params_);
  options_.visitReuse(writer);
}

template <class SC>
void KeptPreconditioner<SC>::requireOwnType(const std::string& type) {
  if (!ownTypeNamed<SC>(type).empty()) return;
  throw Teuchos::Exceptions::InvalidParameterValue(
      "RBiCG: the solver's \"Preconditioner Type\" must be one of \"Given\", " +
      quotedOwnTypeNames<SC>() + ", not \"" + type + "\".");
}

template <class SC>
bool KeptPreconditioner<SC>::isLike(const typename TpetraSource<SC>::Base& other) const {
  if (typeid(other) != typeid(*this)) return false;
  const auto& kept = static_cast<const KeptPreconditioner&>(other);
  // The name of a user's preconditioner does not tell what it does.
  if ((isUsers_ || kept.isUsers_) && fixed_.get() != kept.fixed_.get()) return false;
  return type_ == kept.type_ && fixed_.is_null() == kept.fixed_.is_null() &&
         Teuchos::haveSameValues(params_, kept.params_);
}

template <class SC>
Teuchos::RCP<const Operator<SC>> KeptPreconditioner<SC>::adjointInSequence(const Operator<SC>& A) {
  lookedAt_ = nullptr;
  areSidesExchanged_ = false;
  // Other preconditioners may have no adjoint.
  const auto* matrix = fixed_.is_null() ? plainMatrixOn(*A.getDomainMap(), A) : nullptr;
  if (matrix == nullptr || !drift_.knowsMapsOf(*matrix)) return Teuchos::null;
  return addingTimeTo(setupSeconds_, [&]() -> Teuchos::RCP<const Operator<SC>> {
    drift_.lookAt(*matrix);
    areSidesExchanged_ = drift_.isNearerToAdjoint();
    if (areSidesExchanged_) return adjointMatrixOf(*matrix);
    lookedAt_ = matrix;
    return Teuchos::null;
  });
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
void KeptPreconditioner<SC>::prepareFor(const CrsMatrix<SC>& matrix) {
  const Belos::Details::MaskedTraps masked;
  task_ = nullptr;
  lookedAt_ = nullptr;
  matrix_ = &matrix;
  demands_ = {1, demands_.systemsLeft, false};
  prepare();
}

template <class SC>
void KeptPreconditioner<SC>::begin(const Task& task) {
  task_ = &task;
  matrix_ = dynamic_cast<const CrsMatrix<SC>*>(task.matrix);
  if (matrix_ == nullptr) {
    throw InputError("the preconditioner \"" + type_ +
                     "\" needs the entries of A, which an operator does not have");
  }
  if (isApproximation() && !matrix_->getDomainMap()->isSameAs(*task.A->getDomainMap()))
    throw InputError("the matrix for the preconditioner must have the domain map of A");
  demands_ = {task.numColumns, demands_.systemsLeft,
              task.canRefine && plainMatrixOn(*matrix_->getDomainMap(), *task.A) != nullptr};
  isShortOfTime_ = hasStoppedSolve_ = false;
  firstIteration_ = 0;
  prepare();
  firstGeneration_ = generation();
  this->requireAdjointsFor(task);
}

template <class SC>
void KeptPreconditioner<SC>::prepare() {
  if (type_ == "None" && fixed_.is_null()) return;
  const Stopwatch clock;
  // An exception may have left a choice that was never computed.
  const bool isKnown = renewedGeneration_ == generation() && drift_.knowsMapsOf(*matrix_);
  if (std::exchange(lookedAt_, nullptr) != matrix_ && isKnown) drift_.lookAt(*matrix_);
  change_ = isKnown ? drift_.advance() : 0;
  const bool isRepeated = isKnown && drift_.lastStep() == 0;
  expectsRepeat_ = std::exchange(isRepeated_, isRepeated) && !isRepeated;
  if (!isKnown || (distrustsChoice_ && !isRepeated)) {
    startAfresh();
  } else {
    if (change_ != 0)
      demands_.change = drift_.hasLargeRowChanges() ? MatrixChange::Local : MatrixChange::Gradual;
    const bool isTooOld =
        isStale() && (options_.reuse != Reuse::Adaptive || !hasServed_ || renewal_.isDue(change_));
    if (isTooOld) demands_.change = MatrixChange::None;
    const bool isDue = choice_.adaptTo(demands_) || isTooOld;
    if (!isRepeated) choice_.noteNewMatrix(drift_.lastStep());
    isChosenForOther_ = isChosenForOther_ || !isRepeated;
    if (choice_.reconsider(*matrix_, isDue) || isDue) renew(true);
  }
  setupSeconds_ += clock.seconds();
}

template <class SC>
void KeptPreconditioner<SC>::startAfresh() {
  drift_.forget();
  distrustsChoice_ = isChosenForOther_ = false;
  if (numSolvesSinceStart_ > 0)
    lastLives_ = {std::exchange(numSolvesSinceStart_, 0), lastLives_[0]};
  demands_.change = MatrixChange::None;
  // One short life may have been an accident.
  choice_ = PreconditionerChoice<SC>(type_ == "Auto" && fixed_.is_null(),
                                     std::max(lastLives_[0], lastLives_[1]));
  if (options_.prefersIlut) choice_.ignoreCosts();
  typename PreconditionerChoice<SC>::Candidates candidates;
  if (!fixed_.is_null()) candidates.push_back(std::make_unique<FixedCandidate<SC>>(fixed_));
  for (const auto& type : ownTypes<SC>()) {
    if (fixed_.is_null() && (choice_.isAuto() || type.name == type_))
      candidates.push_back(type.candidate(*matrix_, options_, choice_.isAuto()));
  }
  choice_.start(*matrix_, std::move(candidates), demands_);
  renew(false);
}

template <class SC>
void KeptPreconditioner<SC>::renew(bool mayUpdate) {
  const CrsMatrix<SC>& matrix = *matrix_;
  if (drift_.knowsMapsOf(matrix)) {
    if (change_ != 0 && !choice_.stillSuits(matrix)) return startAfresh();
    if (task_ != nullptr && task_->beforeRenewal) task_->beforeRenewal();
  }
  drift_.forget();  // If this fails, the next matrix starts afresh.
  changeSinceBuilt_ += change_;
  const bool isUpdateEnough =
      options_.reuse == Reuse::Transfers ||
      (options_.reuse == Reuse::Adaptive && hasServed_ && !rebuilding_.isDue(changeSinceBuilt_));
  const bool isUpdated = mayUpdate && isUpdateEnough && renewedGeneration_ == generation() &&
                         current().costs().update > 0 && choice_.update(matrix);
  try {
    if (!isUpdated) choice_.compute(matrix);
  } catch (const PreconditionerError& error) {
    if (!isApproximation()) throw;
    throw PreconditionerError(std::string("in the matrix for the preconditioner: ") + error.what());
  }
  drift_.remember(matrix);
  if (std::exchange(renewedGeneration_, generation()) != generation()) renewal_ = rebuilding_ = {};
  const PreconditionerCosts costs = current().costs();
  const double iterationWork = demands_.numColumns * choice_.iterationWork();
  if (!isUpdated) {
    changeSinceBuilt_ = 0;
    rebuilding_.noteRenewal((costs.setup - costs.update) / iterationWork);
  }
  renewal_.noteRenewal((costs.update > 0 ? costs.update : costs.setup) / iterationWork);
  change_ = 0;
  wasRenewed_ = true;
  hasServed_ = false;
}

template <class SC>
Belos::ProgressMonitor KeptPreconditioner<SC>::watch() {
  const int limit = task_->iterationLimit.value_or(0);
  return [this, limit, forecast = SolveForecast(limit),
          last = 0](const Belos::SolveProgress& progress) mutable {
    // The next column.
    if (progress.iterations < std::exchange(last, progress.iterations))
      forecast = SolveForecast(limit);
    forecast.note(progress);
    pausedAt_.reset();
    if (progress.decadesToGo == 0 || progress.iterations >= limit) return false;
    if (hasAgedTooMuch(forecast)) return true;
    // The factors of another matrix are not exact.
    if ((change_ != 0 || isApproximation()) &&
        current().health().strength == PreconditionerStrength::Exact)
      return false;
    if (choice_.mightInterrupt(forecast)) pausedAt_ = forecast;
    return pausedAt_.has_value();
  };
}

template <class SC>
bool KeptPreconditioner<SC>::hasAgedTooMuch(const SolveForecast& forecast) {
  isShortOfTime_ = reliesOnOtherMatrices() && forecast.isShortOfTime();
  return isShortOfTime_ ||
         (isStale() && (renewal_.shouldInterrupt(forecast) ||
                        (expectsRepeat_ && renewal_.willBeDue(forecast, drift_.lastStep())))) ||
         (change_ == 0 && isRebuildable() && rebuilding_.shouldInterrupt(forecast));
}

template <class SC>
bool KeptPreconditioner<SC>::shouldStop() {
  const bool stops = addingTimeTo(
      setupSeconds_, [&] { return !pausedAt_ || choice_.shouldInterrupt(*matrix_, *pausedAt_); });
  hasStoppedSolve_ = hasStoppedSolve_ || stops;
  return stops;
}

template <class SC>
bool KeptPreconditioner<SC>::improve(const SystemResult& soFar) {
  hasServed_ = true;
  return addingTimeTo(setupSeconds_, [&] {
    if (std::exchange(isShortOfTime_, false)) {
      startAfresh();
    } else if (findBetter(soFar)) {
      renew(change_ != 0);
    } else {
      return false;
    }
    firstIteration_ = soFar.iterations;
    return true;
  });
}

// Returns whether to renew, and go on.
template <class SC>
bool KeptPreconditioner<SC>::findBetter(const SystemResult& result) {
  using Belos::SolveStatus;
  // The last column tells of an interruption, and otherwise the first failure counts.
  const int column = result.columns.back().status == SolveStatus::Stopped
                         ? static_cast<int>(result.columns.size()) - 1
                         : Belos::Details::firstFailureIn(result);
  const SolveStatus status = result.columns[column].status;
  // Only then do the data need a look.
  const bool isPuzzling = status == SolveStatus::NotFinite || status == SolveStatus::Stagnation;
  const Examination data = isPuzzling ? examineColumn(column) : Examination{"", 1};
  const bool isAtRoundingLevel = data.isAtRoundingLevel(result.columns[column]);
  if (!data.nonFinitePart.empty()) return false;
  const bool hasIterationsLeft = status != SolveStatus::IterationLimit || !task_->iterationLimit;
  if ((isStale() || isRebuildable()) && !choice_.isOtherCheaper()) {
    if (!isAtRoundingLevel)
      isStale() ? renewal_.noteFailure(change_) : rebuilding_.noteFailure(changeSinceBuilt_);
    return hasIterationsLeft;
  }
  return hasIterationsLeft && choice_.moveOn(*matrix_, isAtRoundingLevel);
}

template <class SC>
void KeptPreconditioner<SC>::finish(SystemResult& result) {
  using Belos::SolveStatus;
  hasServed_ = true;
  result.preconditioner = current().name();
  if (result.status == SolveStatus::Converged) learnFrom(result);
  // What a failure has led to says nothing about the next matrix.
  distrustsChoice_ =
      result.status != SolveStatus::Converged && choice_.isAuto() &&
      (distrustsChoice_ || generation() != firstGeneration_ || choice_.hasGivenUpOne());
  for (int j = static_cast<int>(result.columns.size()) - 1; j >= 0; --j) {
    SystemResult& column = result.columns[j];
    if (column.status == SolveStatus::Converged ||
        (column.status == SolveStatus::Stopped && !hasStoppedSolve_))
      continue;
    column.preconditioner = result.preconditioner;
    diagnose(examineColumn(j), facts(), column);
    result.status = column.status;
    result.cause = column.cause;
    result.diagnosis = column.diagnosis;
  }
  demands_.systemsLeft = std::max(demands_.systemsLeft - demands_.numColumns, 0);
  numSolvesSinceStart_ += demands_.numColumns;
  areSidesExchanged_ = false;
  result.note = choice_.takeNote();
  result.preconditionerRenewed = std::exchange(wasRenewed_, false);
  result.setupSeconds = std::exchange(setupSeconds_, 0);
}

template <class SC>
void KeptPreconditioner<SC>::learnFrom(const SystemResult& result) {
  const int numColumns = demands_.numColumns;
  const int iterations = (result.iterations - firstIteration_ + numColumns - 1) / numColumns;
  // A stock solver leaves no history; its solves are taken to be alike.
  constexpr double kUsualDecades = 8;
  double decades =
      result.residualHistory.empty() && result.dualResidualHistory.empty() ? kUsualDecades : 0;
  for (const auto* history : {&result.residualHistory, &result.dualResidualHistory}) {
    if (history->empty()) continue;
    const double first = (*history)[std::min<std::size_t>(numColumns == 1 ? firstIteration_ : 0,
                                                          history->size() - 1)];
    const double last = std::max(history->back(), std::numeric_limits<double>::epsilon() * first);
    if (first > 0) decades = std::max(decades, std::log10(first / last));
  }
  renewal_.noteSolve(iterations, decades, change_, drift_.lastStep());
  if (change_ == 0)
    rebuilding_.noteSolve(iterations, decades, changeSinceBuilt_, drift_.lastStep());
  choice_.noteConverged(iterations, decades, numColumns, change_ == 0);
}

template <class SC>
Examination KeptPreconditioner<SC>::examineColumn(int column) const {
  const auto of = [&](const MultiVector<SC>* vectors) -> Teuchos::RCP<const MultiVector<SC>> {
    return vectors == nullptr ? Teuchos::null : vectors->getVector(column);
  };
  return examine<SC>(*task_->A, *matrix_, {of(task_->x[0]).get(), of(task_->x[1]).get()},
                     {of(task_->b[0]).get(), of(task_->b[1]).get()},
                     areSidesExchanged_ ? Belos::DualSide : Belos::PrimarySide);
}

template <class SC>
PreconditionerFacts KeptPreconditioner<SC>::facts() const {
  PreconditionerFacts facts;
  facts.health = current().health();
  facts.isAuto = choice_.isAuto();
  facts.isStale = change_ != 0 && options_.reuse == Reuse::Always;
  facts.isApproximation = isApproximation();
  const bool areFactorsExact =
      change_ == 0 && facts.health.strength == PreconditionerStrength::Exact;
  facts.isExact = areFactorsExact && !isApproximation();
  facts.isSingular = areFactorsExact && current().isSingular();
  facts.hasDirectFactors = DirectFactors<SC>::isAvailable();
  facts.memoryObstacle = choice_.memoryObstacle();
  return facts;
}

RBICG_INSTANTIATE_CLASS(KeptPreconditioner)

}  // namespace RBiCG::Details
