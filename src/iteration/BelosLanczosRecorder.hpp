/// \file
/// \brief Turns BiCG's residuals and scalars into Lanczos vectors and their relations.
#ifndef BELOS_LANCZOS_RECORDER_HPP
#define BELOS_LANCZOS_RECORDER_HPP

#include "recycle/BelosKrylovCycle.hpp"

namespace Belos::Details {

/// \brief Section 4.1, for one side: v_i = r_(i-1) / scale_(i-1), and the columns of Gamma and B.
///
/// It rests on A r_(i-1) = A p_i - beta_(i-1) A p_(i-1) and A p_i = C zeta_i + (r_(i-1) - r_i) /
/// alpha_i. On the dual side, all scalars are passed conjugated.
template <class SC, class MV>
class LanczosRecorder {
 public:
  using Matrix = SmallMatrix<SC>;

  void start(KrylovCycle<SC, MV>& cycle, VectorPass<SC, MV>& pass, const MV& residual, SC scale) {
    cycle.append(pass, residual, SC(0));  // v_0 does not exist; its row of Gamma is zero.
    cycle.append(pass, residual, SC(1) / scale);
    scale_ = scale;
    previousScale_ = beta_ = SC(0);
    alpha_ = SC(1);
    zeta_ = Matrix(cycle.b().rows(), 1);
  }

  /// \brief Records iteration i, which made `residual` with alpha_i and zeta_i and then beta_i.
  void record(KrylovCycle<SC, MV>& cycle, VectorPass<SC, MV>& pass, const MV& residual, SC scale,
              SC alpha, SC beta, const Matrix& zeta) {
    const int i = cycle.length() + 1;
    Matrix gamma = cycle.pick(i, SC(1) / alpha + beta_ / alpha_);
    gamma(i - 1) = -beta_ / alpha_ * previousScale_ / scale_;
    gamma(i + 1) = -scale / (alpha * scale_);
    cycle.relate(cycle.pick(i), (SC(1) / scale_) * (zeta - beta_ * zeta_), gamma);
    cycle.append(pass, residual, scale == SC(0) ? SC(0) : SC(1) / scale);

    previousScale_ = scale_;
    scale_ = scale;
    alpha_ = alpha;
    beta_ = beta;
    zeta_ = zeta;
  }

 private:
  SC scale_ = 0, previousScale_ = 0, alpha_ = 0, beta_ = 0;
  Matrix zeta_;
};

}  // namespace Belos::Details

#endif  // BELOS_LANCZOS_RECORDER_HPP
