#include <RBiCG_Collective.hpp>
#include <RBiCG_Irka.hpp>
#include <parameters/BelosParameterSchema.hpp>

#include "Balancing.hpp"
#include "ConstantPart.hpp"
#include "ErrorEstimates.hpp"
#include "Findings.hpp"
#include "Options.hpp"
#include "Search.hpp"
#include "Sentence.hpp"

namespace RBiCG::Details {
namespace {

Teuchos::ParameterList withoutIrka(Teuchos::ParameterList params) {
  params.remove("IRKA", false);
  return params;
}

// Splits G into its constant, its unstable part and the rest, reduces the rest, and joins them.
class Reduction {
 public:
  Reduction(const LinearModel& model, const Teuchos::ParameterList& params, const IrkaHooks& hooks)
      : model_(model),
        options_(irkaOptionsIn(params)),
        pool_(withoutIrka(params), options_, hooks),
        pencil_(model, {options_.samplingTime}),
        context_{options_, pencil_, pool_, nullptr, usersInnerTolerance(params), {}} {
    context_.onStep = [this, onStep = hooks.onStep](const IrkaStep& step) {
      if (onStep) onStep(outer(step));
    };
    result_.parameters = pool_.parameters();
    if (!context_.usersInnerTolerance)
      result_.parameters.sublist("Solver").remove("Convergence Tolerance", false);
    result_.parameters.set("IRKA", Belos::Details::writeOptions(options_, "IRKA"));
    addNotes(model.notes.empty() ? notesOnTriangles({{"E", model.E}, {"A", model.A}})
                                 : model.notes);
  }

  IrkaResult run() {
    const int order = orderIn(options_, pencil_);
    const Shifts given = initialShiftsIn(options_);
    prepare(order, given.empty());
    Search search(context_);
    Outcome outcome = search.run(order, given);
    result_.status = outcome.status;
    result_.model = outcome.model;
    result_.estimatedError = outcome.accuracy.error();
    result_.errorsByOutput = outcome.accuracy.errorsByOutput();
    result_.errorsByOutput.resize(pencil_.numOutputs(), NAN);
    outcome.steps ? describeSteps(*outcome.steps) : describeTruncation();
    const bool wantsSteadyState = outcome.status == IrkaStatus::Converged || planner_;
    const DenseMatrix steadyState = wantsSteadyState ? search.steadyState() : DenseMatrix();
    result_.setupSeconds = pool_.setupSeconds();
    result_.fullSolves = pool_.numSolves();
    if (!pool_.firstNote().empty()) result_.notes.push_back(pool_.firstNote());
    addNotes(outcome.notes);
    const Shifts poles = polesOf(agreedModesOf(outcome.model, pencil_.B()));
    joinParts(outcome, poles);
    if (steadyState.size() > 0) compareSteadyStates(outcome.model, steadyState, poles);
    noteWhatIsPoor(options_, result_);
    if (planner_ && planner_->surrogate.size() > 0 && !options_.isOneSided)
      addNotes(
          notesOnPassivity(model_, outcome.model, result_.model.D, planner_->surrogate, pencil_));
    result_.model = pencil_.time().outer(result_.model);
    if (options_.frequencyPoints > 0)
      addResponse(outcome.steps ? outcome.steps->history.back().shifts : poles);
    return result_;
  }

 private:
  void addNotes(const std::vector<std::string>& notes) {
    result_.notes.insert(result_.notes.end(), notes.begin(), notes.end());
  }

  IrkaStep outer(IrkaStep step) const {
    for (auto& shift : step.shifts) shift = pencil_.time().outer(shift);
    return step;
  }

  void prepare(int order, bool isFree) {
    const bool explores = isFree && options_.method == IrkaOptions::Method::Surrogate;
    // A scaling can hide that E is regular, and can bring it out.
    bool isRegular = isPlainlyRegular(pencil_.E());
    InterpolationPoints solved = balance(pencil_, pool_, options_.isOneSided, explores);
    isRegular = isRegular || isPlainlyRegular(pencil_.E());
    if (!isRegular || pencil_.hasAlgebraicRows())
      constant_ = takeOutConstantPart(pencil_, pool_, result_.notes);
    if (constant_.size() > 0) {
      if (pencil_.time().isDiscrete())
        throw InputError("the model has a pole at z = -1, on the unit circle, and so no H2 norm");
      solved.clear();
    }
    if (options_.method == IrkaOptions::Method::Surrogate)
      context_.planner =
          &planner_.emplace(pencil_, pool_, options_, !isRegular || pencil_.hasAlgebraicRows());
    if (!explores) return pencil_.unifyPortUnits();
    planner_->explore(order, solved);
    if (planner_->weighPorts())
      result_.notes.emplace_back(
          "The gains of the inputs or outputs differ over a thousandfold, so they were scaled to "
          "count alike.");
  }

  void describeSteps(Steps& steps) {
    // The errors of the model show against solves that are this much more accurate, at best to
    // this.
    constexpr double kRefinement = 0.01, kFinestCheck = 1e-12;
    result_.cycleLength = steps.cycleLength;
    for (const IrkaStep& step : steps.history) result_.steps.push_back(outer(step));
    estimateBackwardError(pencil_, steps.points, *steps.projection, result_);
    estimateInterpolationErrors(
        pencil_, steps.points, pool_,
        std::max(kRefinement * steps.history.back().innerTolerance, kFinestCheck), result_);
  }

  void describeTruncation() {
    result_.isTruncation = true;
    result_.steps = {outer(planner_->sampler.asStep())};
    context_.onStep(planner_->sampler.asStep());
    result_.backwardError = result_.petrovGalerkinDefect = result_.valueError =
        result_.derivativeError = NAN;
  }

  // In the user's units and coordinates, but still in the pencil's time.
  void joinParts(const Outcome& outcome, const Shifts& poles) {
    const auto numUnstable =
        std::count_if(poles.begin(), poles.end(), [](auto pole) { return pole.real() >= 0; });
    if (numUnstable > 0) {
      result_.notes.push_back(sentence(
          "The reduced model is unstable: ", numUnstable, " of its poles are not ",
          pencil_.time().isDiscrete() ? "inside the unit circle. " : "in the left half plane. ",
          options_.isOneSided ? "\"One Sided\" is safe only if E is symmetric and semidefinite, "
                                "and A + A^T negative semidefinite."
          : planner_
              ? "Try another order."
              : "If the full model is unstable too, the \"Method\" Surrogate keeps its poles."));
    }
    result_.model = pencil_.portUnits().appliedTo(outcome.model);
    for (const auto pole : poles) result_.poles.push_back(pencil_.time().outer(pole));
    result_.keptPoles = planner_ ? planner_->numKept() : 0;
    result_.unstablePoles = static_cast<int>(numUnstable) + result_.keptPoles;
    if (result_.keptPoles > 0) {
      result_.model = sumOf(result_.model, planner_->unstable.part());
      for (const auto pole : keptPolesOf(*planner_, pencil_)) result_.poles.push_back(pole);
      result_.notes.push_back(noteOnKeptPoles(*planner_, pencil_));
    }
    std::stable_sort(result_.poles.begin(), result_.poles.end(),
                     [](auto a, auto b) { return std::abs(a) < std::abs(b); });
    result_.V = wholeBasis(Belos::PrimarySide, outcome.V);
    result_.W = wholeBasis(Belos::DualSide, outcome.W);
    DenseMatrix& D = result_.model.D =
        model_.D.size() > 0 ? model_.D : DenseMatrix(pencil_.numOutputs(), pencil_.numInputs());
    if (planner_ && pencil_.time().isDiscrete()) constant_ = planner_->unstable.constant();
    if (constant_.size() == 0) return;
    D = D + constant_;
    result_.notes.push_back(sentence("E is singular, and G tends to a constant of norm ",
                                     constant_.frobeniusNorm(), ", which has gone into D."));
  }

  Teuchos::RCP<Tall> wholeBasis(Belos::SystemSide side, const Teuchos::RCP<Tall>& own) const {
    std::vector<VectorParts> parts{{own}};
    if (planner_)
      parts.insert(parts.end(), planner_->unstable.basis(side).begin(),
                   planner_->unstable.basis(side).end());
    return pencil_.unscaled(side, *realColumns(parts));
  }

  // The arguments are those of the stable part, in the pencil's units.
  void compareSteadyStates(const ReducedModel& reduced, const DenseMatrix& full,
                           const Shifts& poles) {
    // Below this share of the peak, G(0) is zero to the accuracy of its solves.
    constexpr double kZero = 1e-7;
    // Of G(0): less is what rounding leaves of a match.
    constexpr double kMatched = 1e-8;
    const PortUnits& units = pencil_.portUnits();
    const auto normOf = [](const DenseMatrix& matrix) { return asComplex(matrix).norm(); };
    const DenseMatrix lack = units.appliedTo(full - reduced.transferFunction(0).real);
    const double size = normOf(result_.model.transferFunction(0).real + lack);
    const auto form = hessenbergFormOf(units.appliedTo(reduced));
    double peak = 0;
    for (const auto pole : poles) {
      const ComplexMatrix G = form->transferFunction({0, std::abs(pole)});
      peak = std::max({peak, normOf(G.real), normOf(G.imaginary)});
    }
    double& error = result_.steadyStateError = normOf(lack) / (size > kZero * peak ? size : peak);
    Teuchos::broadcast(*pencil_.map()->getComm(), 0, 1, &error);
    if (!options_.matchesSteadyState || !(error > kMatched)) return;
    DenseMatrix& D = result_.model.D = result_.model.D + lack;
    planner_->surrogate.agreeOn({&D});
    error = 0;
    result_.notes.push_back(
        sentence("The states cannot match the steady state of all ports, so a constant of norm ",
                 normOf(lack), " has gone into D. The estimated error leaves it out."));
  }

  void addResponse(const Shifts& rates) {
    constexpr double kFinest = 1e-9;
    pencil_.restorePorts(model_);
    const auto solver =
        pool_.tradeForOne(true, std::max(result_.steps.back().innerTolerance, kFinest));
    compareResponses(pencil_, model_.D, options_, rates, *solver, result_);
  }

  LinearModel model_;
  IrkaOptions options_;
  SolverPool pool_;
  Pencil pencil_;
  std::optional<SurrogatePlanner> planner_;
  Steps::Context context_;
  DenseMatrix constant_;  // In the user's units.
  IrkaResult result_;
};

}  // namespace
}  // namespace RBiCG::Details

namespace RBiCG {

std::string toString(IrkaStatus status) {
  constexpr const char* kNames[] = {"converged", "step limit",    "cycle",     "inner solve failed",
                                    "unstable",  "target missed", "unverified"};
  return kNames[static_cast<int>(status)];
}

std::vector<int> IrkaResult::iterationsByShift() const {
  std::vector<int> sums(steps.empty() ? 0 : steps.front().iterations.size());
  for (const IrkaStep& step : steps) {
    for (std::size_t j = 0; j < sums.size(); ++j) sums[j] += step.iterations[j];
  }
  return sums;
}

int IrkaResult::iterations() const {
  const std::vector<int> sums = iterationsByShift();
  return std::accumulate(sums.begin(), sums.end(), 0);
}

IrkaResult reduceModel(const LinearModel& model, const Teuchos::ParameterList& params,
                       const IrkaHooks& hooks) {
  const Belos::Details::MaskedTraps masked;
  return Details::Reduction(model, params, hooks).run();
}

}  // namespace RBiCG
