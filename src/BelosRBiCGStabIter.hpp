/// \file
/// \brief The recycling BiCGStab iteration.
#ifndef BELOS_RBICG_STAB_ITER_HPP
#define BELOS_RBICG_STAB_ITER_HPP

#include <algorithm>
#include <cmath>

#include "BelosRecyclingIteration.hpp"

namespace Belos {

/// \brief Van der Vorst's BiCGStab on the operator z -> A z - C zeta, for the primary system.
///
/// It never applies an adjoint. A step applies the operator twice and takes four all-reduces.
template <class SC, class MV, class OP>
class RBiCGStabIter : public RecyclingIteration<SC, MV, OP> {
  using Base = RecyclingIteration<SC, MV, OP>;

 public:
  /// \param problem Its dual system, if any, is not looked at.
  /// \param test Ends iterate() when it passes.
  RBiCGStabIter(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem,
                const Teuchos::RCP<StatusTest<SC, MV, OP>>& test)
      : Base(problem, test, "RBiCGStab") {}

  /// \brief False.
  bool solvesDualSystem() const override { return false; }

 private:
  using Base::rho_;
  using Base::setup_;
  using Base::sides_;
  using Base::timers_;
  using typename Base::MagnitudeType;
  using typename Base::Matrix;
  using typename Base::Pass;

  /// One of the two halves of a step: the residual loses length * (A direction - C zeta).
  struct HalfStep {
    SC length = 0;
    Matrix zeta;
    MagnitudeType startNorm = 0;
  };

  // Three of the vectors are in the dual side's storage.
  MV& r() { return *sides_[PrimarySide].residual; }
  MV& p() { return *sides_[PrimarySide].direction; }
  MV& v() { return *sides_[PrimarySide].image; }
  MV& shadow() { return *sides_[DualSide].residual; }
  MV& s() { return *sides_[DualSide].direction; }
  MV& t() { return *sides_[DualSide].image; }
  Details::Columns<MV> c() const { return setup_.projector->image(PrimarySide); }
  Details::Columns<MV> y() const { return setup_.projector->testVectors(PrimarySide); }

  void start() override {
    if (this->fault_ != IterationFault::None) return;
    const Teuchos::TimeMonitor monitor(*timers_.vectorUpdate);
    Pass pass;
    pass.assign(p()).plus(SC(1), r());
    const auto& shadowOnC = pass.products({shadow()}, {c()});
    pass.run();
    shadowOnC_ = shadowOnC;
    hiddenGrowth_ = 1;
    if (setup_.builder != nullptr) startCycle();
  }

  void step() override {
    HalfStep first;
    this->applyOnSide(PrimarySide, p(), v());
    if (!Details::timed(timers_.projection, [&] { return takeBiCGHalf(first); })) return;
    this->applyOnSide(PrimarySide, s(), t());
    const HalfStep second = Details::timed(timers_.projection, [&] { return findSmoothingHalf(); });
    Details::timed(timers_.vectorUpdate, [&] { advance(first, second); });
    ++this->iterations_;

    if (setup_.builder != nullptr && setup_.builder->cycle(PrimarySide).room() < 2 &&
        this->fault_ == IterationFault::None) {
      const Teuchos::TimeMonitor monitor(*timers_.spaceUpdate);
      setup_.builder->absorbCycle();
      startCycle();
    }
  }

  // v = v - C zeta, alpha = rho / (r~, v), and s = r - alpha v - C drift.
  bool takeBiCGHalf(HalfStep& half) {
    Pass test;
    const auto& tested = test.products({y()}, {v(), r()});
    const auto& withV = test.products({shadow(), v()}, {v()});
    test.run();
    const Matrix coefficients = setup_.projector->coefficients(PrimarySide, tested);
    half.zeta = coefficients.colRange(0);
    half.startNorm = sides_[PrimarySide].norm;
    drift_ = coefficients.colRange(1);

    const SC sigma = withV(0) - (shadowOnC_ * half.zeta)(0);
    const MagnitudeType vNorm = std::sqrt(Details::realPart(withV(1)));
    const MagnitudeType bearableLift = 1 / std::sqrt(Details::kEpsilon<SC>);
    if (!(std::abs(rho_) * vNorm < bearableLift * std::abs(sigma) * half.startNorm)) {
      this->fault_ = IterationFault::PivotBreakdown;
      return false;
    }
    half.length = rho_ / sigma;
    Pass update;
    update.update(v()).plus(c(), SC(-1) * half.zeta);
    update.assign(s()).plus(SC(1), r()).plus(-half.length, v()).plus(c(), SC(-1) * drift_);
    update.run();
    return true;
  }

  // t = t - C zeta, and the omega that makes s - omega t short.
  HalfStep findSmoothingHalf() {
    HalfStep half;
    Pass test;
    const auto& tested = test.products({y()}, {t()});
    test.run();
    half.zeta = setup_.projector->coefficients(PrimarySide, tested);
    Pass project;
    project.update(t()).plus(c(), SC(-1) * half.zeta);
    const auto& gram = project.gram({t(), s()});
    project.run();

    const MagnitudeType tNorm = Details::normIn(gram, 0);
    half.startNorm = Details::normIn(gram, 1);
    if (tNorm == 0 || half.startNorm == 0) return half;
    // The minimizing omega vanishes where t is orthogonal to s, and takes the accuracy of rho with
    // it. Sleijpen and van der Vorst's remedy is a floor under the cosine.
    const SC cosine = gram(0, 1) / tNorm / half.startNorm;
    const SC phase = cosine == SC(0) ? SC(1) : cosine / std::abs(cosine);
    half.length = phase * std::max(std::abs(cosine), kLeastCosine) * half.startNorm / tNorm;
    return half;
  }

  // r = s - omega t, x = x + alpha p + omega s, and p = r + beta (p - omega v).
  void advance(const HalfStep& first, const HalfStep& second) {
    const SC alpha = first.length;
    const SC omega = second.length;
    const SC previousRho = rho_;
    Pass residual;
    residual.assign(r()).plus(SC(1), s()).plus(-omega, t());
    const auto& withR = residual.products({shadow(), r()}, {r()});
    residual.run();
    this->noteResidual(PrimarySide, std::sqrt(Details::realPart(withR(1))), first.startNorm);
    this->noteRho(withR(0));
    if (omega == SC(0) && this->fault_ == IterationFault::None) {
      this->fault_ = IterationFault::PivotBreakdown;
    }

    Pass pass;
    pass.update(this->update(PrimarySide)).plus(alpha, p()).plus(omega, s());
    Matrix& zeta = sides_[PrimarySide].zeta;
    zeta = zeta + drift_ - alpha * first.zeta - omega * second.zeta;
    if (this->fault_ == IterationFault::None) {
      const SC beta = rho_ / previousRho * alpha / omega;
      noteBeta(beta);
      pass.update(p(), beta).plus(SC(1), r()).plus(-beta * omega, v());
      if (setup_.builder != nullptr) record(pass, first, second, beta);
    }
    pass.run();
  }

  // The part of p in the null space of a singular A shows in no residual, but can overflow.
  void noteBeta(SC beta) {
    hiddenGrowth_ = 1 + std::abs(beta) * hiddenGrowth_;
    if (hiddenGrowth_ * Base::kNoise * Base::kNoise > 1) this->fault_ = IterationFault::Diverged;
  }

  // A cycle holds its first p, and then r, s, r, s, ..., r. Each later p is a sum of these.
  void startCycle() {
    auto& cycle = setup_.builder->cycle(PrimarySide);
    const SC norm = sides_[PrimarySide].norm;
    cycle.clear(c().count);
    Pass pass;
    cycle.append(pass, p(), SC(1) / norm);
    cycle.append(pass, r(), SC(1) / norm);
    pass.run();
    pInCycle_ = cycle.pick(0, norm);
  }

  // A p = C zeta + (r - s) / alpha, and A s = C zeta + (s - r) / omega with the new r.
  void record(Pass& pass, const HalfStep& first, const HalfStep& second, SC beta) {
    auto& cycle = setup_.builder->cycle(PrimarySide);
    const int at = cycle.length() + 1;
    const SC norm = sides_[PrimarySide].norm;
    const Matrix oldR = cycle.pick(at, first.startNorm);
    const Matrix halfway = cycle.pick(at + 1, second.startNorm);
    const Matrix newR = cycle.pick(at + 2, norm);
    const Matrix v = (SC(1) / first.length) * (oldR - halfway);
    cycle.relate(pInCycle_, first.zeta, v);
    cycle.relate(halfway, second.zeta, (SC(1) / second.length) * (halfway - newR));
    cycle.append(pass, s(), SC(1) / second.startNorm);
    cycle.append(pass, r(), SC(1) / norm);
    pInCycle_ = newR + beta * (pInCycle_ - second.length * v);
  }

  // The published 0.7 also overshoots on real spectra, and can triple the iterations there.
  static constexpr MagnitudeType kLeastCosine = 0.01;

  Matrix shadowOnC_;  // r~^H C
  Matrix drift_;      // The part C drift that rounding had left in r.
  Matrix pInCycle_;
  MagnitudeType hiddenGrowth_ = 1;
};

}  // namespace Belos

#endif  // BELOS_RBICG_STAB_ITER_HPP
