/// \file
/// \brief Judges reduced models with dense algebra alone.

#ifndef RBICG_DENSE_CHECKS_HPP
#define RBICG_DENSE_CHECKS_HPP

#include <RBiCG_Irka.hpp>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {

/// All rows, on every rank.
DenseMatrix gathered(const MultiVector<double>& vectors);
ReducedModel densified(const LinearModel& model);
/// The other way.
LinearModel distributed(const ReducedModel& model);

/// The largest relative violation of the tangential Hermite conditions at the mirrored poles.
double optimalityDefect(const ReducedModel& full, const ReducedModel& reduced);

/// ||G - G_r|| / ||G|| in the H2 norm over these frequencies, by quadrature.
double relativeH2Error(const ReducedModel& full, const ReducedModel& reduced, double low = 0,
                       double high = 1e7);

}  // namespace RBiCG::Testing

#endif  // RBICG_DENSE_CHECKS_HPP
