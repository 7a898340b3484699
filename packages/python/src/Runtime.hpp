/// \file
/// \brief Starts Kokkos inside an interpreter, and makes the maps of this process.
#ifndef RBICG_RUNTIME_HPP
#define RBICG_RUNTIME_HPP

#include <RBiCG_Types.hpp>

namespace RBiCG::Python {

/// \brief On the thread that is to do all work.
/// \throws std::runtime_error if that is not the thread which Kokkos's own threads belong to.
void startKokkos();

/// \brief This process alone, so that the ranks of an MPI program solve independently.
Teuchos::RCP<const Comm> ownComm();
Teuchos::RCP<const Map> mapOfLength(std::size_t length);

}  // namespace RBiCG::Python

#endif  // RBICG_RUNTIME_HPP
