/// \file
/// \brief What RBiCG and RBiCGStab have in common as iterations.
#ifndef BELOS_RECYCLING_ITERATION_HPP
#define BELOS_RECYCLING_ITERATION_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "BelosDualLinearProblem.hpp"
#include "BelosIteration.hpp"
#include "BelosStatusTest.hpp"
#include "control/BelosRecyclingTimers.hpp"
#include "recycle/BelosSpaceBuilder.hpp"

namespace Belos {

/// \brief Why the recurrences cannot go on. Only a restart continues from any of these.
enum class IterationFault {
  None,              ///< They can; the status test ended iterate().
  SeriousBreakdown,  ///< The residual became orthogonal to the shadow residual.
  PivotBreakdown,    ///< No step length exists.
  Exhausted,         ///< A residual fell to rounding noise in one step, and spans nothing new.
  Diverged,          ///< A residual grew until no correct digit can come of it.
  Stalled            ///< The residuals have not halved for too many steps.
};

/// \brief An iteration on the preconditioned systems, with the recycle space projected out.
///
/// It solves for updates to the guesses and never writes to the problem. The part of an update
/// that lies in the recycle space is kept as coefficients until someone asks for the update.
template <class SC, class MV, class OP>
class RecyclingIteration : public Iteration<SC, MV, OP> {
 public:
  /// \brief The type of norms.
  using MagnitudeType = Details::Magnitude<SC>;

  /// \brief What one run of the recurrences works with. All of it must outlive the run.
  struct Setup {
    PreconditionedPair<SC, MV>* pair = nullptr;                    ///< The operators.
    const Details::RecycleProjector<SC, MV>* projector = nullptr;  ///< The space in use.
    Details::SpaceBuilder<SC, MV>* builder = nullptr;  ///< Takes the Krylov vectors, unless null.
    BySide<bool> solving{true,
                         true};  ///< A side that is not solved only supplies a shadow residual.
  };

  /// \brief Starts from the problem's guesses, without a recycle space.
  void initialize() override {
    const auto* dual = dynamic_cast<const DualLinearProblem<SC, MV, OP>*>(problem_.get());
    const bool hasDual = solvesDualSystem() && dual != nullptr && !dual->getDualRHS().is_null();
    const MV& b = *problem_->getRHS();
    if (MVT::GetNumberVecs(b) != 1) {
      throw std::invalid_argument("A recycling iteration takes one right-hand side at a time.");
    }
    allocate(b);
    ownPair_ = Teuchos::rcp(new Details::ComposedPair<SC, MV, OP>(*problem_, MVT::Clone(b, 1)));
    MVT::Assign(*problem_->getInitPrecResVec(), residual(PrimarySide));
    if (hasDual) {
      MV& trueResidual = *sides_[DualSide].direction;
      dual->applyOpAdjoint(*dual->getDualLHS(), trueResidual);
      Pass pass;
      pass.update(trueResidual, SC(-1)).plus(SC(1), *dual->getDualRHS());
      pass.run();
      dual->applyRightPrecAdjoint(trueResidual, residual(DualSide));
    } else {
      MVT::Assign(residual(PrimarySide), residual(DualSide));
    }
    for (const SystemSide side : kBothSides) MVT::MvInit(update(side), SC(0));
    initialize({ownPair_.get(), &noSpace_, nullptr, {true, hasDual}});
  }

  /// \brief Starts from what residual() and update() hold, and solves within the recycle space.
  void initialize(const Setup& setup) {
    setup_ = setup;
    fault_ = IterationFault::None;
    cosine_ = leastCosine_ = 1;
    lastHalving_ = {iterations_, 1};
    projectResiduals();
    start();
    isInitialized_ = true;
  }

  /// \brief Steps until the status test passes or fault() is set.
  void iterate() override {
    if (!isInitialized_) initialize();
    while (test_->checkStatus(this) != Passed && fault_ == IterationFault::None) {
      step();
      if (fault_ == IterationFault::None && hasStalled()) fault_ = IterationFault::Stalled;
    }
  }

  /// \brief Makes the work vectors, unless those at hand fit.
  void allocate(const MV& like) {
    const auto& existing = sides_[PrimarySide].residual;
    if (!existing.is_null() && RecyclingKernels<SC, MV>::haveSameLayout(*existing, like)) return;
    for (Side& side : sides_) {
      for (auto* v : {&side.residual, &side.update, &side.direction, &side.image, &side.best,
                      &side.milestone}) {
        *v = RecyclingKernels<SC, MV>::allocate(like, 1);
      }
    }
  }

  /// \brief The preconditioned residual, or the shadow residual.
  MV& residual(SystemSide side) { return *sides_[side].residual; }
  /// \brief The update without its part in the recycle space.
  MV& update(SystemSide side) { return *sides_[side].update; }

  /// \brief Adds the whole update with the least residual so far to `pass`, as `target`.
  void formBestUpdate(SystemSide which, Details::VectorPass<SC, MV>& pass, MV& target) const {
    const Side& side = sides_[which];
    pass.assign(target)
        .plus(SC(1), side.isAtBest ? *side.update : *side.best)
        .plus(setup_.projector->basis(which), side.isAtBest ? side.zeta : side.bestZeta);
  }

  /// \brief Subtracts from `update` the one of a milestone, where the residual was still well above
  /// its goal. How far the solution has moved since then tells how far it still has to go.
  /// \return The factor by which the residual has fallen since.
  MagnitudeType subtractMilestone(SystemSide which, MV& update) const {
    const Side& side = sides_[which];
    Pass pass;
    if (side.hasMilestone) pass.update(update).plus(SC(-1), *side.milestone);
    pass.update(update).plus(setup_.projector->basis(which), SC(-1) * side.milestoneZeta);
    pass.run();
    return side.bestNorm < side.milestoneNorm ? side.bestNorm / side.milestoneNorm : 1;
  }

  /// \brief Lets the current update count as the best, whatever its residual.
  void takeCurrentAsBest(SystemSide side) {
    sides_[side].isAtBest = true;
    sides_[side].bestNorm = sides_[side].norm;
  }

  /// \brief The norm of the current residual.
  MagnitudeType residualNorm(SystemSide side) const { return sides_[side].norm; }
  /// \brief The least residual norm of this run.
  MagnitudeType bestResidualNorm(SystemSide side) const { return sides_[side].bestNorm; }
  /// \brief The residual norm at the start of this run, before the recycle space took its part.
  MagnitudeType initialResidualNorm(SystemSide side) const { return sides_[side].initialNorm; }
  /// \brief Below this norm, the recursive residual says nothing about the true one.
  MagnitudeType noiseLevel(SystemSide side) const {
    return Details::kEpsilon<SC> * sides_[side].peakNorm;
  }

  /// \brief Whether the side's update is being formed.
  bool isSolving(SystemSide side) const { return setup_.solving[side]; }
  /// \brief From now on the side only supplies a shadow residual.
  void stopSolving(SystemSide side) { setup_.solving[side] = false; }
  /// \brief Whether this kind of iteration can solve the dual system.
  virtual bool solvesDualSystem() const = 0;
  /// \brief Whether the recurrences pair the residual with a shadow residual.
  virtual bool needsShadow() const { return true; }
  /// \brief Why the recurrences cannot go on.
  IterationFault fault() const { return fault_; }
  /// \brief The composite steps since resetNumIters().
  int getNumCompositeSteps() const { return compositeSteps_; }

  /// \brief Replaces the problem.
  void setProblem(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem) {
    problem_ = problem;
    isInitialized_ = false;
  }
  /// \brief Replaces the test that ends iterate().
  void setStatusTest(const Teuchos::RCP<StatusTest<SC, MV, OP>>& test) { test_ = test; }
  /// \brief Replaces the timers.
  void setTimers(const Details::RecyclingTimers& timers) { timers_ = timers; }
  /// \brief A step that counts as two iterations is not taken beyond this count.
  void setIterationLimit(int limit) { iterationLimit_ = limit; }
  /// \brief An iteration whose sides are independent may leave one alone below this norm.
  void setGoal(SystemSide side, MagnitudeType norm) { sides_[side].goal = norm; }
  /// \brief What residual() and update() have been divided by. getNativeResiduals() and
  /// getCurrentUpdate() undo that.
  void setUnit(SystemSide side, MagnitudeType unit) { sides_[side].unit = unit; }
  /// \brief A run is Stalled after this many steps that do not halve its residuals.
  void setStallLimit(int steps) { stallLimit_ = steps; }
  /// \brief Another name for setStallLimit().
  void setPatience(int steps) { setStallLimit(steps); }
  /// \brief Takes over the counts of an iteration that has worked on the same solve.
  void continueCountsOf(const RecyclingIteration& other) {
    iterations_ = other.iterations_;
    compositeSteps_ = other.compositeSteps_;
  }

  /// \brief Over all runs since resetNumIters().
  int getNumIters() const override { return iterations_; }

  /// \brief Also clears the count of composite steps.
  void resetNumIters(int iter = 0) override {
    iterations_ = iter;
    compositeSteps_ = 0;
  }

  /// \brief The primary system's preconditioned residual and its norm.
  Teuchos::RCP<const MV> getNativeResiduals(std::vector<MagnitudeType>* norms) const override {
    const Side& side = sides_[PrimarySide];
    if (norms != nullptr) norms->assign(1, side.unit * side.norm);
    if (side.unit == 1) return side.residual;
    const auto residual = MVT::CloneCopy(*side.residual);
    MVT::MvScale(*residual, SC(side.unit));
    return residual;
  }

  /// \brief The primary system's update, for LinearProblem::updateSolution().
  Teuchos::RCP<MV> getCurrentUpdate() const override { return getCurrentUpdate(PrimarySide); }

  /// \brief The latest update of one side, in preconditioned coordinates.
  Teuchos::RCP<MV> getCurrentUpdate(SystemSide side) const {
    auto result = MVT::CloneCopy(*sides_[side].update);
    Pass pass;
    pass.update(*result).plus(setup_.projector->basis(side), sides_[side].zeta);
    pass.run();
    MVT::MvScale(*result, SC(sides_[side].unit));
    return result;
  }

  /// \brief The problem that was set.
  const LinearProblem<SC, MV, OP>& getProblem() const override { return *problem_; }

  /// \brief Always 1.
  int getBlockSize() const override { return 1; }

  /// \brief Refuses any size but 1.
  void setBlockSize(int blockSize) override {
    if (blockSize != 1) throw std::invalid_argument("A recycling iteration has block size 1.");
  }

  /// \brief Whether iterate() would go on from the present state.
  bool isInitialized() override { return isInitialized_; }

 protected:
  /// \cond
  using MVT = MultiVecTraits<SC, MV>;
  using Matrix = Details::SmallMatrix<SC>;
  using Pass = Details::VectorPass<SC, MV>;

  struct Side {
    Teuchos::RCP<MV> residual, update, direction, image, best;  // r, x, p, A p, and the best x
    Matrix zeta, bestZeta;                                      // The whole update is x + U zeta.
    MagnitudeType norm = 0, bestNorm = 0, initialNorm = 0, peakNorm = 0, goal = 0, unit = 1;
    Teuchos::RCP<MV> milestone;  // An earlier x; without one, that of the start.
    Matrix milestoneZeta;
    MagnitudeType milestoneNorm = 0;
    bool isAtBest = true, hasMilestone = false;
  };

  RecyclingIteration(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem,
                     const Teuchos::RCP<StatusTest<SC, MV, OP>>& test, const std::string& name)
      : timers_("Belos", name), problem_(problem), test_(test) {}

  /// Sets the directions from the projected residuals.
  virtual void start() = 0;
  virtual void step() = 0;

  void applyOnSide(SystemSide side, const MV& in, MV& out) {
    typename PreconditionedPair<SC, MV>::Arguments arguments;
    arguments[side] = {&in, &out};
    Details::timed(timers_.apply, [&] { setup_.pair->apply(arguments); });
  }

  // Takes note of a new residual norm, before the update has moved. The update is copied only when
  // the residual leaves a minimum, which a converging run seldom does.
  // `termNorm` is the size of what was added up to give this residual.
  void noteResidual(SystemSide which, MagnitudeType norm, MagnitudeType termNorm) {
    Side& side = sides_[which];
    if (norm > side.bestNorm && side.isAtBest && isSolving(which)) {
      Details::copyVector<SC>(*side.update, *side.best);
      side.bestZeta = side.zeta;
    }
    const MagnitudeType level = kMilestone * side.goal;
    if (norm < level && side.bestNorm >= level && isSolving(which)) {
      Details::copyVector<SC>(side.isAtBest ? *side.update : *side.best, *side.milestone);
      side.milestoneZeta = side.isAtBest ? side.zeta : side.bestZeta;
      side.milestoneNorm = side.bestNorm;
      side.hasMilestone = true;
    }
    side.isAtBest = norm <= side.bestNorm;
    side.norm = norm;
    side.bestNorm = std::min(side.bestNorm, norm);
    side.peakNorm = std::max(side.peakNorm, norm);
    if (norm <= kNoise * termNorm) {
      fault_ = IterationFault::Exhausted;
    } else if (norm * (isSolving(which) ? kNoise : kNoise * kNoise) > side.initialNorm) {
      fault_ = IterationFault::Diverged;  // A shadow needs no digits, but must not overflow.
    }
  }

  // In sound runs rho = (r~, r) gets very small, but gradually. A sudden fall leaves it mostly
  // rounding error, however large it still is.
  void noteRho(SC rho) {
    rho_ = rho;
    if (fault_ != IterationFault::None) return;
    const MagnitudeType least = std::max(Details::kEpsilon<SC>, halfOfTheDigits() * cosine_);
    cosine_ = std::abs(rho) / sides_[PrimarySide].norm / sides_[DualSide].norm;
    leastCosine_ = std::min(leastCosine_, cosine_);
    if (!(cosine_ > least)) fault_ = IterationFault::SeriousBreakdown;
  }

  // What the few roundings of one step can add up to, relative to its terms.
  static constexpr MagnitudeType kNoise = 100 * Details::kEpsilon<SC>;

  // Over the goal. Single steps are too erratic to tell the error, and a longer way is out of date.
  static constexpr MagnitudeType kMilestone = 30;

  Setup setup_;
  BySide<Side> sides_;
  SC rho_ = 0;
  IterationFault fault_ = IterationFault::None;
  int iterations_ = 0;
  int iterationLimit_ = std::numeric_limits<int>::max();
  int compositeSteps_ = 0;
  Details::RecyclingTimers timers_;
  /// \endcond

 private:
  struct Halving {
    int iteration = 0;
    MagnitudeType reduction = 1;
  };

  static MagnitudeType halfOfTheDigits() { return std::sqrt(Details::kEpsilon<SC>); }

  // Plateaus are normal. One that outlasts the dimension, after a near breakdown, has no end.
  bool hasStalled() {
    MagnitudeType reduction = 0;
    for (const SystemSide side : kBothSides) {
      if (!isSolving(side)) continue;
      reduction = std::max(reduction, sides_[side].bestNorm / sides_[side].initialNorm);
    }
    if (2 * reduction < lastHalving_.reduction) lastHalving_ = {iterations_, reduction};
    const int idle = iterations_ - lastHalving_.iteration;
    // Exact arithmetic ends within the dimension. Rounding can double that, or more if it is tiny.
    constexpr int kRoundingDelay = 2, kLeastPlateau = 50;
    // Halfway to the goal, one that is much longer than the whole solve before it comes of a near
    // breakdown too, and a restart has little to lose.
    constexpr int kLatePlateau = 2;
    const bool isHalfway = std::all_of(kBothSides.begin(), kBothSides.end(), [&](SystemSide which) {
      const Side& side = sides_[which];
      return !isSolving(which) || side.bestNorm <= std::sqrt(side.initialNorm * side.goal);
    });
    return idle > stallLimit_ ||
           (isHalfway && idle > kLatePlateau * lastHalving_.iteration + kLeastPlateau) ||
           (leastCosine_ < halfOfTheDigits() &&
            idle > kRoundingDelay * MVT::GetGlobalLength(residual(PrimarySide)) + kLeastPlateau);
  }

  // Step 2 of Algorithm 2: r = r - C zeta, and U zeta joins the update.
  void projectResiduals() {
    const Teuchos::TimeMonitor monitor(*timers_.projection);
    const auto& projector = *setup_.projector;
    Pass test;
    Pass project;
    const auto& before = test.gram({residual(PrimarySide), residual(DualSide)});
    BySide<const Matrix*> tested{};
    for (const SystemSide side : kBothSides) {
      tested[side] = &test.products({projector.testVectors(side)}, {residual(side)});
    }
    test.run();
    for (const SystemSide side : kBothSides) {
      sides_[side].zeta = projector.coefficients(side, *tested[side]);
      if (side == DualSide && !solvesDualSystem()) continue;
      project.update(residual(side)).plus(projector.image(side), SC(-1) * sides_[side].zeta);
    }
    const auto& after = project.gram({residual(PrimarySide), residual(DualSide)});
    project.run();

    for (const SystemSide which : kBothSides) {
      Side& side = sides_[which];
      side.initialNorm = side.peakNorm = Details::normIn(before, which);
      side.bestNorm = side.milestoneNorm = Details::normIn(after, which);
      side.milestoneZeta = side.zeta;
      side.hasMilestone = false;
      if (needsShadow() || isSolving(which)) noteResidual(which, side.bestNorm, side.initialNorm);
    }
    if (needsShadow()) noteRho(after(DualSide, PrimarySide));
  }

  Teuchos::RCP<LinearProblem<SC, MV, OP>> problem_;
  Teuchos::RCP<StatusTest<SC, MV, OP>> test_;
  Teuchos::RCP<PreconditionedPair<SC, MV>> ownPair_;
  Details::RecycleProjector<SC, MV> noSpace_;
  MagnitudeType cosine_ = 1, leastCosine_ = 1;  // Between the residual and its shadow.
  Halving lastHalving_;
  int stallLimit_ = std::numeric_limits<int>::max();
  bool isInitialized_ = false;
};

}  // namespace Belos

#endif  // BELOS_RECYCLING_ITERATION_HPP
