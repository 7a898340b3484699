#include <RBiCG_Collective.hpp>
#include <RBiCG_Irka.hpp>
#include <dense/BelosUnits.hpp>
#include <parameters/BelosParameterSchema.hpp>

#include "ConstantPart.hpp"
#include "ErrorEstimates.hpp"
#include "InitialShifts.hpp"
#include "Sentence.hpp"
#include "Steps.hpp"

namespace RBiCG {
namespace {

using Details::sentence;
using Details::Steps;

constexpr const char* kTolerance = "Convergence Tolerance";

IrkaOptions irkaOptionsIn(const Teuchos::ParameterList& params) {
  Teuchos::ParameterList list;
  Belos::Details::ParameterReader(params, "RBiCG").sublist("IRKA", list);
  const auto options = Belos::Details::readOptions(IrkaOptions(), list, "IRKA");
  if (options.highestFrequency > 0 && options.lowestFrequency > options.highestFrequency) {
    throw InputError("IRKA: the \"Lowest Frequency\" is above the \"Highest Frequency\"");
  }
  return options;
}

Teuchos::ParameterList withoutIrka(Teuchos::ParameterList params) {
  params.remove("IRKA", false);
  return params;
}

std::optional<double> usersInnerTolerance(const Teuchos::ParameterList& params) {
  if (!params.isSublist("Solver") || !params.sublist("Solver").isParameter(kTolerance)) {
    return std::nullopt;
  }
  double tolerance = 0;
  Belos::Details::ParameterReader(params.sublist("Solver"), "Solver")
      .number(kTolerance, tolerance, {0.0}, "");
  return tolerance;
}

// What to divide B or C by, so that the squares in norms stay within the range of doubles.
double unitOf(const MultiVector<double>& vectors) {
  std::vector<double> norms(vectors.getNumVectors());
  vectors.normInf(Teuchos::arrayViewFromVector(norms));
  return Belos::Details::unitIfExtreme(*std::max_element(norms.begin(), norms.end()));
}

Teuchos::RCP<const MultiVector<double>> dividedBy(
    double unit, const Teuchos::RCP<const MultiVector<double>>& vectors) {
  if (unit == 1) return vectors;
  const auto quotient = Teuchos::rcp(new MultiVector<double>(*vectors, Teuchos::Copy));
  quotient->scale(1 / unit);
  return quotient;
}

// Splits G into its constant, its unstable part and the rest, and reduces the rest.
class Reduction {
 public:
  Reduction(const LinearModel& model, const Teuchos::ParameterList& params, const IrkaHooks& hooks)
      : model_(model),
        options_(irkaOptionsIn(params)),
        pool_(withoutIrka(params), options_, hooks),
        pencil_(model),
        inputUnit_(unitOf(*model.B)),
        outputUnit_(unitOf(*model.CTransposed)),
        context_{options_, pencil_, pool_, nullptr, usersInnerTolerance(params), hooks.onStep} {
    pencil_.setB(dividedBy(inputUnit_, model.B));
    pencil_.setCTransposed(dividedBy(outputUnit_, model.CTransposed));
    result_.parameters = pool_.parameters();
    if (!context_.usersInnerTolerance)
      result_.parameters.sublist("Solver").remove(kTolerance, false);
    result_.parameters.set("IRKA", Belos::Details::writeOptions(options_, "IRKA"));
  }

  IrkaResult run() {
    const int order = Details::orderIn(options_, pencil_);
    const Details::Shifts given = Details::representatives(parseShifts(options_.initialShifts));
    const bool mayBeSingular = !Details::isPlainlyRegular(pencil_.E());
    if (mayBeSingular) constant_ = Details::takeOutConstantPart(pencil_, pool_, result_.notes);
    if (options_.method == IrkaOptions::Method::Surrogate)
      context_.planner = &planner_.emplace(pencil_, pool_, options_, mayBeSingular);
    if (given.empty() && planner_) planner_->explore(order);
    assess(*(order > 0 ? stepsForOrder(order, given) : stepsForTarget()));
    return result_;
  }

 private:
  int numKept() const { return planner_ ? planner_->unstablePart().A.rows() : 0; }

  void requireRoomIn(int order) const {
    if (numKept() < order) return;
    const Details::Shifts poles = Details::polesOf(Details::modesOf(planner_->unstablePart()));
    const bool isUndamped = std::all_of(poles.begin(), poles.end(), [](auto pole) {
      return std::abs(pole.real()) < kNoDamping * std::abs(pole);
    });
    throw InputError(
        sentence("the model has ", numKept(), " or more poles that are not stable, such as ",
                 Details::describe(poles.back()), ". They must be kept, and the order ", order,
                 " leaves no room for others. ",
                 isUndamped ? "It seems to have no damping, and so no H2 norm; add some"
                            : "Raise the order"));
  }

  // At this order, beside the kept poles.
  std::unique_ptr<Steps> freeSteps(int order) {
    Details::InterpolationPoints start;
    if (planner_) {
      planner_->prepareFor(order);
      start = planner_->nextPoints({}, order, true);
    }
    if (start.empty())
      start = Details::pointsAt(Details::shiftsOverPoleRange(pencil_, order, pool_), pencil_);
    return std::make_unique<Steps>(context_, std::move(start), true);
  }

  std::unique_ptr<Steps> stepsForOrder(int order, const Details::Shifts& given) {
    std::unique_ptr<Steps> steps;
    if (!given.empty())
      steps = std::make_unique<Steps>(context_, Details::pointsAt(given, pencil_), false);
    while (!steps || steps->isOutdated) {
      requireRoomIn(order);
      steps = freeSteps(order - numKept());
    }
    if (planner_) result_.estimatedError = planner_->estimateError(steps->projection->model);
    return steps;
  }

  // The surrogate improves with each order that is tried, and may then ask for another.
  std::unique_ptr<Steps> stepsForTarget() {
    // Beyond these, IRKA does not converge.
    constexpr int kMostTries = 12;
    std::unique_ptr<Steps> best;
    std::pair<int, double> bestRank;
    int tooSmall = 0, enough = std::numeric_limits<int>::max();
    for (int count = 0; count < kMostTries; ++count) {
      requireRoomIn(numKept() + planner_->largestOrder());
      const int order = planner_->orderFor(options_.targetError, tooSmall);
      if (order >= enough || order > planner_->largestOrder()) break;
      auto steps = freeSteps(order);
      if (steps->isOutdated) {
        best.reset();
        tooSmall = 0;
        enough = std::numeric_limits<int>::max();
        --count;
        continue;
      }
      const double error = planner_->estimateError(steps->projection->model);
      const bool hasConverged = steps->status == IrkaStatus::Converged;
      const bool meets = hasConverged && error < options_.targetError;
      (meets ? enough : tooSmall) = order;
      if (!meets && error < Details::SurrogatePlanner::kLeastError) enough = order;
      const std::pair rank =
          meets ? std::pair(0, static_cast<double>(order)) : std::pair(hasConverged ? 1 : 2, error);
      if (best && !(rank < bestRank)) continue;
      best = std::move(steps);
      bestRank = rank;
      result_.estimatedError = error;
    }
    if (bestRank.first == 1) {
      best->status = IrkaStatus::TargetMissed;
      best->notes.push_back(sentence("No order was found that meets the target error ",
                                     options_.targetError, ". This is the best model."));
    }
    return best;
  }

  void assess(Steps& steps) {
    // The errors of the model show against solves that are this much more accurate, at best to
    // this.
    constexpr double kRefinement = 0.01, kFinestCheck = 1e-12, kFinestResponse = 1e-9;
    result_.status = steps.status;
    result_.cycleLength = steps.cycleLength;
    result_.steps = steps.history;
    result_.model = steps.projection->model;
    const double tolerance = result_.steps.back().innerTolerance;
    Details::estimateBackwardError(pencil_, steps.points, *steps.projection, result_);
    Details::estimateInterpolationErrors(pencil_, steps.points, pool_,
                                         std::max(kRefinement * tolerance, kFinestCheck), result_);
    result_.setupSeconds = pool_.setupSeconds();
    result_.fullSolves = pool_.numSolves();
    if (!pool_.firstNote().empty()) result_.notes.push_back(pool_.firstNote());
    result_.notes.insert(result_.notes.end(), steps.notes.begin(), steps.notes.end());
    addPoles(steps.projection->poles);
    restoreUnits();
    addFeedthrough();
    if (options_.frequencyPoints == 0) return;
    pencil_.setB(model_.B);
    pencil_.setCTransposed(model_.CTransposed);
    const auto solver = pool_.tradeForOne(true, std::max(tolerance, kFinestResponse));
    Details::compareResponses(pencil_, model_.D, options_, *solver, result_);
  }

  void addPoles(const Details::Shifts& own) {
    auto& poles = result_.poles = own;
    const auto numUnstable =
        std::count_if(own.begin(), own.end(), [](auto pole) { return pole.real() >= 0; });
    if (numUnstable > 0) {
      result_.notes.push_back(sentence(
          "The reduced model is unstable: ", numUnstable,
          " of its poles are not in the left half plane. ",
          planner_
              ? "Try another order."
              : "If the full model is unstable too, the \"Method\" Surrogate keeps its poles."));
    }
    result_.keptPoles = numKept();
    result_.unstablePoles = static_cast<int>(numUnstable) + numKept();
    if (numKept() == 0) return;
    result_.model = Details::sumOf(result_.model, planner_->unstablePart());
    std::string list;
    for (const auto pole :
         Details::polesOf(Details::agreedModesOf(planner_->unstablePart(), pencil_.B()))) {
      poles.push_back(pole);
      list += (list.empty() ? "" : ", ") + Details::describe(pole);
    }
    std::stable_sort(poles.begin(), poles.end(),
                     [](auto a, auto b) { return std::abs(a) < std::abs(b); });
    result_.notes.push_back(
        "The full model is not stable. The reduced one keeps its unstable poles and integrators (" +
        list + "), and the error is that of the rest.");
  }

  void restoreUnits() {
    result_.model.B = inputUnit_ * result_.model.B;
    result_.model.C = outputUnit_ * result_.model.C;
    constant_ = inputUnit_ * outputUnit_ * constant_;
  }

  void addFeedthrough() {
    DenseMatrix& D = result_.model.D =
        model_.D.size() > 0 ? model_.D : DenseMatrix(pencil_.numOutputs(), pencil_.numInputs());
    if (constant_.size() == 0) return;
    D = D + constant_;
    result_.notes.push_back(sentence("E is singular, and G tends to a constant of norm ",
                                     constant_.frobeniusNorm(), ", which has gone into D."));
  }

  // Of a pole's size: less is rounding.
  static constexpr double kNoDamping = 1e-6;

  LinearModel model_;
  IrkaOptions options_;
  Details::SolverPool pool_;
  Details::Pencil pencil_;
  double inputUnit_, outputUnit_;  // Of the pencil's B and C.
  std::optional<Details::SurrogatePlanner> planner_;
  Steps::Context context_;
  DenseMatrix constant_;
  IrkaResult result_;
};

}  // namespace

std::string toString(IrkaStatus status) {
  constexpr const char* kNames[] = {"converged",          "step limit", "cycle",
                                    "inner solve failed", "unstable",   "target missed"};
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
  return Reduction(model, params, hooks).run();
}

}  // namespace RBiCG
