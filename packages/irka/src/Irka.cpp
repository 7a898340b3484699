#include <RBiCG_Collective.hpp>
#include <RBiCG_Irka.hpp>
#include <parameters/BelosParameterSchema.hpp>
#include <sstream>

#include "ErrorEstimates.hpp"
#include "InitialShifts.hpp"
#include "InnerSolves.hpp"

namespace RBiCG {
namespace {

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

template <class... Parts>
std::string sentence(const Parts&... parts) {
  std::ostringstream text;
  text.precision(2);
  (text << ... << parts);
  return text.str();
}

// Algorithm 3 of the paper.
class Irka {
 public:
  Irka(const LinearModel& model, const Teuchos::ParameterList& params, const IrkaHooks& hooks)
      : options_(irkaOptionsIn(params)),
        pool_(withoutIrka(params), options_, hooks),
        pencil_(model),
        inner_(options_.tolerance, usersInnerTolerance(params)),
        onStep_(hooks.onStep) {
    result_.parameters = pool_.parameters();
    if (!usersInnerTolerance(params))
      result_.parameters.sublist("Solver").remove(kTolerance, false);
    result_.parameters.set("IRKA", Belos::Details::writeOptions(options_, "IRKA"));
  }

  IrkaResult run() {
    auto next = Details::pointsAt(Details::initialShifts(pencil_, options_, pool_), pencil_);
    while (tryStep(std::move(next)) && !isFinished()) {
      next = projection_->mirrored;
      Details::continueFrom(points_, next);
    }
    assess();
    return result_;
  }

 private:
  static constexpr int kLongestCycle = 12;

  // A failure after the first step leaves the model of the step before.
  bool tryStep(Details::InterpolationPoints points) {
    const auto giveUp = [&](const std::exception& error) {
      result_.status = IrkaStatus::InnerSolveFailed;
      result_.notes.push_back(sentence("Step ", result_.steps.size() + 1, " failed: ", error.what(),
                                       ". The model is that of the step before."));
      return false;
    };
    try {
      step(std::move(points));
      return true;
    } catch (const InputError& error) {
      if (!projection_) throw;
      return giveUp(error);
    } catch (const InnerSolveError& error) {
      if (!projection_) throw;
      return giveUp(error);
    }
  }

  void step(Details::InterpolationPoints points) {
    if (static_cast<int>(result_.steps.size()) + 1 == options_.maxSteps) inner_.tighten();
    const Details::InnerSolves solves(pencil_, points, pool_, inner_);
    Details::Projection projection(pencil_, points);
    const Details::Shifts shifts = Details::shiftsOf(points);
    if (projection.poles.size() != shifts.size()) {
      throw InputError(
          "the reduced pencil is singular: the inputs reach, or the outputs see, fewer states than "
          "the order, or E is singular on them. Try a smaller order");
    }
    result_.steps.push_back({shifts, solves.iterations, inner_.current(),
                             Details::largestChange(shifts, shiftsOf(projection.mirrored))});
    stagnatedAt_ = solves.stagnatedAt;
    points_ = std::move(points);
    projection_ = std::move(projection);
    if (onStep_) onStep_(result_.steps.back());
  }

  bool isFinished() {
    const int numSteps = static_cast<int>(result_.steps.size());
    const double change = result_.steps.back().change;
    if (change < options_.tolerance && inner_.isTight()) {
      result_.status = IrkaStatus::Converged;
      return true;
    }
    // Shifts that come back much closer than they move will never settle.
    const Details::Shifts next = shiftsOf(projection_->mirrored);
    double closest = change;
    for (int length = 2; length <= std::min(numSteps, kLongestCycle); ++length) {
      const double gap = Details::largestChange(result_.steps[numSteps - length].shifts, next);
      if (gap < 1e-4 * change && change >= options_.tolerance && inner_.isTight()) {
        result_.status = IrkaStatus::Cycle;
        result_.cycleLength = length;
        return true;
      }
      closest = std::min(closest, gap);
    }
    // The next change is expected to shrink as this one did.
    const double before = numSteps > 1 ? result_.steps[numSteps - 2].change : change;
    const double expected = std::min(closest, change * change / std::max(before, change));
    if (numSteps > 2 && change > before) inner_.distrust();
    inner_.update(expected, independence());
    if (expected < options_.tolerance || closest < 1e-4 * change) inner_.tighten();
    return numSteps == options_.maxSteps;
  }

  double independence() const {
    return std::min(projection_->v.independence, projection_->w.independence);
  }

  void assess() {
    result_.model = projection_->model;
    result_.poles = projection_->poles;
    for (const auto pole : result_.poles) result_.unstablePoles += pole.real() >= 0 ? 1 : 0;
    const double tolerance = result_.steps.back().innerTolerance;
    Details::estimateBackwardError(pencil_, points_, *projection_, result_);
    Details::estimateInterpolationErrors(pencil_, points_, pool_, std::max(0.01 * tolerance, 1e-12),
                                         result_);
    result_.setupSeconds = pool_.setupSeconds();
    addNotes();
    if (options_.frequencyPoints == 0) return;
    const auto solver = pool_.tradeForOne(true, std::max(tolerance, 1e-9));
    Details::compareResponses(pencil_, options_, *solver, result_);
  }

  void addNotes() {
    auto& notes = result_.notes;
    if (!pool_.firstNote().empty()) notes.push_back(pool_.firstNote());
    if (result_.status == IrkaStatus::Cycle) {
      notes.push_back(sentence("The shifts repeat every ", result_.cycleLength,
                               " steps. Try another order or other initial shifts."));
    }
    if (result_.status == IrkaStatus::StepLimit) {
      notes.push_back(sentence("At the step limit, the shifts still change by ",
                               result_.steps.back().change, " of themselves."));
    }
    if (result_.unstablePoles > 0) {
      notes.push_back(sentence("The reduced model is unstable: ", result_.unstablePoles,
                               " of its poles are not in the left half plane."));
    }
    if (stagnatedAt_ > 0) {
      notes.push_back(sentence("Rounding errors stopped a solve of the last step at a residual of ",
                               stagnatedAt_, "."));
    }
    if (independence() < 1e-11) {
      notes.emplace_back("The basis vectors are dependent, so a smaller order would do as well.");
    }
  }

  IrkaOptions options_;
  Details::SolverPool pool_;
  Details::Pencil pencil_;
  Details::InnerTolerance inner_;
  std::function<void(const IrkaStep&)> onStep_;
  Details::InterpolationPoints points_;  // Those of the last step that succeeded.
  std::optional<Details::Projection> projection_;
  double stagnatedAt_ = 0;
  IrkaResult result_;
};

}  // namespace

std::string toString(IrkaStatus status) {
  constexpr const char* kNames[] = {"converged", "step limit", "cycle", "inner solve failed"};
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
  return Irka(model, params, hooks).run();
}

}  // namespace RBiCG
