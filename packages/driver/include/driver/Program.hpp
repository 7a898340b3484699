/// \file
/// \brief What a program needs around its work: MPI, Kokkos, and errors as exit statuses.

#ifndef RBICG_PROGRAM_HPP
#define RBICG_PROGRAM_HPP

#include <functional>
#include <string>

#include "driver/Commands.hpp"

namespace RBiCG::Driver {

/// \brief Runs `work`. An exception becomes one line on standard error, and ends all ranks.
int runProgram(const std::string& name, const std::function<int(const CommPointer&)>& work);

/// \brief Starts Kokkos, and must come before all work on vectors. Collective.
/// \param count As --threads, or 0 for its default.
void startThreads(int count, const Teuchos::Comm<int>& comm);

}  // namespace RBiCG::Driver

#endif  // RBICG_PROGRAM_HPP
