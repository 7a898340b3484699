/// \file
/// \brief BiCG for a strong preconditioner that is dear to apply.
#ifndef BELOS_UNSPLIT_BICG_ITER_HPP
#define BELOS_UNSPLIT_BICG_ITER_HPP

#include <string>

#include "BelosRecyclingIteration.hpp"
#include "iteration/BelosBlockRecurrences.hpp"
#include "iteration/BelosHermitianProbe.hpp"

namespace Belos::Details {

/// \brief Preconditioned BiCG in the user's coordinates, without a recycle space.
///
/// Its iterates are those of RBiCGIter behind the same preconditioner on one side. But it knows the
/// true residuals of both systems, and applies the preconditioner once for each step and at no
/// other time, which matters where a solve takes ten steps. It runs on an UnpreconditionedPair. It
/// has no remedies for a breakdown; RBiCGIter then takes over.
///
/// For a Hermitian matrix it is CG, on one block of the systems that are being solved.
template <class SC, class MV, class OP>
class UnsplitBiCGIter : public RecyclingIteration<SC, MV, OP> {
  using Base = RecyclingIteration<SC, MV, OP>;

 public:
  explicit UnsplitBiCGIter(const std::string& solverName)
      : Base(Teuchos::null, Teuchos::null, solverName) {}

  /// \brief It must outlive the solve.
  void setInverse(NearInverse<MV>& inverse) { inverse_ = &inverse; }

  bool solvesDualSystem() const override { return true; }
  /// \brief It makes its own.
  bool needsShadow() const override { return false; }

 private:
  using Base::sides_;
  using Base::timers_;
  using typename Base::Matrix;
  using typename Base::Pass;
  using Vectors = typename BlockRecurrences<SC, MV>::Vectors;

  void start() override {
    const bool isCG = timed(timers_.apply, [&] {
      return isHermitian(*this->setup_.pair, *sides_[PrimarySide].direction,
                         {sides_[PrimarySide].image.get(), sides_[DualSide].image.get()});
    });
    BySide<Vectors> vectors;
    for (const SystemSide side : kBothSides) {
      if (isCG && !this->isSolving(side)) continue;
      MV& r = this->residual(side);
      if (!this->isSolving(side)) {
        copyVector<SC>(this->residual(opposite(side)), r);
        sides_[side].norm = sides_[side].initialNorm = sides_[opposite(side)].norm;
      }
      if (spares_[side].is_null() || !RecyclingKernels<SC, MV>::haveSameLayout(*spares_[side], r))
        spares_[side] = RecyclingKernels<SC, MV>::allocate(r, 1);
      vectors[side] = {&r, sides_[side].direction.get(), sides_[side].image.get(),
                       spares_[side].get()};
    }
    recurrences_.start(vectors, 1, isCG);
  }

  void step() override {
    timed(timers_.apply,
          [&] { inverse_->solve(recurrences_.arguments(&Vectors::residual, &Vectors::spare)); });
    timed(timers_.vectorUpdate, [&] { recurrences_.updateDirections(&Vectors::spare); });
    timed(timers_.apply, [&] {
      this->setup_.pair->apply(recurrences_.arguments(&Vectors::direction, &Vectors::image));
    });
    timed(timers_.vectorUpdate, [&] { advance(); });
  }

  void advance() {
    if (!recurrences_.findStep()) {
      this->fault_ = IterationFault::SeriousBreakdown;
      return;
    }
    Pass residuals;
    recurrences_.updateResiduals(residuals);
    const auto& gram = residuals.gram({this->residual(PrimarySide), this->residual(DualSide)});
    residuals.run();
    Pass updates;
    for (const SystemSide side : kBothSides) {
      if (!recurrences_.has(side)) continue;
      this->noteResidual(side, normIn(gram, side), sides_[side].norm);
      if (this->isSolving(side)) recurrences_.updateSolutions(updates, side, this->update(side));
    }
    updates.run();
    ++this->iterations_;
  }

  BlockRecurrences<SC, MV> recurrences_;
  BySide<Teuchos::RCP<MV>> spares_;
  NearInverse<MV>* inverse_ = nullptr;
};

}  // namespace Belos::Details

#endif  // BELOS_UNSPLIT_BICG_ITER_HPP
