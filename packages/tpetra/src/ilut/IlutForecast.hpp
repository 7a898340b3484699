/// \file
/// \brief Predicts what ILUT would cost, before it is computed.
#ifndef RBICG_ILUT_FORECAST_HPP
#define RBICG_ILUT_FORECAST_HPP

#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_IlutOptions.hpp"

namespace RBiCG::Details {

enum class IlutOutlook {
  Sound,      ///< The matrix is nearly diagonally dominant.
  Uncertain,  ///< It is not, but the factors of a patch are stable.
  Doubtful    ///< Those are not.
};

struct IlutForecast {
  PreconditionerCosts costs;
  IlutOutlook outlook;
};

/// \brief Collective.
///
/// Incomplete factors of a diagonally dominant matrix are stable, and have the usual fill. For any
/// other there is no telling, so each rank factors a small patch of it.
template <class SC>
IlutForecast forecastIlut(const CrsMatrix<SC>& matrix, const IlutOptions& options);

}  // namespace RBiCG::Details

#endif  // RBICG_ILUT_FORECAST_HPP
