#include "Search.hpp"

#include "Findings.hpp"
#include "InitialShifts.hpp"
#include "Options.hpp"
#include "OrderSearch.hpp"
#include "Sentence.hpp"
#include "SteadyState.hpp"
#include "surrogate/OneSided.hpp"
#include "surrogate/Refitting.hpp"

namespace RBiCG::Details {
namespace {

// Errors add up by their squares, so a surrogate that is off by this share of a model's error
// hardly changes it.
constexpr double kShareOfError = 0.2;

bool isStable(const ReducedModel& model, const Tall& like) {
  const Modes modes = agreedModesOf(model, like);
  return static_cast<int>(polesOf(modes).size()) == model.A.rows() &&
         std::all_of(modes.begin(), modes.end(),
                     [](const Mode& mode) { return mode.pole.real() < 0; });
}

}  // namespace

Outcome Search::run(int order, const Shifts& given) {
  // All solves have failed so far. Those of a step try harder, and say why if they fail too.
  if (planner_ != nullptr && planner_->surrogate.size() == 0 && given.empty()) fromRealShifts(1);
  Outcome outcome = order > 0 ? atOrder(order, given) : forTarget();
  if (options_.matchesSteadyState) {
    requireSteadyState();
    if (!options_.isOneSided) outcome = withSteadyState(std::move(outcome), order);
  }
  if (order == 0 && outcome.status == IrkaStatus::Converged &&
      !(outcome.accuracy.worstError() < options_.targetError)) {
    outcome.status = IrkaStatus::TargetMissed;
    outcome.notes.push_back(sentence("No order was found that meets the target error ",
                                     options_.targetError, ". This is the best model."));
  }
  return outcome;
}

void Search::requireSteadyState() {
  if (steadyState().size() == 0)
    throw InputError(
        "the steady state cannot be matched: A is singular, as with an integrator or a rigid "
        "motion, or the solve with it fails");
}

const DenseMatrix& Search::steadyState() {
  const std::size_t numTakenOut = planner_ != nullptr ? planner_->unstable.numPlaces() : 0;
  if (!steadyState_ || steadyState_->first != numTakenOut)
    steadyState_ = {numTakenOut, steadyStateOf(context_.pencil, context_.pool, planner_, options_)};
  return steadyState_->second;
}

void Search::assess(Outcome& outcome, double doubt) {
  outcome.accuracy = planner_->accuracyOf(outcome.model, doubt);
  if (outcome.accuracy.isBorneOut() || outcome.status != IrkaStatus::Converged) return;
  outcome.status = IrkaStatus::Unverified;
  outcome.notes.push_back(
      std::isinf(doubt)
          ? "The model's error could not be checked, since the solves at other frequencies failed."
          : sentence(
                "Solves with the full model at other frequencies differ from the surrogate by ",
                doubt,
                ", so the model's error may be that large or larger. Try a higher order, or a "
                "larger \"Surrogate Size\"."));
}

std::optional<Outcome> Search::byIrka(InterpolationPoints start, bool isFree) {
  auto steps = std::make_unique<Steps>(context_, std::move(start), isFree);
  if (steps->isOutdated) return std::nullopt;
  const Projection& projection = *steps->projection;
  Outcome outcome{projection.model, projection.v.q, projection.w.q, steps->status, steps->notes};
  outcome.steps = std::move(steps);
  if (planner_ == nullptr) return outcome;
  assess(outcome, planner_->check.run([&] { return outcome.model; }, {kShareOfError}));
  if (planner_->examinePoles()) return std::nullopt;
  return outcome;
}

// Does not communicate, once the surrogate has its modes.
ReducedModel Search::truncatedTo(int order, DenseMatrix& V, DenseMatrix& W) {
  Surrogate& surrogate = planner_->surrogate;
  if (options_.isOneSided) {
    V = W = oneSidedBasisOf(surrogate, planner_->unstable, order, options_.matchesSteadyState);
    return projected(surrogate.model(), V, W);
  }
  V = surrogate.truncation().V(order);
  W = surrogate.truncation().W(order);
  ReducedModel model = projected(surrogate.model(), V, W);
  stabilize(model, surrogate.response());
  return model;
}

std::optional<Outcome> Search::byTruncation(int order) {
  Surrogate& surrogate = planner_->surrogate;
  planner_->allowFor(order);
  if (options_.isOneSided && options_.matchesSteadyState) steadyState();
  DenseMatrix V, W;
  ReducedModel model;
  const auto truncate = [&] {
    model = truncatedTo(order, V, W);
    surrogate.agreeOn(model);
    return model;
  };
  const double doubt = planner_->check.run(truncate, {kShareOfError});
  if (planner_->examinePoles()) return std::nullopt;
  if (options_.isOneSided && options_.matchesSteadyState) {
    steadyState_.reset();  // A full basis may have let its solutions go.
    steadyState();
  }
  truncate();
  surrogate.agreeOn({&V, &W});
  Outcome outcome{
      model, surrogate.lifted(Belos::PrimarySide, V), surrogate.lifted(Belos::DualSide, W),
      isStable(model, context_.pencil.B()) ? IrkaStatus::Converged : IrkaStatus::Unstable};
  assess(outcome, doubt);
  if (model.A.rows() < order && outcome.status == IrkaStatus::Converged)
    outcome.notes.push_back(
        sentence("The model has only ", model.A.rows() + numKept(),
                 " states, since further ones would add nothing but rounding errors."));
  return outcome;
}

// If the outputs lie far from the inputs, G vanishes at the fast shifts, and so does the
// projection.
std::optional<Outcome> Search::fromRealShifts(int order) {
  const Shifts spread = shiftsOverPoleRange(context_.pencil, order, context_.pool);
  try {
    return byIrka(pointsAt(spread, context_.pencil), true);
  } catch (const SingularProjection&) {
    return byIrka(
        pointsAt(spreadBetween(spread.front().real(), middleOf(spread), order), context_.pencil),
        true);
  }
}

// The check may have rid the surrogate of errors that hid a better optimum.
std::optional<Outcome> Search::withSecondLook(Outcome outcome) {
  // Less of a gain is not worth further steps.
  constexpr double kClearGain = 0.95;
  const int order = outcome.model.A.rows();
  if (outcome.status != IrkaStatus::Converged || !planner_->optima.isCheap(order) ||
      outcome.accuracy.worstError() < std::max(options_.targetError, kExactError))
    return outcome;
  const double own = planner_->surrogate.response().differenceTo(outcome.model).relative;
  Optima::Candidate found = planner_->optima.bestFrom({}, order, true, options_.tolerance);
  if (planner_->surrogate.agreed(found.isStable && found.error < kClearGain * own ? 1 : 0) == 0)
    return outcome;
  agreeOn(found.points, context_.pencil);
  auto other = byIrka(std::move(found.points), true);
  const bool isBetter = !other || (other->status == IrkaStatus::Converged &&
                                   other->accuracy.worstError() < outcome.accuracy.worstError());
  return isBetter ? std::move(other) : std::move(outcome);
}

std::optional<Outcome> Search::freelyAt(int order, const InterpolationPoints& start) {
  if (planner_ == nullptr) return fromRealShifts(order);
  if (needsTruncation(options_)) return byTruncation(order);
  if (planner_->prepareFor(order)) return std::nullopt;
  InterpolationPoints points = planner_->nextPoints(start, order, true);
  if (points.empty())
    points = pointsAt(shiftsOverPoleRange(context_.pencil, order, context_.pool), context_.pencil);
  // Shifts that crowd on a multiple pole, or have no pole to go to, cost digits.
  constexpr double kNearlyExact = 100 * kExactError;
  try {
    auto outcome = byIrka(std::move(points), true);
    if (outcome) outcome = withSecondLook(std::move(*outcome));
    if (!outcome ||
        (outcome->status == IrkaStatus::Converged && outcome->accuracy.worstError() < kNearlyExact))
      return outcome;
    // The steps may have ended on a surrogate that only seemed exact.
    if (!planner_->isExactAt(order))
      return outcome->steps->wasCutShort ? std::nullopt : std::move(outcome);
  } catch (const SingularProjection&) {
    if (!planner_->isExactAt(order)) throw;
  }
  return byTruncation(order);
}

Outcome Search::atOrder(int order, const Shifts& given) {
  std::optional<Outcome> outcome;
  if (!given.empty()) outcome = byIrka(pointsAt(given, context_.pencil), false);
  while (!outcome) {
    if (planner_ != nullptr) requireRoomIn(order, *planner_, context_.pencil);
    outcome = freelyAt(order - numKept(), {});
  }
  return std::move(*outcome);
}

// Makes the surrogate so accurate that the order can be chosen on it. Returns whether unstable
// poles have shown.
bool Search::learnForTarget() {
  Surrogate& surrogate = planner_->surrogate;
  const double target = std::max(options_.targetError, kExactError);
  const auto guess = [&] {
    const auto order = static_cast<int>(surrogate.agreed(
        std::min(surrogate.truncation().orderWithTail(target), planner_->largestOrder())));
    planner_->allowFor(order);
    return planner_->truncatedTo(order);
  };
  planner_->check.run(guess, {kShareOfError, target});
  return planner_->examinePoles();
}

// `start` gets the points at which IRKA has met the target on the surrogate, if it has.
int Search::orderForTarget(int tooSmall, InterpolationPoints& start) {
  const double target = std::max(options_.targetError, kExactError);
  const auto errorAt = [&](int order) {
    DenseMatrix V, W;
    Optima::Candidate found;
    if (needsTruncation(options_)) {
      found.model = truncatedTo(order, V, W);
    } else {
      found = planner_->optima.roughlyFor(order, target);
    }
    planner_->surrogate.agreeOn(found.model);
    if (found.model.A.rows() == 0) return HUGE_VAL;
    const double error = planner_->accuracyOf(found.model).worstError();
    if (error < target) start = found.points;
    return error;
  };
  return smallestOrder(planner_->surrogate, target, tooSmall, planner_->largestOrder(), errorAt);
}

// The surrogate improves with each order that is tried, and may then ask for another.
Outcome Search::forTarget() {
  // Beyond these, IRKA does not converge.
  constexpr int kMostTries = 12;

  do {
    requireRoomIn(numKept() + planner_->largestOrder(), *planner_, context_.pencil);
  } while (learnForTarget());
  const bool holdsSteadyStates = options_.isOneSided && options_.matchesSteadyState;
  if (holdsSteadyStates) steadyState();
  std::optional<Outcome> best;
  std::pair<int, double> bestRank;
  int tooSmall =
      holdsSteadyStates ? std::min(context_.pencil.numInputs(), planner_->largestOrder()) - 1 : 0;
  for (int count = 0; count < kMostTries && tooSmall < planner_->largestOrder(); ++count) {
    InterpolationPoints start;
    const int order = orderForTarget(tooSmall, start);
    std::optional<Outcome> outcome;
    try {
      outcome = freelyAt(order, start);
    } catch (const SingularProjection&) {
      if (best) break;
      throw;
    } catch (const InnerSolveError&) {
      if (best) break;
      throw;
    }
    if (!outcome) return forTarget();
    const double error = outcome->accuracy.worstError();
    const bool hasConverged = outcome->status == IrkaStatus::Converged;
    const bool meets = hasConverged && error < options_.targetError;
    const std::pair rank =
        meets ? std::pair(0, static_cast<double>(order)) : std::pair(hasConverged ? 1 : 2, error);
    const bool isAtLimit = error < kExactError || outcome->model.A.rows() < order;
    if (!best || rank < bestRank) {
      best = std::move(outcome);
      bestRank = rank;
    }
    if (meets || isAtLimit) break;
    tooSmall = order;
  }
  return std::move(*best);
}

// First by a change in C or B alone. If that spoils the model, it lacks slow states.
Outcome Search::withSteadyState(Outcome outcome, int order) {
  // Fewer states for the rest would cost about as much.
  constexpr double kTolerableGrowth = 1.5;
  const int numTerms = std::min(steadyState().rows(), steadyState().cols());
  const double bound =
      order == 0 ? options_.targetError : kTolerableGrowth * outcome.accuracy.worstError();
  const bool hasRoom = order == 0 || order - numKept() > numTerms;
  if (outcome.model.A.rows() >= numTerms) {
    ReducedModel model =
        Details::withSteadyState(outcome.model, steadyState(), planner_->surrogate.response());
    planner_->surrogate.agreeOn(model);
    const Accuracy accuracy = planner_->accuracyOf(model, outcome.accuracy.doubt());
    if (order > 0 || accuracy.worstError() < bound) {
      outcome.model = model;
      outcome.accuracy = accuracy;
      if (accuracy.worstError() < std::max(bound, kExactError)) return outcome;
    }
  }
  if (order == 0) addSlowTerms(outcome);
  if (order == 0 || !hasRoom) return outcome;
  const int keptBefore = numKept();
  Outcome other = atOrder(order - numTerms, {});
  requireSteadyState();
  addSlowTerms(other);
  const bool isBetter = other.status == IrkaStatus::Converged &&
                        other.accuracy.worstError() < outcome.accuracy.worstError();
  return isBetter || numKept() > keptBefore ? std::move(other) : std::move(outcome);
}

// Their columns in V are what the steady states lack, and those in W are zero.
void Search::addSlowTerms(Outcome& outcome) {
  Surrogate& surrogate = planner_->surrogate;
  ReducedModel terms = slowTermsFor(outcome.model, steadyState(), surrogate.response());
  DenseMatrix full =
      surrogate.solvable().right * surrogate.solvable().statesAt(0).real * terms.B.adjoint();
  DenseMatrix reduced =
      LuFactors(-1.0 * outcome.model.A).solve(outcome.model.B * terms.B.adjoint());
  surrogate.agreeOn(terms);
  surrogate.agreeOn({&full, &reduced});
  const auto lacking = surrogate.lifted(Belos::PrimarySide, full);
  subtractTimes(*outcome.V, reduced, *lacking);
  outcome.V = realColumns({{outcome.V}, {lacking}});
  outcome.W =
      realColumns({{outcome.W}, VectorParts::zeros(context_.pencil.map(), full.cols(), false)});
  outcome.model = sumOf(outcome.model, terms);
  outcome.accuracy = planner_->accuracyOf(outcome.model, outcome.accuracy.doubt());
}

}  // namespace RBiCG::Details
