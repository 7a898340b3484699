/// \file
/// \brief Starts and ends MPI and Kokkos inside an interpreter.
#ifndef RBICG_RUNTIME_HPP
#define RBICG_RUNTIME_HPP

#include <RBiCG_Types.hpp>

namespace RBiCG::Python {

/// \brief Unless someone else has. MPI then ends when the interpreter does.
/// \throws std::runtime_error if it has already ended.
void startMpi();
bool hasMpiEnded();

/// \brief On the thread that is to do all work.
/// \throws std::runtime_error if that is not the thread which Kokkos's own threads belong to.
void startKokkos();

/// \brief This process alone, so that the ranks of an MPI program solve independently.
Teuchos::RCP<const Comm> ownComm();
Teuchos::RCP<const Map> mapOfLength(std::size_t length);

}  // namespace RBiCG::Python

#endif  // RBICG_RUNTIME_HPP
