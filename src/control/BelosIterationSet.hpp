/// \file
/// \brief A solver's iterations, and which of them may run.
#ifndef BELOS_ITERATION_SET_HPP
#define BELOS_ITERATION_SET_HPP

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "BelosAdjointCheck.hpp"
#include "BelosRBiCGIter.hpp"
#include "BelosRBiCGStabIter.hpp"
#include "iteration/BelosRefinementIter.hpp"
#include "iteration/BelosUnsplitBiCGIter.hpp"

namespace Belos::Details {

/// \brief RBiCG needs adjoints, which are tested when it is first wanted in a call of solve().
/// Without them, BiCGStab takes its place for a primary system alone.
template <class SC, class MV, class OP>
class IterationSet {
 public:
  using Iter = RecyclingIteration<SC, MV, OP>;

  /// \param adjointFree The solver's own iteration if it needs no adjoints, and null for RBiCG.
  IterationSet(const std::string& solverName, std::unique_ptr<Iter> adjointFree)
      : solverName_(solverName),
        adjointFree_(std::move(adjointFree)),
        refinement_(solverName),
        unsplit_(solverName) {}

  /// \brief For each call of solve(), since operators can change in place. The last two arguments
  /// must outlive it.
  void setProblem(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem, bool hasExactAdjoints,
                  const RecyclingOptions& options, const RecyclingTimers& timers) {
    problem_ = problem;
    areAdjointsSound_ = hasExactAdjoints;
    // The user vouches for the operators, and may not have thought of a subclass's applies.
    areAdjointsTrusted_ =
        !options.checkAdjoint && ProblemOperators<SC, MV, OP>(*problem).arePlain();
    options_ = &options;
    timers_ = &timers;
  }

  /// \brief The iteration that a solve starts with.
  /// \param like A vector of the problem's layout.
  /// \throws AdjointError
  Iter& first(bool buildsSpace, bool hasDual, const MV& like) {
    if (!adjointFree_) {
      if (!hasDual && options_->isShared() && lacksAdjoints(like)) return prepared(bicgStab_);
      requireAdjoints(like);
      return prepared(bicg_);
    }
    const bool needsAdjoint = !options_->isShared() && options_->recycleDimension > 0;
    if (!needsAdjoint && !(buildsSpace && options_->buildsByRBiCG)) return prepared(*adjointFree_);
    const auto obstacle = findAdjointObstacle(like);
    if (obstacle && needsAdjoint)
      refuse(*obstacle + ". The Two-Sided method needs adjoints; Shared does not.");
    return prepared(!obstacle && buildsSpace ? bicg_ : *adjointFree_);
  }

  /// \brief RBiCG, if it can take over from `failed` after a breakdown, and otherwise null.
  Iter* sturdierThan(const Iter& failed, const MV& like) {
    areAdjointsTrusted_ = false;  // Nobody has asked for them here.
    return &failed != adjointFree_.get() || findAdjointObstacle(like) ? nullptr : &prepared(bicg_);
  }

  /// \brief Whether the solver is RBiCG.
  bool needsAdjoints() const { return !adjointFree_; }

  /// \brief Whether there is an iteration for it in the user's coordinates.
  bool canRefineWith(const NearInverse<MV>& inverse) const {
    return inverse.isNearlyExact() || !adjointFree_;
  }

  /// \param inverse Must outlive the solve.
  Iter& refinementWith(NearInverse<MV>& inverse) {
    setInverse(inverse);
    refinement_.putOnTrial();
    return inverse.isNearlyExact() ? prepared(refinement_) : prepared(unsplit_);
  }

  /// \brief Replaces that inverse, between two runs.
  void setInverse(NearInverse<MV>& inverse) {
    refinement_.setInverse(inverse);
    unsplit_.setInverse(inverse);
  }

  /// \brief Before a dual system is judged, which even a guess that passes relies on.
  /// \throws AdjointError
  void requireAdjoints(const MV& like) {
    if (const auto fault = findAdjointFault(like))
      refuse(*fault + ". Provide the adjoint, or use RBiCGStab, which needs none.");
  }

 private:
  Iter& prepared(Iter& iteration) const {
    iteration.setProblem(problem_);
    iteration.resetNumIters();
    return iteration;
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    throw AdjointError("Belos::" + solverName_ + "SolMgr: " + reason);
  }

  // Where nothing depends on them, a denial is taken at its word, which saves the test.
  bool lacksAdjoints(const MV& like) {
    if (areAdjointsSound_ || areAdjointsTrusted_) return false;
    const ProblemOperators<SC, MV, OP> operators(*problem_);
    for (const ProblemPart part : {ProblemPart::Matrix, ProblemPart::Left, ProblemPart::Right}) {
      if (operators.arePlain() && operators.has(part) && !operators.claimsAdjoint(part))
        return true;
    }
    return findAdjointFault(like).has_value();
  }

  std::optional<std::string> findAdjointObstacle(const MV& like) {
    if (!options_->useAdjoint) return "\"Use Adjoint\" is false";
    return findAdjointFault(like);
  }

  // Overwrites RBiCG's vectors.
  std::optional<std::string> findAdjointFault(const MV& like) {
    if (areAdjointsSound_ || areAdjointsTrusted_) return std::nullopt;
    const Teuchos::TimeMonitor monitor(*timers_->trueResiduals);
    bicg_.allocate(like);
    auto fault = AdjointCheck<SC, MV, OP>(bicg_.residual(PrimarySide), bicg_.residual(DualSide),
                                          bicg_.update(PrimarySide), bicg_.update(DualSide))
                     .findFault(*problem_);
    areAdjointsSound_ = !fault;
    return fault;
  }

  std::string solverName_;
  std::unique_ptr<Iter> adjointFree_;
  RBiCGIter<SC, MV, OP> bicg_{Teuchos::null, Teuchos::null};
  RBiCGStabIter<SC, MV, OP> bicgStab_{Teuchos::null, Teuchos::null};
  RefinementIter<SC, MV, OP> refinement_;
  UnsplitBiCGIter<SC, MV, OP> unsplit_;
  Teuchos::RCP<LinearProblem<SC, MV, OP>> problem_;
  bool areAdjointsSound_ = false;
  bool areAdjointsTrusted_ = false;
  const RecyclingOptions* options_ = nullptr;
  const RecyclingTimers* timers_ = nullptr;
};

}  // namespace Belos::Details

#endif  // BELOS_ITERATION_SET_HPP
