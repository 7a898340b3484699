/// \file
/// \brief How fast a run has converged.
#ifndef BELOS_CONVERGENCE_CURVE_HPP
#define BELOS_CONVERGENCE_CURVE_HPP

#include <vector>

namespace Belos::Details {

/// \brief Powers of ten gained against work done, over one run of an iteration.
///
/// Work is counted in BiCG iterations.
class ConvergenceCurve {
 public:
  /// \brief All the digits of a double.
  static constexpr double kMostDecades = 16;

  void record(double work, double decades) {
    work_ = work;
    if (decades > this->decades()) gains_.push_back({work, decades});
  }

  double work() const { return work_; }
  double decades() const { return gains_.empty() ? 0 : gains_.back().decades; }

  /// \brief The work after which this run had gained `decades`, or would have at its mean pace.
  double workToGain(double decades) const {
    for (const Gain& gain : gains_) {
      if (gain.decades >= decades) return gain.work;
    }
    return work_ * decades / this->decades();
  }

 private:
  struct Gain {
    double work;
    double decades;
  };
  std::vector<Gain> gains_;
  double work_ = 0;
};

}  // namespace Belos::Details

#endif  // BELOS_CONVERGENCE_CURVE_HPP
