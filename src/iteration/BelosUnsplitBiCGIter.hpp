/// \file
/// \brief BiCG for a strong preconditioner that is dear to apply.
#ifndef BELOS_UNSPLIT_BI_CGITER_HPP
#define BELOS_UNSPLIT_BI_CGITER_HPP

#include <cmath>
#include <string>
#include <utility>

#include "BelosRecyclingIteration.hpp"

namespace Belos::Details {

/// \brief Preconditioned BiCG in the user's coordinates, without a recycle space.
///
/// Its iterates are those of RBiCGIter behind the same preconditioner on one side. But it knows the
/// true residuals of both systems, and applies the preconditioner once for each step and at no
/// other time, which matters where a solve takes ten steps. It runs on an UnpreconditionedPair. It
/// has no remedies for a breakdown; RBiCGIter then takes over.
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
  using Base::rho_;
  using Base::sides_;
  using Base::timers_;
  using typename Base::Pass;

  static SC onSide(SystemSide side, SC value) {
    return side == PrimarySide ? value : conjugate(value);
  }
  MV& r(SystemSide side) { return *sides_[side].residual; }
  MV& p(SystemSide side) { return *sides_[side].direction; }
  MV& z(SystemSide side) { return *sides_[side].image; }

  void start() override {
    rho_ = 0;
    for (const SystemSide side : kBothSides) {
      if (this->isSolving(side)) continue;
      copyVector<SC>(r(opposite(side)), r(side));
      sides_[side].norm = sides_[side].initialNorm = sides_[opposite(side)].norm;
    }
  }

  void step() override {
    // z = M^-1 r
    timed(timers_.apply, [&] {
      inverse_->solve({{{&r(PrimarySide), &z(PrimarySide)}, {&r(DualSide), &z(DualSide)}}});
    });
    if (!timed(timers_.vectorUpdate, [&] { return updateDirections(); })) return;
    // z = A p
    timed(timers_.apply, [&] {
      this->setup_.pair->apply(
          {{{&p(PrimarySide), &z(PrimarySide)}, {&p(DualSide), &z(DualSide)}}});
    });
    timed(timers_.vectorUpdate, [&] { advance(); });
  }

  // rho = (r~, z), and p = z + beta p. Returns false at a breakdown.
  bool updateDirections() {
    Pass measure;
    const auto& products = measure.products({r(DualSide), z(PrimarySide)}, {z(PrimarySide)});
    measure.run();
    if (!(std::abs(products(0)) >
          Base::kNoise * sides_[DualSide].norm * std::sqrt(realPart(products(1))))) {
      this->fault_ = IterationFault::SeriousBreakdown;
      return false;
    }
    const SC previous = std::exchange(rho_, products(0));
    Pass pass;
    for (const SystemSide side : kBothSides) {
      (previous == SC(0) ? pass.assign(p(side))
                         : pass.update(p(side), onSide(side, rho_ / previous)))
          .plus(SC(1), z(side));
    }
    pass.run();
    return true;
  }

  // alpha = rho / (p~, z), x = x + alpha p, and r = r - alpha z.
  void advance() {
    Pass measure;
    const auto& sigma = measure.products({p(DualSide)}, {z(PrimarySide)});
    measure.run();
    const SC alpha = rho_ / sigma(0);
    if (!std::isfinite(std::abs(alpha))) {
      this->fault_ = IterationFault::PivotBreakdown;
      return;
    }
    Pass residuals;
    for (const SystemSide side : kBothSides)
      residuals.update(r(side)).plus(-onSide(side, alpha), z(side));
    const auto& gram = residuals.gram({r(PrimarySide), r(DualSide)});
    residuals.run();
    Pass updates;
    for (const SystemSide side : kBothSides) {
      this->noteResidual(side, normIn(gram, side), sides_[side].norm);
      if (this->isSolving(side))
        updates.update(this->update(side)).plus(onSide(side, alpha), p(side));
    }
    updates.run();
    ++this->iterations_;
  }

  NearInverse<MV>* inverse_ = nullptr;
};

}  // namespace Belos::Details

#endif  // BELOS_UNSPLIT_BI_CGITER_HPP
