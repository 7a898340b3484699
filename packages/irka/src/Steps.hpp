/// \file
/// \brief The full-size steps of IRKA at one order.
#ifndef RBICG_STEPS_HPP
#define RBICG_STEPS_HPP

#include <deque>

#include "InnerSolves.hpp"
#include "surrogate/SurrogatePlanner.hpp"

namespace RBiCG::Details {

/// \brief The solutions of a step span fewer states of G than the order.
class SingularProjection : public InputError {
 public:
  using InputError::InputError;
};

/// \brief Algorithm 3 of the paper. With a planner, the next shifts are those at which IRKA ends on
/// the surrogate. Either way it has converged when the full model's own step leaves the shifts in
/// place.
class Steps {
 public:
  struct Context {
    const IrkaOptions& options;
    Pencil& pencil;
    SolverPool& pool;
    SurrogatePlanner* planner;  ///< Null for the classic method.
    std::optional<double> usersInnerTolerance;
    std::function<void(const IrkaStep&)> onStep;
  };

  /// \param isFree Whether the planner may leave the optimum that these points lead to.
  /// \throws InputError, InnerSolveError if the first step fails.
  Steps(const Context& context, InterpolationPoints start, bool isFree);

  /// \brief Whether the planner has found unstable poles, so that all of this is about another
  /// model.
  bool isOutdated = false;
  bool wasCutShort = false;  ///< Because the order seemed to have room for all of G.
  IrkaStatus status = IrkaStatus::StepLimit;
  int cycleLength = 0;
  std::vector<IrkaStep> history;
  std::vector<std::string> notes;
  // Of the last step that succeeded:
  InterpolationPoints points;
  std::optional<Projection> projection;

 private:
  bool tryStep(InterpolationPoints next);
  void step(InterpolationPoints next);
  bool hasConverged();
  bool hasErrorSettled(bool isStable);
  void noteGain();
  bool isInCycle();
  bool isNeedless();
  void chooseInnerTolerance();
  InterpolationPoints nextPoints();
  bool isClassicStepDue();
  void addNotes();
  double independence() const;

  Context context_;
  bool isFree_;

  InterpolationPoints start_;
  InnerTolerance inner_;
  std::deque<ReducedModel> earlierModels_;
  double stagnatedAt_ = 0;
  double closestReturn_ = 0;  // Of the next shifts to those of any recent step.
  double leastChange_ = HUGE_VAL;
  int lastGain_ = 0;                                // The step that last halved it.
  int classicStepsLeft_ = 0, numClassicSteps_ = 0;  // The second counts those of one turn.
  int numClassicInARow_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_STEPS_HPP
