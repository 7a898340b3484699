/// \file
/// \brief The recycling solvers and their preconditioners as Stratimikos strategies.
#ifndef RBICG_STRATIMIKOS_HPP
#define RBICG_STRATIMIKOS_HPP

#include "RBiCG_ThyraEntries.hpp"
#include "Stratimikos_DefaultLinearSolverBuilder.hpp"

namespace RBiCG {

/// \brief Adds the solver types "RBiCG" and "RBiCGStab" and the preconditioner types "Auto",
/// "Split ILUT", "Multigrid", "Direct Factors" and "Ifpack2" to the builder.
///
/// Names that the builder already has, and its default types, stay as they are. Call it before the
/// builder gets its parameter list. The sublist of a solver type takes that solver's parameters,
/// that of "Split ILUT" those of IlutOptions, that of "Multigrid" those of MultigridOptions, and
/// that of "Direct Factors" those of DirectOptions. That of "Auto" takes all of them.
///
/// Each Thyra::LinearOpWithSolveBase is one sequence of forward and transposed solves, also when it
/// is initialized with another operator. Solvers with one "Sequence Name" are one sequence
/// together. Its solve() throws Thyra::CatastrophicSolveFailure if an adjoint that it needs is
/// missing or wrong, and std::invalid_argument for criteria that it does not support.
void enableInStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder);

}  // namespace RBiCG

#endif  // RBICG_STRATIMIKOS_HPP
