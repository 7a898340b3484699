/// \file
/// \brief Starts a solve from what earlier solutions predict.
#ifndef BELOS_PREDICTOR_HPP
#define BELOS_PREDICTOR_HPP

#include <algorithm>
#include <cmath>
#include <optional>

#include "control/BelosSideProgress.hpp"
#include "recycle/BelosBackoff.hpp"
#include "recycle/BelosHistoryLength.hpp"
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
    BySide<std::vector<double>> norms;  ///< As from SolutionHistory::fit().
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

    BySide<std::optional<double>> changes;
    BySide<typename History::Blocks> bases, images;
    adoptArithmeticOf(matrix);
    for (const SystemSide side : kBothSides) {
      if (!progress[side].isOpen()) continue;
      changes[side] = startFromLast(side, systems[side], progress[side]);
      if (progress[side].isOpen() && history_[side]->size() > 0)
        std::tie(bases[side], images[side]) = history_[side]->basisAndImages(systems[side].rhs());
      if (changes[side] || !bases[side].empty())
        prediction.numSolutions = std::max({prediction.numSolutions, 1, history_[side]->size()});
    }
    for (std::size_t block = 0; block < std::max(bases[0].size(), bases[1].size()); ++block) {
      typename PreconditionedPair<SC, MV>::Arguments arguments;
      for (const SystemSide side : kBothSides) {
        if (block < bases[side].size())
          arguments[side] = {bases[side][block].get(), images[side][block].get()};
      }
      matrix.apply(arguments);
    }

    for (const SystemSide side : kBothSides) {
      System& system = systems[side];
      if (!progress[side].isOpen() || (!changes[side] && bases[side].empty())) continue;
      std::vector<double>& norms = prediction.norms[side];
      if (!bases[side].empty())
        norms = history_[side]->fit(system.residual(), system.base(), system.scaledRhs(),
                                    system.unit());
      const double left =
          norms.empty() ? changes[side].value_or(system.current().plain) : norms.back();
      prediction.leastGain[side] = moveTo(side, system, progress[side], changes[side], left);
    }
    return prediction;
  }

  /// \brief After a solve. Only the sides that it has solved count.
  void learn(const RecyclingOptions& options, const Prediction& prediction, BySide<System>& systems,
             const BySide<Progress>& progress, const BySide<bool>& isSolved,
             const SolveEffort& effort) {
    if (options.solutionsKept() == 0) return;
    std::optional<bool> hasPaid;
    for (const SystemSide side : kBothSides) {
      if (!isSolved[side] || prediction.norms[side].empty()) continue;
      const double reached =
          std::max<double>(systems[side].best().plain, kEpsilon<SC> * systems[side].rhsNorm());
      const bool pays = lengths_[side].noteSolve(prediction.norms[side], progress[side].threshold(),
                                                 reached, effort);
      if (pays) pauses_[side].reset();
      hasPaid = pays || hasPaid.value_or(false);
    }
    hasFailed_ = !hasPaid.value_or(!hasFailed_);

    for (const SystemSide side : kBothSides) {
      if (isSolved[side]) remember(options, side, systems[side], progress[side]);
    }
  }

 private:
  using History = SolutionHistory<SC, MV>;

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

  static constexpr double kOneDigit = 0.1;

  static double halfOfTheDigits(const System& system, const Progress& progress) {
    return std::sqrt(progress.threshold() / system.rhsNorm());
  }

  void adoptArithmeticOf(const PreconditionedPair<SC, MV>& matrix) {
    if (matrix.realFormKernels() == kernels_) return;
    kernels_ = matrix.realFormKernels();
    for (auto& history : history_) history = History::create(kernels_);
  }

  void remember(const RecyclingOptions& options, SystemSide side, System& system,
                const Progress& progress) {
    last_[side].assign(system, progress);
    if (options.isAdaptive() && pauses_[side].skipsThisSolve()) return;
    History& history = *history_[side];
    history.remember(system.solution(), system.unit(), system.rhsNorm());
    const int most = options.solutionsKept();
    const int kept = options.isAdaptive() ? lengths_[side].toKeep(history.size(), most)
                                          : std::min(history.size(), most);
    if (kept < history.size()) history.keepLast(kept, system.rhs());
    if (kept > 0) return;
    lengths_[side] = {};
    pauses_[side].pause();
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
                std::optional<double> change, double left) const {
    const double lastResidual = last_[side].relativeResidual * system.rhsNorm();

    system.noteMovedBase(change ? std::hypot(left, lastResidual) : left);
    // A guess that is worse than the solutions it is made of shows that the system has changed.
    const double goal = change ? halfOfTheDigits(system, progress) * *change
                               : std::max(kOneDigit * left, lastResidual / kOneDigit);
    // One step keeps the errors of the earlier solutions from adding up to the tolerance.
    constexpr double kOneStep = 0.5, kFarBelowTolerance = 0.01;
    const double most = left > kFarBelowTolerance * progress.threshold() ? kOneStep : HUGE_VAL;
    const double least = kEpsilon<SC> * system.rhsNorm();
    return left > least ? std::max(std::min(goal / left, most), least / left) : HUGE_VAL;
  }

  RealFormKernels<SC, MV> kernels_ = nullptr;
  BySide<std::unique_ptr<History>> history_{History::create(nullptr), History::create(nullptr)};
  BySide<HistoryLength> lengths_;
  BySide<LastSolve> last_;
  // A try takes up to a dozen solves.
  BySide<Backoff> pauses_{Backoff(4, 64), Backoff(4, 64)};
  bool hasFailed_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_PREDICTOR_HPP
