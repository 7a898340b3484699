/// \file
/// \brief H2 distances between small models, by quadrature along the imaginary axis.
#ifndef RBICG_RESPONSE_TABLE_HPP
#define RBICG_RESPONSE_TABLE_HPP

#include "surrogate/HessenbergModel.hpp"

namespace RBiCG::Details {

/// \brief G of one model, on a grid of frequencies that resolves each of its resonances.
///
/// Lyapunov equations would lose half of the digits in a difference, and a projection may have
/// unstable poles that hardly show on the axis.
class ResponseTable {
 public:
  /// \param fastest Poles far beyond this rate come from a singular E, and are left out.
  ResponseTable(const HessenbergModel& model, const Modes& modes, double fastest);

  struct Difference {
    double relative = 0;          ///< ||G - G_r|| / ||G||
    std::vector<double> density;  ///< Of its square, for each frequency's decade.
  };
  Difference differenceTo(const ReducedModel& reduced) const;

  const std::vector<double>& frequencies() const { return frequencies_; }

 private:
  double integralOf(const std::vector<double>& density) const;

  std::vector<double> frequencies_;
  std::vector<ComplexMatrix> values_;
  double square_ = 0;  // ||G||^2
};

}  // namespace RBiCG::Details

#endif  // RBICG_RESPONSE_TABLE_HPP
