/// \file
/// \brief Thyra's solve criteria in terms of the solvers' options.
#ifndef RBICG_SOLVE_CRITERIA_HPP
#define RBICG_SOLVE_CRITERIA_HPP

#include <optional>
#include <sstream>
#include <stdexcept>

#include "Thyra_SolveSupportTypes.hpp"
#include "parameters/BelosRecyclingOptions.hpp"

namespace RBiCG::Details {

/// \brief Nothing if the measure is not a residual norm over one of the solvers' scales.
inline std::optional<Belos::Details::ResidualScaling> scalingFor(
    const Thyra::SolveMeasureType& measure) {
  using Belos::Details::ResidualScaling;
  if (measure.numerator != Thyra::SOLVE_MEASURE_NORM_RESIDUAL) return std::nullopt;
  switch (measure.denominator) {
    case Thyra::SOLVE_MEASURE_NORM_RHS:
      return ResidualScaling::Rhs;
    case Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL:
      return ResidualScaling::InitialResidual;
    case Thyra::SOLVE_MEASURE_ONE:
      return ResidualScaling::None;
    default:
      return std::nullopt;
  }
}

inline bool isSupported(const Thyra::SolveCriteria<double>& criteria) {
  return (criteria.solveMeasureType.useDefault() || scalingFor(criteria.solveMeasureType)) &&
         criteria.numeratorReductionFunc.is_null() && criteria.denominatorReductionFunc.is_null();
}

/// \brief `options`, overridden by whatever the criteria specify.
inline Belos::Details::RecyclingOptions withCriteria(Belos::Details::RecyclingOptions options,
                                                     const Thyra::SolveCriteria<double>& criteria) {
  if (!isSupported(criteria)) {
    std::ostringstream message;
    message << "RBiCG: unsupported solve criteria " << criteria
            << ". The measure must be the residual's 2-norm, alone or over that of the right-hand "
               "side or of the initial residual.";
    throw std::invalid_argument(message.str());
  }
  if (const auto scaling = scalingFor(criteria.solveMeasureType)) {
    options.implicitScaling = options.explicitScaling = *scaling;
    options.explicitTest = true;  // Thyra's residual is the true one.
  }
  Teuchos::ParameterList overrides;
  if (criteria.requestedTol != Thyra::SolveCriteria<double>::unspecifiedTolerance()) {
    overrides.set("Convergence Tolerance", criteria.requestedTol);
  }
  // Callers put entries for other solvers here too, so only this one is read.
  const char* const limit = "Maximum Iterations";
  if (!criteria.extraParameters.is_null() && criteria.extraParameters->isParameter(limit)) {
    overrides.setEntry(limit, criteria.extraParameters->getEntry(limit));
  }
  return Belos::Details::readOptions(options, overrides, "RBiCG solve criteria");
}

}  // namespace RBiCG::Details

#endif  // RBICG_SOLVE_CRITERIA_HPP
