/// \file
/// \brief H2 distances between small models, by quadrature along the imaginary axis.
#ifndef RBICG_RESPONSE_TABLE_HPP
#define RBICG_RESPONSE_TABLE_HPP

#include "models/FrequencyGrid.hpp"
#include "surrogate/SolvableModel.hpp"

namespace RBiCG::Details {

/// \brief G of one model, on a grid of frequencies that resolves each of its resonances.
///
/// Lyapunov equations would lose half of the digits in a difference, and a projection may have
/// unstable poles that hardly show on the axis.
class ResponseTable {
 public:
  /// \param model Must outlive this object.
  /// \param rate Amid the poles that matter.
  ResponseTable(const SolvableModel& model, const Modes& modes, const FrequencyRange& range,
                double rate);

  struct Difference {
    double relative = 0;          ///< ||G - G_r|| / ||G||
    DenseMatrix squares;          ///< Of each entry's norm.
    std::vector<double> density;  ///< Of the square, over the logarithm of the frequency.
  };
  /// \brief Also resolves the resonances that only the reduced model has.
  Difference differenceTo(const ReducedModel& reduced) const;

  const FrequencyRange& range() const { return range_; }
  const std::vector<double>& frequencies() const { return frequencies_; }
  /// \brief Of the quadrature.
  const std::vector<double>& weights() const { return weights_; }
  const std::vector<ComplexMatrix>& values() const { return values_; }
  /// \brief The integrals of |G|^2 over the range, for each entry.
  const DenseMatrix& squares() const { return squares_; }
  /// \brief Their sum.
  double square() const { return sumOf(squares_); }

 private:
  const SolvableModel& model_;
  FrequencyRange range_;
  double rate_;
  std::vector<double> frequencies_, weights_;
  std::vector<ComplexMatrix> values_;
  DenseMatrix squares_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_RESPONSE_TABLE_HPP
