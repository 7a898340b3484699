/// \file
/// \brief The iteration that takes over where BiCG keeps breaking down.
#ifndef BELOS_NORMAL_EQUATIONS_ITER_HPP
#define BELOS_NORMAL_EQUATIONS_ITER_HPP

#include <algorithm>

#include "BelosRecyclingIteration.hpp"

namespace Belos::Details {

/// \brief Conjugate gradients on A^H A x = A^H b, for one side and without a recycle space.
///
/// It squares the condition number, but cannot break down unless A is singular, and its residual
/// never grows. A cyclic shift, which takes BiCG n steps at best, takes it one.
template <class SC, class MV, class OP>
class NormalEquationsIter : public RecyclingIteration<SC, MV, OP> {
  using Base = RecyclingIteration<SC, MV, OP>;

 public:
  /// \brief Works in the vectors of `usual`, and goes on with its count.
  explicit NormalEquationsIter(const Base& usual) : Base(usual) {}

  bool solvesDualSystem() const override { return true; }

 private:
  using Base::sides_;
  using typename Base::MagnitudeType;
  using typename Base::Pass;

  void start() override { gradientNorm_ = gain_ = 0; }

  // The direction is kept divided by the norm of the gradient, or A's scale would enter squared.
  void step() override {
    const SystemSide side = this->isSolving(PrimarySide) ? PrimarySide : DualSide;
    MV& r = *sides_[side].residual;
    MV& p = *sides_[side].direction;
    MV& z = *sides_[side].image;

    const MagnitudeType previous = gradientNorm_;
    gradientNorm_ = applyAndMeasure(opposite(side), r, z);
    gain_ = std::max(gain_, gradientNorm_ / sides_[side].norm);
    if (!(gradientNorm_ > Base::kNoise * gain_ * sides_[side].norm)) {
      this->fault_ = IterationFault::PivotBreakdown;  // This is a least-squares solution.
      return;
    }
    Pass direction;
    direction.update(p, SC(previous > 0 ? gradientNorm_ / previous : 0))
        .plus(SC(1 / gradientNorm_), z);
    direction.run();

    const MagnitudeType imageNorm = applyAndMeasure(side, p, z);
    if (imageNorm == 0) {
      this->fault_ = IterationFault::PivotBreakdown;
      return;
    }
    const SC alpha = gradientNorm_ / imageNorm / imageNorm;
    Pass residual;
    residual.update(r).plus(-alpha, z);
    const auto& square = residual.gram({r});
    residual.run();
    this->noteResidual(side, normIn(square), sides_[side].norm);
    Pass advance;
    advance.update(this->update(side)).plus(alpha, p);
    advance.run();
    ++this->iterations_;
  }

  MagnitudeType applyAndMeasure(SystemSide side, const MV& in, MV& out) {
    this->applyOnSide(side, in, out);
    Pass pass;
    const auto& square = pass.gram({out});
    pass.run();
    return normIn(square);
  }

  MagnitudeType gradientNorm_ = 0;
  MagnitudeType gain_ = 0;  // A lower bound on ||A||.
};

}  // namespace Belos::Details

#endif  // BELOS_NORMAL_EQUATIONS_ITER_HPP
