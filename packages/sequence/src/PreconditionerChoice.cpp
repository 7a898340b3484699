#include "sequence/PreconditionerChoice.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "preconditioner/Arguments.hpp"

namespace RBiCG::Details {
namespace {

constexpr const char* kCheaper = "that is predicted to take less work";

bool acceptsAny(const Forecast& /*forecast*/) { return true; }

int newGeneration() {
  static std::atomic<int> last = 0;
  return ++last;
}

}  // namespace

template <class SC>
std::string PreconditionerChoice<SC>::takeNote() {
  if (reasonForMove_.empty()) return "";
  return "Auto goes on with " + inUse_->name() + ", because " + std::exchange(reasonForMove_, "") +
         ".";
}

template <class SC>
void PreconditionerChoice<SC>::start(const CrsMatrix<SC>& matrix, Candidates candidates,
                                     const SolveDemands& demands) {
  Belos::Details::invariant(inUse_ == nullptr && !candidates.empty(),
                            "one start of a choice, with candidates");
  candidates_ = std::move(candidates);
  if (isAuto_) pattern_ = PatternDigest::of(matrix);
  policy_.setSizes(meanRowLength(matrix) * (2 * sizeof(SC) + sizeof(int)) / sizeof(SC),
                   meanVectorBytes<SC>(*matrix.getDomainMap()));
  adaptTo(demands);
  Candidate<SC>* first = isAuto_ ? nullptr : candidates_.front().get();
  for (const auto& candidate : candidates_) {
    if (ignoresCosts_ && candidate->isFavourite()) first = candidate.get();
  }
  moveTo(first != nullptr ? first : cheapest(&matrix, candidates_.begin(), acceptsAny), matrix, "");
}

template <class SC>
bool PreconditionerChoice<SC>::adaptTo(const SolveDemands& demands) {
  policy_.lookAhead(demands);
  cheaper_ = nullptr;
  bool isDue = false;
  for (const auto& candidate : candidates_)
    isDue = (candidate->adaptTo(demands) && candidate.get() == inUse_) || isDue;
  return isDue;
}

template <class SC>
bool PreconditionerChoice<SC>::reconsider(const CrsMatrix<SC>& matrix, bool isDue) {
  if (!(isDue ? isAuto_ : canMove()) || ignoresCosts_) return false;
  std::for_each(afterInUse(), candidates_.end(), [&](const auto& other) {
    const double analysis = other->forecast().value_or(Forecast()).analysis;
    if (analysis > 0 && policy_.canAffordAnalysis(analysis)) lookCloser(*other, matrix);
  });
  Candidate<SC>* next = cheaperThan(&matrix, isDue ? candidates_.begin() : afterInUse(),
                                    policy_.remainderWith(costs(), isDue));
  if (next == nullptr && isDue) policy_.noteRenewal(costs());
  return moveTo(next, matrix, kCheaper);
}

template <class SC>
bool PreconditionerChoice<SC>::stillSuits(const CrsMatrix<SC>& matrix) {
  constexpr double kBearableChangeOfEntries = 0.1;
  if (!isAuto_) return true;
  const PatternDigest pattern = PatternDigest::of(matrix);
  if (std::exchange(pattern_.hash, pattern.hash) == pattern.hash) return true;
  return std::abs(pattern.entries - pattern_.entries) <=
             kBearableChangeOfEntries * pattern_.entries &&
         std::all_of(candidates_.begin(), candidates_.end(), [&](const auto& candidate) {
           return !candidate->forecast() ||
                  candidate->followPattern(matrix, candidate.get() == inUse_);
         });
}

template <class SC>
void PreconditionerChoice<SC>::compute(const CrsMatrix<SC>& matrix) {
  for (;;) {
    try {
      inUse_->noteRenewal();
      current_->compute(matrix);
      if (current_->health().instability == 0 ||
          !giveUp(matrix, inUse_->name() + "'s factors are unstable"))
        return;
    } catch (const PreconditionerError&) {
      const std::string reason = inUse_->name() + " " + inUse_->obstacle();
      if (giveUp(matrix, reason)) continue;
      if (memoryObstacle_.empty()) throw;
      throw MemoryError(reason + ", and " + memoryObstacle_);
    } catch (const MemoryError& error) {
      if (isAuto_ && policy_.expected().isExact()) memoryObstacle_ = error.what();
      if (inUse_->isFavourite() ||
          !giveUp(matrix, "there is not enough memory for " + inUse_->name()))
        throw;
    }
  }
}

template <class SC>
bool PreconditionerChoice<SC>::update(const CrsMatrix<SC>& matrix) {
  try {
    current_->update(matrix);
    return true;
  } catch (const PreconditionerError&) {
    return false;
  } catch (const MemoryError&) {
    return false;
  }
}

template <class SC>
bool PreconditionerChoice<SC>::interrupts(const CrsMatrix<SC>* matrix,
                                          const SolveForecast& forecast) {
  if (!canMove()) return ChoicePolicy::isFutile(current_->health().strength, forecast);
  const PreconditionerCosts own = costs();
  cheaper_ = cheaperThan(matrix, afterInUse(), policy_.remainderWith(own, forecast));
  if (cheaper_ != nullptr) return true;
  const auto isUselessBeside = [&](const Forecast& next) {
    return policy_.isUseless(own, forecast, next.costs.setup);
  };
  if (!isUselessBeside(Forecast())) return false;
  const auto stronger = inUse_->stronger(own);
  return (stronger && isUselessBeside(stronger->forecast().value_or(Forecast()))) ||
         cheapest(matrix, candidates_.begin(), isUselessBeside) != nullptr;
}

template <class SC>
bool PreconditionerChoice<SC>::moveOn(const CrsMatrix<SC>& matrix, bool isAtRoundingLevel) {
  if (inUse_ != nullptr && inUse_->raisePrecision()) return true;
  if (!canMove()) return false;
  if (moveTo(std::exchange(cheaper_, nullptr), matrix, kCheaper)) return true;
  if (!isAtRoundingLevel) return giveUp(matrix, inUse_->name() + " does not converge");
  return moveTo(
      cheapest(&matrix, afterInUse(),
               [&](const Forecast& other) { return policy_.isWorthALastDigit(costs(), other); }),
      matrix, inUse_->name() + " stopped short of the tolerance");
}

template <class SC>
void PreconditionerChoice<SC>::noteConverged(int iterations, double decades, int numColumns,
                                             bool isFresh) {
  for (int j = 0; isAuto_ && j < numColumns; ++j) policy_.noteSolve(costs(), iterations, decades);
  if (inUse_ != nullptr && isFresh) inUse_->noteSolve(iterations, numColumns * iterationWork());
}

template <class SC>
PreconditionerCosts PreconditionerChoice<SC>::costs() const {
  return current_->costs().apply > 0 ? current_->costs() : policy_.expected().costs;
}

template <class SC>
typename PreconditionerChoice<SC>::Position PreconditionerChoice<SC>::afterInUse() {
  return std::next(std::find_if(candidates_.begin(), candidates_.end(),
                                [&](const auto& candidate) { return candidate.get() == inUse_; }));
}

// Forecasts start from the best case, so only the one in the lead is worth a closer look. Where the
// difference is negligible, the favourite wins, or else exact factors, which cannot fail.
template <class SC>
template <class Judge>
Candidate<SC>* PreconditionerChoice<SC>::cheapest(const CrsMatrix<SC>* matrix, Position first,
                                                  const Judge& accepts) {
  const bool hasFavourite = std::any_of(first, candidates_.end(), [&](const auto& candidate) {
    return candidate->isFavourite() && candidate->forecast() && candidate.get() != inUse_;
  });
  for (;;) {
    Candidate<SC>* best = nullptr;
    double least = 0;
    std::for_each(first, candidates_.end(), [&](const auto& candidate) {
      const std::optional<Forecast>& forecast = candidate->forecast();
      if (candidate.get() == inUse_ || !forecast || !accepts(*forecast)) return;
      const bool winsTies = hasFavourite ? candidate->isFavourite() : forecast->isExact();
      const double work = policy_.workWith(*forecast) + (winsTies ? 0 : policy_.negligibleWork());
      if (best != nullptr && !(work < least)) return;
      best = candidate.get();
      least = work;
    });
    if (best == nullptr || matrix == nullptr || !lookCloser(*best, *matrix)) return best;
  }
}

template <class SC>
Candidate<SC>* PreconditionerChoice<SC>::cheaperThan(const CrsMatrix<SC>* matrix, Position first,
                                                     ChoicePolicy::Remainder remainder) {
  if (ignoresCosts_) return nullptr;
  if (inUse_->isFavourite()) remainder.work -= policy_.negligibleWork();
  return cheapest(matrix, first,
                  [&](const Forecast& other) { return policy_.prefers(other, remainder); });
}

template <class SC>
bool PreconditionerChoice<SC>::lookCloser(Candidate<SC>& candidate, const CrsMatrix<SC>& matrix) {
  try {
    return candidate.lookCloser(matrix);
  } catch (const MemoryError& error) {
    memoryObstacle_ = error.what();
    candidate.ruleOut();
    return true;
  }
}

// Returns whether there is another. If not, the one in use stays.
template <class SC>
bool PreconditionerChoice<SC>::giveUp(const CrsMatrix<SC>& matrix, const std::string& reason) {
  if (!isAuto_) return false;
  hasGivenUpOne_ = true;
  inUse_->ruleOut();
  if (auto stronger = inUse_->stronger(costs()))
    candidates_.insert(afterInUse(), std::move(stronger));
  return moveTo(cheapest(&matrix, candidates_.begin(), acceptsAny), matrix, reason);
}

template <class SC>
bool PreconditionerChoice<SC>::moveTo(Candidate<SC>* next, const CrsMatrix<SC>& matrix,
                                      const std::string& reason) {
  if (next == nullptr) return false;
  // Auto must not come back to it for a forecast that has proved wrong.
  if (inUse_ != nullptr) inUse_->leave(policy_.experienceWith(costs()));
  inUse_ = next;
  cheaper_ = nullptr;
  reasonForMove_ = reason;
  generation_ = newGeneration();
  policy_.expect(next->forecast().value_or(Forecast()));
  // The next may fit only into the memory that these give back.
  current_ = Teuchos::rcp(new GivenPreconditioner<SC>());
  candidates_.remove_if(
      [&](const auto& other) { return !other->forecast() && other.get() != next; });
  current_ = next->create(matrix);
  return true;
}

RBICG_INSTANTIATE_CLASS(PreconditionerChoice)

}  // namespace RBiCG::Details
