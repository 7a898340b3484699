/// \file
/// \brief Starts a solve from what earlier solutions predict.
#ifndef BELOS_PREDICTOR_HPP
#define BELOS_PREDICTOR_HPP

#include <algorithm>
#include <cmath>
#include <optional>

#include "control/BelosSideProgress.hpp"
#include "recycle/BelosBackoff.hpp"
#include "recycle/BelosSolutionHistory.hpp"

namespace Belos::Details {

/// \brief Keeps earlier solutions, in the user's coordinates, and makes guesses from them.
///
/// Such a guess can pass the tolerance although it misses all that has changed, as in a finite
/// difference or a very short time step. So where a system is close to the last one, the solve is
/// for the change alone, to half of the tolerance's digits. The last solution's own error then
/// stays as it was, and cancels in the difference.
template <class SC, class MV, class OP>
class Predictor {
 public:
  using System = TrueSystem<SC, MV, OP>;
  using Progress = SideProgress<SC, MV, OP>;

  struct Prediction {
    int numSolutions = 0;
    /// By what factor the solve must still cut each residual. Nothing if the guess has not moved.
    BySide<std::optional<double>> leastGain;
  };

  /// \brief Whether the next solve has nothing to expect from the solutions before it.
  bool isOfNoUse(const RecyclingOptions& options) const {
    return options.solutionsKept() == 0 || hasFailed_;
  }

  /// \brief Moves the bases of the open systems. A system that repeats the last one is closed.
  Prediction predict(const RecyclingOptions& options, PreconditionedPair<SC, MV>& matrix,
                     BySide<System>& systems, BySide<Progress>& progress) {
    Prediction prediction;
    if (options.solutionsKept() == 0) return prediction;
    const bool usesHistory = !(options.isAdaptive() && pauses_.skipsThisSolve());
    BySide<std::optional<double>> changes;
    BySide<bool> isFitted{};
    for (const SystemSide side : kBothSides) {
      if (!progress[side].isOpen()) continue;
      changes[side] = startFromLast(side, systems[side], progress[side]);
      isFitted[side] = usesHistory && progress[side].isOpen() && history_.size(side) > 0;
      if (changes[side] || isFitted[side])
        prediction.numSolutions = std::max({prediction.numSolutions, 1, history_.size(side)});
    }
    const bool isAnyFitted = isFitted[PrimarySide] || isFitted[DualSide];
    if (isAnyFitted) history_.computeImages(matrix, isFitted);

    double worstReduction = 0;
    for (const SystemSide side : kBothSides) {
      System& system = systems[side];
      if (!progress[side].isOpen()) continue;
      const double reduction =
          isFitted[side] ? history_.fit(side, system.residual(), system.base(), system.unit()) : 1;
      worstReduction =
          std::max(worstReduction,
                   reduction * changes[side].value_or(system.initialNorm()) / system.initialNorm());
      if (changes[side] || isFitted[side])
        prediction.leastGain[side] = moveTo(side, system, progress[side], changes[side], reduction);
    }
    if (!isAnyFitted) return prediction;
    hasFailed_ = !(worstReduction < kUsefulReduction);
    hasFailed_ ? pauses_.pause() : pauses_.reset();
    return prediction;
  }

  /// \brief After a side has converged. Overwrites the system's update().
  void remember(const RecyclingOptions& options, SystemSide side, System& system,
                const Progress& progress) {
    if (options.solutionsKept() == 0) return;
    last_[side].assign(system, progress);
    // A solution that will have been forgotten before its next use is not stored.
    if (options.isAdaptive() && pauses_.solvesLeft() >= options.solutionsKept()) return;
    copyVector(system.solution(), system.update(), SC(1 / system.unit()));
    history_.remember(side, system.update(), options.solutionsKept(), options.tolerance);
  }

 private:
  struct LastSolve {
    void assign(System& system, const Progress& progress) {
      for (auto* vector : {&solution, &residual}) {
        if (vector->is_null()) *vector = RecyclingKernels<SC, MV>::allocate(system.solution(), 1);
      }
      const MV& residualOfSolution = system.residualOfSolution();
      VectorPass<SC, MV> pass;
      pass.assign(*solution).plus(SC(1), system.solution());
      pass.assign(*residual).plus(SC(1), residualOfSolution);
      pass.run();
      unit = system.unit();
      rhsNorm = system.rhsNorm();
      relativeResidual = system.best().plain / rhsNorm;
      error = progress.error();
    }

    Teuchos::RCP<MV> solution, residual;
    double unit = 1, rhsNorm = 0, relativeResidual = 0;
    std::optional<double> error;
  };

  // Halving the residual saves about the iterations that the solutions' images cost.
  static constexpr double kUsefulReduction = 0.5;
  static constexpr double kOneDigit = 0.1;

  static double halfOfTheDigits(const System& system, const Progress& progress) {
    return std::sqrt(progress.threshold() / system.rhsNorm());
  }

  // If the system is close to the last, its residual becomes the change, whose norm is returned.
  std::optional<double> startFromLast(SystemSide side, System& system, Progress& progress) {
    const LastSolve& last = last_[side];
    const double scale = last.unit / system.unit();
    const double largestChange = halfOfTheDigits(system, progress) * system.rhsNorm();
    if (last.solution.is_null() || !system.hasZeroGuess() ||
        !(std::abs(scale * last.rhsNorm - system.rhsNorm()) <= largestChange) ||
        last.relativeResidual * system.rhsNorm() > progress.threshold())
      return std::nullopt;
    system.startFrom(last.solution.get());
    VectorPass<SC, MV> pass;
    pass.update(system.residual()).plus(SC(-scale), *last.residual);
    const auto& square = pass.gram({system.residual()});
    pass.runUnchecked();
    if (std::isfinite(system.current().plain) && normIn(square) <= largestChange) {
      if (normIn(square) > 0) return normIn(square);
      progress.judgeRepeatedSolution(last.error);
      if (!progress.isOpen()) return 0;
    }
    system.startFrom(nullptr);
    return std::nullopt;
  }

  // Returns the gain that the solve still has to make.
  double moveTo(SystemSide side, System& system, const Progress& progress,
                std::optional<double> change, double reduction) const {
    const double lastResidual = last_[side].relativeResidual * system.rhsNorm();
    const double left = reduction * change.value_or(system.current().plain);
    system.noteMovedBase(change ? std::hypot(left, lastResidual) : left);
    // A guess that is worse than the solutions it is made of shows that the system has changed.
    const double goal = change ? std::max(halfOfTheDigits(system, progress) * *change,
                                          static_cast<double>(kEpsilon<SC> * system.rhsNorm()))
                               : std::max(kOneDigit * left, lastResidual / kOneDigit);
    return left > goal ? goal / left : HUGE_VAL;
  }

  SolutionHistory<SC, MV> history_;
  BySide<LastSolve> last_;
  Backoff pauses_{1, 32};  // A try costs only a few products, so the first pause is short.
  bool hasFailed_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_PREDICTOR_HPP
