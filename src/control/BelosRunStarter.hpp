/// \file
/// \brief Sets up the two residuals that a run of the recurrences starts from.
#ifndef BELOS_RUN_STARTER_HPP
#define BELOS_RUN_STARTER_HPP

#include <cmath>

#include "control/BelosRecoveryLadder.hpp"
#include "control/BelosSideProgress.hpp"

namespace Belos::Details {

template <class SC, class MV, class OP>
class RunStarter {
 public:
  using Iter = RecyclingIteration<SC, MV, OP>;

  RunStarter(PreconditionedPair<SC, MV>& pair, BySide<TrueSystem<SC, MV, OP>>& systems,
             BySide<SideProgress<SC, MV, OP>>& progress, const RecyclingTimers& timers)
      : pair_(pair), systems_(systems), progress_(progress), timers_(timers) {}

  /// \brief Gives the iteration the preconditioned residuals of the open systems, and zero updates.
  /// \param isFirstRun Also fixes the scales of the convergence tests.
  void precondition(Iter& iteration, bool isFirstRun) {
    const Teuchos::TimeMonitor monitor(*timers_.trueResiduals);
    const BySide<double> rhsNorms =
        isFirstRun ? preconditionedRhsNorms(iteration) : BySide<double>();
    Arguments arguments;
    for (const SystemSide side : kBothSides) {
      MultiVecTraits<SC, MV>::MvInit(iteration.update(side), SC(0));
      if (!progress_[side].isOpen()) continue;
      systems_[side].rebase();
      if (progress_[side].hasExcess()) systems_[side].clearRoundingErrors();
      arguments[side] = {&systems_[side].residual(), &iteration.residual(side)};
    }
    const BySide<double> norms = normsOfPreconditioned(arguments);
    for (const SystemSide side : kBothSides) {
      if (progress_[side].isOpen() && isFirstRun) {
        progress_[side].setScales(systems_[side].hasZeroGuess() ? norms[side] : rhsNorms[side],
                                  norms[side]);
      }
      if (progress_[side].isOpen()) progress_[side].startRun(norms[side]);
    }
  }

  /// \brief Chooses the systems to solve in this run, and their shadow residuals.
  /// \return The remedy that was used: an orthogonal start is perturbed without being tried.
  Remedy pair(Iter& iteration, Remedy remedy, unsigned seed) {
    if (!iteration.needsShadow()) {
      for (const SystemSide side : kBothSides) {
        solving_[side] = progress_[side].isOpen();
        if (!solving_[side]) MultiVecTraits<SC, MV>::MvInit(iteration.residual(side), SC(0));
      }
      return Remedy::None;
    }
    if (remedy < Remedy::OwnShadow) {
      solving_ = {true, true};
      return pairTogether(iteration, remedy);
    }
    const SystemSide side = progress_[PrimarySide].isOpen() ? PrimarySide : DualSide;
    solving_ = {side == PrimarySide, side == DualSide};
    MV& shadow = iteration.residual(opposite(side));
    if (remedy == Remedy::OwnShadow) {
      copyVector<SC>(iteration.residual(side), shadow);
    } else {
      RecyclingKernels<SC, MV>::randomize(shadow, seed);
    }
    return remedy;
  }

  const BySide<bool>& solving() const { return solving_; }

 private:
  using Arguments = typename PreconditionedPair<SC, MV>::Arguments;

  BySide<double> normsOfPreconditioned(const Arguments& arguments) {
    pair_.precondition(arguments);
    VectorPass<SC, MV> pass;
    BySide<const SmallMatrix<SC>*> squares{};
    for (const SystemSide side : kBothSides) {
      if (arguments[side].in != nullptr) squares[side] = &pass.gram({*arguments[side].out});
    }
    pass.run();
    BySide<double> norms{};
    for (const SystemSide side : kBothSides) {
      if (squares[side] != nullptr) norms[side] = normIn(*squares[side]);
    }
    return norms;
  }

  // With a zero guess, the residual is the right-hand side and this is skipped.
  BySide<double> preconditionedRhsNorms(Iter& iteration) {
    Arguments arguments;
    for (const SystemSide side : kBothSides) {
      if (!progress_[side].isOpen() || systems_[side].hasZeroGuess()) continue;
      arguments[side] = {&systems_[side].scaledRhs(), &iteration.residual(side)};
    }
    return normsOfPreconditioned(arguments);
  }

  // Step 3 of Algorithm 2. The paper takes a random dual guess. A guess along r does better: it
  // adds (r, A r) to rho, which is large for any decent preconditioner.
  Remedy pairTogether(Iter& iteration, Remedy remedy) {
    MV& r = iteration.residual(PrimarySide);
    MV& dualR = iteration.residual(DualSide);
    VectorPass<SC, MV> measure;
    const auto& gram = measure.gram({r, dualR});
    measure.run();
    const bool isOrthogonal =
        std::abs(gram(0, 1)) < std::sqrt(kEpsilon<SC>) * normIn(gram, 0) * normIn(gram, 1);
    if (remedy == Remedy::None && !isOrthogonal) return remedy;

    MV& image = systems_[DualSide].candidate();
    timed(timers_.apply, [&] { pair_.apply({{{}, {&r, &image}}}); });
    VectorPass<SC, MV> measureImage;
    const auto& square = measureImage.gram({image});
    measureImage.run();
    const SC length = normIn(square) > 0 ? normIn(gram, DualSide) / normIn(square) : 0;
    VectorPass<SC, MV> move;
    move.update(iteration.update(DualSide)).plus(length, r);
    move.update(dualR).plus(-length, image);
    move.run();
    return Remedy::Perturbed;
  }

  PreconditionedPair<SC, MV>& pair_;
  BySide<TrueSystem<SC, MV, OP>>& systems_;
  BySide<SideProgress<SC, MV, OP>>& progress_;
  const RecyclingTimers& timers_;
  BySide<bool> solving_{};
};

}  // namespace Belos::Details

#endif  // BELOS_RUN_STARTER_HPP
