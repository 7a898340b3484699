#include "Steps.hpp"

#include "Sentence.hpp"

namespace RBiCG::Details {
namespace {

constexpr int kLongestCycle = 12;
// Shifts that come back this much closer than they move will never settle.
constexpr double kCycleGap = 1e-4;
// While the surrogate is still learning where the poles are, the change need not shrink.
constexpr int kLongestSearch = 6;
// Shifts that move less have found their optimum, and the surrogate will show no other.
constexpr double kSettling = 1e-3;
// Two could agree by chance.
constexpr int kModelsCompared = 3;

}  // namespace

Steps::Steps(const Context& context, InterpolationPoints start, bool isFree)
    : context_(context),
      isFree_(isFree),

      start_(start),
      inner_(context.options.tolerance, context.usersInnerTolerance) {
  if (context.planner != nullptr) context.planner->sampler.prepare(start);
  for (InterpolationPoints next = std::move(start); tryStep(std::move(next)); next = nextPoints()) {
    isOutdated = context.planner != nullptr && context.planner->learnFrom(points);
    if (isOutdated) break;
    noteGain();
    if (hasConverged() || isInCycle() ||
        static_cast<int>(history.size()) == context.options.maxSteps || isNeedless())
      break;
    chooseInnerTolerance();
  }
  addNotes();
}

// A failure after the first step leaves the model of the step before.
bool Steps::tryStep(InterpolationPoints next) {
  const auto giveUp = [&](const std::exception& error) {
    status = IrkaStatus::InnerSolveFailed;
    notes.push_back(sentence("Step ", history.size() + 1, " failed: ", error.what(),
                             ". The model is that of the step before."));
    return false;
  };
  try {
    step(std::move(next));
    return true;
  } catch (const InputError& error) {
    if (!projection) throw;
    return giveUp(error);
  } catch (const InnerSolveError& error) {
    if (!projection) throw;
    return giveUp(error);
  }
}

void Steps::step(InterpolationPoints next) {
  if (static_cast<int>(history.size()) + 1 == context_.options.maxSteps) inner_.tighten();
  const InnerSolves solves(context_.pencil, next, context_.pool, inner_);
  Projection result(context_.pencil, next);
  const Shifts shifts = shiftsOf(next);
  if (result.poles.size() != shifts.size()) {
    throw SingularProjection(
        "the reduced pencil is singular: the inputs reach, or the outputs see, fewer states than "
        "the order, or E is singular on them. Try a smaller order");
  }
  if (context_.planner != nullptr) context_.planner->unstable.keepAway(result.mirrored);
  history.push_back({shifts, solves.iterations, std::max(inner_.current(), solves.stagnatedAt),
                     largestChange(shifts, shiftsOf(result.mirrored))});
  stagnatedAt_ = solves.stagnatedAt;
  points = std::move(next);
  if (projection) earlierModels_.push_back(projection->model);
  if (earlierModels_.size() == kModelsCompared) earlierModels_.pop_front();
  projection = std::move(result);
  if (context_.onStep) context_.onStep(history.back());
}

bool Steps::hasConverged() {
  const double change = history.back().change;
  const auto isUnstable = [](std::complex<double> pole) { return pole.real() >= 0; };
  const bool isStable =
      std::none_of(projection->poles.begin(), projection->poles.end(), isUnstable);
  if (!(change < context_.options.tolerance && inner_.isTight())) {
    if (!hasErrorSettled(isStable)) return false;
    notes.push_back(sentence("The model's error has settled, although its shifts still move by ",
                             change, " of themselves."));
  }
  status = isStable ? IrkaStatus::Converged : IrkaStatus::Unstable;
  return true;
}

// Poles that G hardly depends on are determined to fewer digits than G is, and with many ports or
// resonances the shifts creep on long after the error has stopped falling.
bool Steps::hasErrorSettled(bool isStable) {
  constexpr double kSameError = 0.01, kSameWhileMoving = 1e-3;
  // Where the surrogate pays, each step gains far more.
  constexpr double kSlowGain = 0.2;
  if (context_.planner == nullptr || history.size() < kModelsCompared ||
      context_.options.tolerance == 0)
    return false;
  const double change = history.back().change;
  if (change < kSlowGain * history[history.size() - 2].change) return false;
  const int stepsInVain = static_cast<int>(history.size()) - lastGain_;
  const bool isStuck =
      stepsInVain >= kLongestSearch || (stepsInVain >= kModelsCompared - 1 && change < kSettling);
  const auto errorOf = [&](const ReducedModel& model) {
    return context_.planner->accuracyOf(model).worstError();
  };
  const double error = errorOf(projection->model);
  // The order is higher than G has any use for.
  if (error < kExactError && (isStable || stepsInVain >= kLongestSearch)) return true;
  // From the user's shifts, it is their optimum that is wanted.
  if (!isStable || numClassicInARow_ > 0 || !(isStuck || isFree_)) return false;
  const double same = isStuck || error > kPoorError || error < context_.options.targetError
                          ? kSameError
                          : kSameWhileMoving;
  return std::all_of(earlierModels_.begin(), earlierModels_.end(), [&](const ReducedModel& model) {
    return std::abs(errorOf(model) - error) <= same * error;
  });
}

// Where the order has room for all of G, the shifts settle at once or never.
bool Steps::isNeedless() {
  wasCutShort = isFree_ && context_.planner != nullptr && history.size() % kModelsCompared == 0 &&
                context_.planner->isExactAt(static_cast<int>(history.back().shifts.size()));
  return wasCutShort;
}

void Steps::noteGain() {
  if (!(2 * history.back().change < leastChange_)) return;
  leastChange_ = history.back().change;
  lastGain_ = static_cast<int>(history.size());
}

bool Steps::isInCycle() {
  const auto numSteps = static_cast<int>(history.size());
  const double change = closestReturn_ = history.back().change;
  const Shifts next = shiftsOf(projection->mirrored);
  for (int length = 2; length <= std::min(numClassicInARow_ + 1, kLongestCycle); ++length) {
    const double gap = largestChange(history[numSteps - length].shifts, next);
    if (gap < kCycleGap * change && change >= context_.options.tolerance && inner_.isTight()) {
      status = IrkaStatus::Cycle;
      cycleLength = length;
      return true;
    }
    closestReturn_ = std::min(closestReturn_, gap);
  }
  return false;
}

void Steps::chooseInnerTolerance() {
  const double change = history.back().change;
  const double before = history.size() > 1 ? history[history.size() - 2].change : change;
  // The next change is expected to shrink as this one did. After the surrogate's it may be the
  // last.
  const double expected =
      context_.planner != nullptr
          ? 0
          : std::min(closestReturn_, change * change / std::max(before, change));
  if (history.size() > 2 && change > before) inner_.distrust();
  inner_.update(expected, independence());
  if (expected < context_.options.tolerance || closestReturn_ < kCycleGap * change)
    inner_.tighten();
}

// Each time that the surrogate has misled, twice as many classic steps follow.
bool Steps::isClassicStepDue() {
  if (context_.planner == nullptr) return true;
  const auto numSteps = static_cast<int>(history.size());
  if (classicStepsLeft_ == 0 && numSteps - lastGain_ >= kLongestSearch + kModelsCompared) {
    classicStepsLeft_ = numClassicSteps_ = std::max(2 * numClassicSteps_, kLongestSearch);
    lastGain_ = numSteps + classicStepsLeft_;
  }
  if (classicStepsLeft_ == 0) return false;
  --classicStepsLeft_;
  return true;
}

InterpolationPoints Steps::nextPoints() {
  // The first surrogates are rough, and can lead to another optimum than the user's shifts do.
  constexpr std::size_t kStepsFromStart = 3;
  InterpolationPoints next;
  if (!isClassicStepDue()) {
    const auto order = static_cast<int>(history.back().shifts.size());
    const bool looksAround = isFree_ && history.back().change > kSettling &&
                             numClassicSteps_ == 0 &&
                             (history.size() == 1 || context_.planner->optima.isCheap(order));
    next = context_.planner->nextPoints(
        !isFree_ && history.size() <= kStepsFromStart ? start_ : projection->mirrored, order,
        looksAround);
  }
  numClassicInARow_ = next.empty() ? numClassicInARow_ + 1 : 0;
  if (next.empty()) next = projection->mirrored;
  alignWith(points, next);
  context_.planner != nullptr ? context_.planner->sampler.prepare(next)
                              : startFromAncestors(points, next);
  return next;
}

double Steps::independence() const {
  return std::min(projection->v.independence, projection->w.independence);
}

void Steps::addNotes() {
  // A basis vector of which less is new is made of the solves' errors.
  constexpr double kLeastIndependence = 1e-11;
  if (status == IrkaStatus::Cycle)
    notes.push_back(sentence("The shifts repeat every ", cycleLength,
                             " steps. Try another order or other initial shifts."));
  if (status == IrkaStatus::StepLimit)
    notes.push_back(sentence("At the step limit, the shifts still change by ",
                             history.back().change, " of themselves."));
  if (stagnatedAt_ > 0)
    notes.push_back(sentence("Rounding errors stopped a solve of the last step at a residual of ",
                             stagnatedAt_, "."));
  if (independence() < kLeastIndependence)
    notes.emplace_back("The basis vectors are dependent, so a smaller order would do as well.");
}

}  // namespace RBiCG::Details
