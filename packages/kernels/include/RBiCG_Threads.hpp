/// \file
/// \brief How many threads the solvers use.
#ifndef RBICG_THREADS_HPP
#define RBICG_THREADS_HPP

#include "Teuchos_Comm.hpp"

namespace RBiCG {

/// \brief Sets the threads of this process's solvers, at any time.
///
/// Where Kokkos has host threads, the solvers use those, and this can only lower their number.
/// Elsewhere they use OpenMP, and start no thread without this call or OMP_NUM_THREADS.
/// \throws std::invalid_argument unless `count` is from 1 to 1024.
void setNumThreads(int count);

/// \brief The threads that a large solve would now use.
int numThreads();

/// \brief This rank's share of the cores that it may use, for setNumThreads(). Collective.
///
/// Ranks that may run on the same cores divide them, and a container's quota counts too.
int shareOfCores(const Teuchos::Comm<int>& comm);

}  // namespace RBiCG

#endif  // RBICG_THREADS_HPP
