/// \file
/// \brief The iteration that takes over where BiCGStab keeps breaking down and A has no adjoint.
#ifndef BELOS_SQUARED_BICG_ITER_HPP
#define BELOS_SQUARED_BICG_ITER_HPP

#include <cmath>

#include "BelosRecyclingIteration.hpp"

namespace Belos::Details {

/// \brief Sonneveld's CGS, for the primary system and without a recycle space.
///
/// It has no smoothing steps, which are what fails where the spectrum lies along the imaginary
/// axis or around the origin.
template <class SC, class MV, class OP>
class SquaredBiCGIter : public RecyclingIteration<SC, MV, OP> {
  using Base = RecyclingIteration<SC, MV, OP>;

 public:
  /// \brief Works in the vectors of `usual`, and goes on with its count.
  explicit SquaredBiCGIter(const Base& usual) : Base(usual) {}

  bool solvesDualSystem() const override { return false; }

 private:
  using Base::rho_;
  using Base::sides_;
  using typename Base::Pass;

  MV& r() { return *sides_[PrimarySide].residual; }
  MV& p() { return *sides_[PrimarySide].direction; }
  MV& v() { return *sides_[PrimarySide].image; }
  MV& shadow() { return *sides_[DualSide].residual; }
  MV& u() { return *sides_[DualSide].direction; }
  MV& q() { return *sides_[DualSide].image; }

  void start() override {
    Pass pass;
    pass.assign(u()).plus(SC(1), r());
    pass.assign(p()).plus(SC(1), r());
    pass.run();
  }

  void step() override {
    const auto startNorm = sides_[PrimarySide].norm;
    this->applyOnSide(PrimarySide, p(), v());
    Pass test;
    const auto& withV = test.products({shadow(), v()}, {v()});
    test.run();
    const auto vNorm = std::sqrt(realPart(withV(1)));
    if (!(std::abs(rho_) * vNorm * std::sqrt(kEpsilon<SC>) < std::abs(withV(0)) * startNorm)) {
      this->fault_ = IterationFault::PivotBreakdown;
      return;
    }
    const SC alpha = rho_ / withV(0);

    // q = u - alpha A p, and r = r - alpha A (u + q).
    Pass half;
    half.assign(q()).plus(SC(1), u()).plus(-alpha, v());
    half.update(u()).plus(SC(1), q());
    half.run();
    this->applyOnSide(PrimarySide, u(), v());
    Pass residual;
    residual.update(r()).plus(-alpha, v());
    const auto& withR = residual.products({shadow(), r()}, {r()});
    residual.run();
    const SC beta = withR(0) / rho_;
    this->noteResidual(PrimarySide, std::sqrt(realPart(withR(1))), startNorm);
    this->noteRho(withR(0));

    Pass advance;
    advance.update(this->update(PrimarySide)).plus(alpha, u());
    advance.assign(u()).plus(SC(1), r()).plus(beta, q());
    advance.update(p(), beta * beta).plus(SC(1), u()).plus(beta, q());
    advance.run();
    ++this->iterations_;
  }
};

}  // namespace Belos::Details

#endif  // BELOS_SQUARED_BICG_ITER_HPP
