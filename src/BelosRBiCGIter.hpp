/// \file
/// \brief The recycling BiCG iteration.
#ifndef BELOS_RBICG_ITER_HPP
#define BELOS_RBICG_ITER_HPP

#include <algorithm>
#include <cmath>

#include "BelosRecyclingIteration.hpp"
#include "iteration/BelosCompositeStep.hpp"
#include "iteration/BelosLanczosRecorder.hpp"

namespace Belos {

/// \brief Algorithm 2 of Ahuja, de Sturler, Gugercin and Chang, "Recycling BiCG with an
/// application to model reduction", SIAM J. Sci. Comput. 34(4), 2012.
///
/// A step applies the operator pair once and takes two all-reduces. Each formula in the comments
/// has a twin on the dual side, with conjugated scalars.
template <class SC, class MV, class OP>
class RBiCGIter : public RecyclingIteration<SC, MV, OP> {
  using Base = RecyclingIteration<SC, MV, OP>;

 public:
  /// \param problem A DualLinearProblem, or a LinearProblem for the primary system alone.
  /// \param test Ends iterate() when it passes.
  RBiCGIter(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem,
            const Teuchos::RCP<StatusTest<SC, MV, OP>>& test)
      : Base(problem, test, "RBiCG") {}

  /// \brief True.
  bool solvesDualSystem() const override { return true; }

 private:
  using Base::rho_;
  using Base::setup_;
  using Base::sides_;
  using Base::timers_;
  using typename Base::MagnitudeType;
  using typename Base::Matrix;
  using typename Base::Pass;

  /// What one all-reduce tells about z = A p.
  struct Projection {
    BySide<Matrix> zeta;   // q = z - C zeta
    BySide<Matrix> drift;  // The part C drift that rounding has left in r.
    BySide<MagnitudeType> imageNorm{};
    SC sigma = 0;  // (p~, q)
  };

  static SC onSide(SystemSide side, SC value) {
    return side == PrimarySide ? value : Details::conjugate(value);
  }
  MV& r(SystemSide side) { return *sides_[side].residual; }
  MV& p(SystemSide side) { return *sides_[side].direction; }
  MV& z(SystemSide side) { return *sides_[side].image; }

  void start() override {
    if (this->fault_ != IterationFault::None) return;
    const Teuchos::TimeMonitor monitor(*timers_.vectorUpdate);
    Pass pass;
    for (const SystemSide side : kBothSides) {
      pass.assign(p(side)).plus(SC(1), r(side));
      if (!records(side)) continue;
      recorders_[side].start(setup_.builder->cycle(side), pass, r(side), lanczosScale(side));
    }
    pass.run();
  }

  void step() override {
    // z = A p
    Details::timed(timers_.apply, [&] {
      setup_.pair->apply({{{&p(PrimarySide), &z(PrimarySide)}, {&p(DualSide), &z(DualSide)}}});
    });
    const Projection projection = Details::timed(timers_.projection, [&] { return project(); });
    if (!isSafePivot(projection) && stepOverPivot(projection)) return;

    Details::timed(timers_.vectorUpdate, [&] {
      const SC alpha = rho_ / projection.sigma;
      const SC previousRho = rho_;
      const BySide<Matrix> inSpace = updateResiduals(alpha, projection);
      advance(alpha, rho_ / previousRho, inSpace, projection);
    });
    ++this->iterations_;

    if (setup_.builder != nullptr && setup_.builder->cycle(PrimarySide).room() == 0) {
      const Teuchos::TimeMonitor monitor(*timers_.spaceUpdate);
      setup_.builder->absorbCycle();
      for (const SystemSide side : kBothSides) {
        if (records(side)) setup_.builder->cycle(side).rollOver();
      }
    }
  }

  // zeta = (Y^H C)^-1 Y^H z, and sigma = (p~, z) - (C^H p~, zeta), without forming q.
  Projection project() {
    const auto& projector = *setup_.projector;
    Pass pass;
    BySide<const Matrix*> tested{}, square{};
    for (const SystemSide side : kBothSides) {
      tested[side] = &pass.products({projector.testVectors(side)}, {z(side), r(side)});
      square[side] = &pass.gram({z(side)});
    }
    const auto& unprojected = pass.products({p(DualSide)}, {z(PrimarySide)});
    pass.run();

    Projection result;
    for (const SystemSide side : kBothSides) {
      const Matrix coefficients = projector.coefficients(side, *tested[side]);
      result.zeta[side] = coefficients.colRange(0);
      result.drift[side] = coefficients.colRange(1);
      result.imageNorm[side] = Details::normIn(*square[side]);
    }
    // C^H p~ is U^H z~ for Shared. For Two-Sided it is zero, as p~ is a sum of residuals.
    result.sigma = unprojected(0);
    if (projector.isShared()) {
      result.sigma -= (tested[DualSide]->colRange(0).adjoint() * result.zeta[PrimarySide])(0);
    }
    return result;
  }

  // r = r - alpha (z - C zeta) - C drift. Without the last term the iteration diverges once r has
  // shrunk to the size of its rounding errors in range(C). Returns what C was multiplied by.
  BySide<Matrix> updateResiduals(SC alpha, const Projection& projection) {
    Pass pass;
    BySide<Matrix> inSpace;
    for (const SystemSide side : kBothSides) {
      inSpace[side] = onSide(side, alpha) * projection.zeta[side] - projection.drift[side];
      pass.update(r(side))
          .plus(-onSide(side, alpha), z(side))
          .plus(setup_.projector->image(side), inSpace[side]);
    }
    measureResiduals(pass);
    return inSpace;
  }

  void measureResiduals(Pass& pass) {
    const auto& gram = pass.gram({r(PrimarySide), r(DualSide)});
    pass.run();
    for (const SystemSide side : kBothSides) {
      this->noteResidual(side, Details::normIn(gram, side), sides_[side].norm);
    }
    this->noteRho(gram(DualSide, PrimarySide));
  }

  // x = x + alpha p - U (alpha zeta - drift), and p = r + beta p.
  void advance(SC alpha, SC beta, const BySide<Matrix>& inSpace, const Projection& projection) {
    Pass pass;
    for (const SystemSide side : kBothSides) {
      if (this->isSolving(side)) {
        pass.update(this->update(side)).plus(onSide(side, alpha), p(side));
        sides_[side].zeta = sides_[side].zeta - inSpace[side];
      }
      pass.update(p(side), onSide(side, beta)).plus(SC(1), r(side));
      if (!records(side)) continue;
      recorders_[side].record(setup_.builder->cycle(side), pass, r(side), lanczosScale(side),
                              onSide(side, alpha), onSide(side, beta), projection.zeta[side]);
    }
    pass.run();
  }

  bool records(SystemSide side) const {
    return setup_.builder != nullptr && setup_.builder->records(side);
  }

  // Gives ||v|| = 1 and (v, v~) = 1.
  SC lanczosScale(SystemSide side) const {
    const SC norm = sides_[PrimarySide].norm;
    return side == PrimarySide || norm == SC(0) ? norm : Details::conjugate(rho_) / norm;
  }

  // A step that lifts a residual by some factor loses that many digits for good.
  bool isSafePivot(const Projection& projection) const {
    const MagnitudeType bearable = 1 / std::cbrt(Details::kEpsilon<SC>);
    return std::all_of(kBothSides.begin(), kBothSides.end(), [&](SystemSide side) {
      return std::abs(rho_) * projection.imageNorm[side] <
             bearable * std::abs(projection.sigma) * sides_[side].norm;
    });
  }

  // Returns false if the ordinary step, steep as it is, is the better one.
  bool stepOverPivot(const Projection& projection) {
    Details::CompositeStep<SC, MV> composite(*setup_.projector);
    BySide<typename Details::CompositeStep<SC, MV>::Side> state;
    for (const SystemSide side : kBothSides) {
      state[side] = {&r(side),          &p(side),
                     &z(side),          projection.zeta[side],
                     sides_[side].norm, projection.imageNorm[side]};
    }
    composite.prepare(*setup_.pair, state, rho_, projection.sigma);
    const bool isBetter = composite.lift() < composite.ordinaryLift() &&
                          this->iterationLimit_ - this->iterations_ >= 2;
    if (!((isBetter ? composite.lift() : composite.ordinaryLift()) * Base::kNoise < 1)) {
      this->fault_ = IterationFault::PivotBreakdown;
      return true;
    }
    if (!isBetter) return false;

    Pass residuals;
    composite.updateResiduals(residuals);
    measureResiduals(residuals);
    for (const SystemSide side : kBothSides) {
      sides_[side].zeta = sides_[side].zeta - composite.advance(side, this->update(side));
    }
    this->iterations_ += 2;
    ++this->compositeSteps_;
    setup_.builder = nullptr;  // The three-term relation ends here; what was recorded holds.
    return true;
  }

  BySide<Details::LanczosRecorder<SC, MV>> recorders_;
};

}  // namespace Belos

#endif  // BELOS_RBICG_ITER_HPP
