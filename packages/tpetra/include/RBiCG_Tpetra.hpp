/// \file
/// \brief The recycling solvers for Tpetra, as Belos's factory gives them.
#ifndef RBICG_TPETRA_HPP
#define RBICG_TPETRA_HPP

#include "RBiCG_Solvers.hpp"
#include "RBiCG_Threads.hpp"

#endif  // RBICG_TPETRA_HPP
