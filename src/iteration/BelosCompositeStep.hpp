/// \file
/// \brief The 2 x 2 step that takes BiCG over a pivot breakdown.
#ifndef BELOS_COMPOSITE_STEP_HPP
#define BELOS_COMPOSITE_STEP_HPP

#include <algorithm>
#include <cmath>
#include <limits>

#include "recycle/BelosRecycleProjector.hpp"

namespace Belos::Details {

/// \brief Bank and Chan's composite step, on the projected operator.
///
/// It moves in the span of p and w = sigma r - rho q. Where the ordinary step exists, w is a
/// multiple of the residual that it would give; but w needs no division by the pivot sigma. With
/// q and y the projected images of p and w, the new residual is r - [q y] a.
template <class SC, class MV>
class CompositeStep {
 public:
  using Matrix = SmallMatrix<SC>;

  /// \brief The state of one side, with z = A p and q = z - C zeta.
  struct Side {
    MV *r = nullptr, *p = nullptr, *z = nullptr;
    Matrix zeta;
    Magnitude<SC> rNorm = 0, zNorm = 0;
  };

  explicit CompositeStep(const RecycleProjector<SC, MV>& projector) : projector_(projector) {}

  /// \brief Works out the step without taking it, at the cost of one apply of the pair.
  void prepare(PreconditionedPair<SC, MV>& pair, const BySide<Side>& sides, SC rho, SC sigma) {
    sides_ = sides;
    Pass form;
    for (const SystemSide side : kBothSides) {
      const Side& state = sides_[side];
      // Too rare a step to keep storage for.
      for (auto* vectors : {&q_, &w_, &y_}) {
        (*vectors)[side] = MultiVecTraits<SC, MV>::Clone(*state.r, 1);
      }
      const auto size = std::abs(rho) * state.zNorm + std::abs(sigma) * state.rNorm;
      if (!(size > 0)) return;
      const SC rFactor = (side == PrimarySide ? sigma : conjugate(sigma)) * (state.rNorm / size);
      const SC qFactor = (side == PrimarySide ? rho : conjugate(rho)) * (state.rNorm / size);
      form.assign(*q_[side])
          .plus(SC(1), *state.z)
          .plus(projector_.image(side), SC(-1) * state.zeta);
      form.assign(*w_[side]).plus(rFactor, *state.r).plus(-qFactor, *q_[side]);
    }
    form.run();
    pair.apply({{{w_[0].get(), y_[0].get()}, {w_[1].get(), y_[1].get()}}});
    projectImages();
    solveForStep(rho, sigma);
  }

  /// \brief By how much the terms of this step exceed the residual; infinite if there is no step.
  Magnitude<SC> lift() const { return lift_; }
  /// \brief The same for the ordinary step.
  Magnitude<SC> ordinaryLift() const { return ordinaryLift_; }

  /// \brief r = r - [q y] a. The pass must run, and stay alive, before advance().
  void updateResiduals(VectorPass<SC, MV>& pass) {
    for (const SystemSide side : kBothSides) {
      const SystemSide other = opposite(side);
      pass.update(*sides_[side].r).plus(-a_[side](0), *q_[side]).plus(-a_[side](1), *y_[side]);
      overlap_[side] = &pass.products({*q_[other], *y_[other]}, {*sides_[side].r});
    }
  }

  /// \brief x = x + [p w] a, and p = r + [p w] b with p orthogonal to [q~ y~].
  /// \return The coefficients of C that the projection took from the step.
  Matrix advance(SystemSide side, MV& x) {
    const Matrix b = SC(-1) * inverse_[side] * *overlap_[side];
    Pass pass;
    pass.update(x).plus(a_[side](0), *sides_[side].p).plus(a_[side](1), *w_[side]);
    pass.update(*sides_[side].p, b(0)).plus(SC(1), *sides_[side].r).plus(b(1), *w_[side]);
    pass.run();
    return a_[side](0) * sides_[side].zeta + a_[side](1) * zetaOfW_[side];
  }

 private:
  using Pass = VectorPass<SC, MV>;
  static constexpr Magnitude<SC> kInfinity = std::numeric_limits<Magnitude<SC>>::infinity();

  void projectImages() {
    for (const SystemSide side : kBothSides) {
      Pass test;
      const auto& tested = test.products({projector_.testVectors(side)}, {*y_[side]});
      test.run();
      zetaOfW_[side] = projector_.coefficients(side, tested);
      Pass project;
      project.update(*y_[side]).plus(projector_.image(side), SC(-1) * zetaOfW_[side]);
      project.run();
    }
  }

  // [p~ w~]^H [q y] a = [p~ w~]^H r. The dual side has the adjoint matrix.
  void solveForStep(SC rho, SC sigma) {
    Pass pass;
    const auto& pivot =
        pass.products({*sides_[DualSide].p, *w_[DualSide]}, {*q_[PrimarySide], *y_[PrimarySide]});
    BySide<const Matrix*> tested{}, gram{};
    for (const SystemSide side : kBothSides) {
      const SystemSide other = opposite(side);
      tested[side] = &pass.products({*sides_[other].p, *w_[other]}, {*sides_[side].r});
      gram[side] = &pass.gram({*q_[side], *y_[side]});
    }
    pass.run();

    Matrix adjugate(2, 2);
    adjugate(0, 0) = pivot(1, 1);
    adjugate(0, 1) = -pivot(0, 1);
    adjugate(1, 0) = -pivot(1, 0);
    adjugate(1, 1) = pivot(0, 0);
    const Matrix inverse =
        (SC(1) / (pivot(0, 0) * pivot(1, 1) - pivot(0, 1) * pivot(1, 0))) * adjugate;
    inverse_ = {inverse, inverse.adjoint()};

    lift_ = 0;
    ordinaryLift_ = sigma == SC(0) ? kInfinity : 0;
    for (const SystemSide side : kBothSides) {
      const Matrix& a = a_[side] = inverse_[side] * *tested[side];
      const auto qSize = normIn(*gram[side], 0) / sides_[side].rNorm;
      const auto ySize = normIn(*gram[side], 1) / sides_[side].rNorm;
      lift_ = a.isFinite() ? std::max(lift_, std::abs(a(0)) * qSize + std::abs(a(1)) * ySize)
                           : kInfinity;
      if (sigma != SC(0)) ordinaryLift_ = std::max(ordinaryLift_, std::abs(rho / sigma) * qSize);
    }
  }

  const RecycleProjector<SC, MV>& projector_;
  BySide<Side> sides_;
  BySide<Teuchos::RCP<MV>> q_, w_, y_;
  BySide<Matrix> zetaOfW_, inverse_, a_;
  BySide<const Matrix*> overlap_{};
  Magnitude<SC> lift_ = kInfinity;
  Magnitude<SC> ordinaryLift_ = kInfinity;
};

}  // namespace Belos::Details

#endif  // BELOS_COMPOSITE_STEP_HPP
