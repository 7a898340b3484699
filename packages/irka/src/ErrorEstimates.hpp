/// \file
/// \brief How far the reduced model can be trusted.

#ifndef RBICG_ERROR_ESTIMATES_HPP
#define RBICG_ERROR_ESTIMATES_HPP

#include "SolverPool.hpp"

namespace RBiCG::Details {

/// \brief Section 5.2 of the paper: fills in the backward error and the Petrov-Galerkin defect.
void estimateBackwardError(Pencil& pencil, InterpolationPoints& points,
                           const Projection& projection, IrkaResult& result);

/// \brief Fills in the errors in G and G', against solves that go on to `tolerance`.
void estimateInterpolationErrors(Pencil& pencil, InterpolationPoints& points, SolverPool& pool,
                                 double tolerance, IrkaResult& result);

/// \brief Fills in the frequency response, with a complex solver and the user's ports.
/// \param rates The pencil's shifts or poles, by ascending magnitude. They suggest the range.
void compareResponses(Pencil& pencil, const DenseMatrix& D, const IrkaOptions& options,
                      const Shifts& rates, PartsSolver& solver, IrkaResult& result);

}  // namespace RBiCG::Details

#endif  // RBICG_ERROR_ESTIMATES_HPP
