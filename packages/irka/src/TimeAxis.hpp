/// \file
/// \brief Maps a model in discrete time to one in continuous time with the same H2 norm, and back.
#ifndef RBICG_TIME_AXIS_HPP
#define RBICG_TIME_AXIS_HPP

#include <RBiCG_ReducedModel.hpp>

namespace RBiCG::Details {

/// \brief With z = (1 + s) / (1 - s), the matrix (1 - s) (z E - A) is s (E + A) - (A - E). All work
/// is done on that inner pencil. In continuous time, nothing here changes anything.
struct TimeAxis {
  double samplingTime = 0;

  bool isDiscrete() const { return samplingTime > 0; }
  /// \brief The highest frequency that the samples can show.
  double nyquist() const { return isDiscrete() ? M_PI / samplingTime : HUGE_VAL; }

  std::complex<double> inner(std::complex<double> z) const {
    return isDiscrete() ? quotient(z - 1.0, z + 1.0) : z;
  }
  std::complex<double> outer(std::complex<double> s) const {
    return isDiscrete() ? quotient(1.0 + s, 1.0 - s) : s;
  }
  double innerFrequency(double frequency) const {
    // The tangent has a pole at the Nyquist frequency.
    constexpr double kLastShare = 1 - 1e-6;
    return isDiscrete() ? std::tan(std::min(frequency, kLastShare * nyquist()) * samplingTime / 2)
                        : frequency;
  }
  double outerFrequency(double frequency) const {
    return isDiscrete() ? 2 * std::atan(frequency) / samplingTime : frequency;
  }
  /// \brief The user's G at outer(s), over the inner G at s.
  std::complex<double> gainAt(std::complex<double> s) const { return isDiscrete() ? 1.0 - s : 1; }

  ReducedModel outer(const ReducedModel& model) const {
    if (!isDiscrete()) return model;
    return {0.5 * (model.E - model.A), 0.5 * (model.E + model.A), model.B, model.C, model.D};
  }

 private:
  // A point at infinity becomes one that is only far away.
  static std::complex<double> quotient(std::complex<double> above, std::complex<double> below) {
    return above / (below != 0.0 ? below : std::numeric_limits<double>::epsilon());
  }
};

}  // namespace RBiCG::Details

#endif  // RBICG_TIME_AXIS_HPP
