/// \file
/// \brief The recycling solvers for Epetra, with all that they have for Tpetra.
#ifndef RBICG_EPETRA_HPP
#define RBICG_EPETRA_HPP

#include "BelosEpetraAdapter.hpp"
#include "RBiCG_Tpetra.hpp"

namespace RBiCG {

/// \brief Adds the solvers to Belos's factory for Epetra, with the fused kernels and every
/// "Preconditioner Type". A program that links the CMake target RBiCG::epetra has this called
/// before main().
void registerEpetraSolvers();

}  // namespace RBiCG

#endif  // RBICG_EPETRA_HPP
