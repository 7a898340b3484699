/// \file
/// \brief The inverse of the matrix's diagonal as a preconditioner.
#ifndef RBICG_JACOBI_CANDIDATE_HPP
#define RBICG_JACOBI_CANDIDATE_HPP

#include "preconditioner/Candidate.hpp"

namespace RBiCG::Details {

template <class SC>
std::unique_ptr<Candidate<SC>> jacobiCandidate();

}  // namespace RBiCG::Details

#endif  // RBICG_JACOBI_CANDIDATE_HPP
