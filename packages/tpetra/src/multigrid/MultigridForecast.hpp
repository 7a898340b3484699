/// \file
/// \brief Predicts from a sample of its rows how multigrid would do on a matrix.
#ifndef RBICG_MULTIGRID_FORECAST_HPP
#define RBICG_MULTIGRID_FORECAST_HPP

#include <optional>

#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_MultigridOptions.hpp"

namespace RBiCG::Details {

/// \brief A preconditioner that has not been tried.
struct Prospect {
  PreconditionerCosts costs;
  double iterations = 0;  ///< Of a solve.
};

/// \brief Nothing if multigrid is unlikely to work. Collective.
/// \throws InputError on all ranks, for a matrix that is not square or not finite.
template <class SC>
std::optional<Prospect> forecastMultigrid(const CrsMatrix<SC>& matrix,
                                          const MultigridOptions& options);

/// \brief The best that forecastMultigrid() could find for this many entries in a row.
Prospect bestOfMultigrid(double rowLength, double scalarBytes);

}  // namespace RBiCG::Details

#endif  // RBICG_MULTIGRID_FORECAST_HPP
