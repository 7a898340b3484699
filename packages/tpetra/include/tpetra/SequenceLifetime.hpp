/// \file
/// \brief Ends a named sequence with its communicator, with MPI, or with Kokkos.
#ifndef RBICG_SEQUENCE_LIFETIME_HPP
#define RBICG_SEQUENCE_LIFETIME_HPP

#include <string>

#include "Teuchos_Comm.hpp"
#ifdef HAVE_TEUCHOS_MPI
#include "Teuchos_DefaultMpiComm.hpp"
#endif

namespace RBiCG::Details {

/// \brief They then end before all that has so far been hooked to Kokkos's end.
void forgetSequencesAtEndOfKokkos();

/// \brief As Services::joinSequence, for vectors that have no MPI communicator.
std::string joinSerialSequence();

#ifdef HAVE_TEUCHOS_MPI
/// \brief The same for vectors on this communicator. It does not communicate.
std::string joinSequenceOn(const std::string& name, MPI_Comm comm);
#endif

template <class Ordinal>
std::string joinSequenceOn([[maybe_unused]] const std::string& name,
                           [[maybe_unused]] const Teuchos::Comm<Ordinal>* comm) {
#ifdef HAVE_TEUCHOS_MPI
  if (const auto* mpi = dynamic_cast<const Teuchos::MpiComm<Ordinal>*>(comm))
    return joinSequenceOn(name, MPI_Comm(*mpi->getRawMpiComm()));
#endif
  return joinSerialSequence();
}

}  // namespace RBiCG::Details

#endif  // RBICG_SEQUENCE_LIFETIME_HPP
