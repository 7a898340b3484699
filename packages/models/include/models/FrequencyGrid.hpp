/// \file
/// \brief Points and weights for integrals of a transfer function along the imaginary axis.
#ifndef RBICG_FREQUENCY_GRID_HPP
#define RBICG_FREQUENCY_GRID_HPP

#include "models/Modes.hpp"

namespace RBiCG::Details {

/// \brief The frequencies that count.
struct FrequencyRange {
  double fastest = 1;        ///< Poles far beyond this rate come from a singular E.
  double low = 0, high = 0;  ///< Of a band; both 0 for all frequencies.

  bool isBand() const { return high > 0; }
};

/// \brief Ascending, and fine enough for each of these modes.
std::vector<double> gridFor(const Modes& modes, const FrequencyRange& range);

/// \brief `grid`, and those of the `others` that lie where it is clearly the coarser.
std::vector<double> refinedBy(const std::vector<double>& others, const std::vector<double>& grid);

/// \brief The trapezoidal rule, over the logarithm of the frequency.
std::vector<double> weightsOf(const std::vector<double>& grid);

}  // namespace RBiCG::Details

#endif  // RBICG_FREQUENCY_GRID_HPP
