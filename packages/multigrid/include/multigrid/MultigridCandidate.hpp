/// \file
/// \brief Predicts from a sample of its rows how multigrid would do on a matrix, and creates it.
#ifndef RBICG_MULTIGRID_CANDIDATE_HPP
#define RBICG_MULTIGRID_CANDIDATE_HPP

#include "RBiCG_MultigridOptions.hpp"
#include "preconditioner/Candidate.hpp"

namespace RBiCG::Details {

template <class SC>
std::unique_ptr<Candidate<SC>> multigridCandidate(const CrsMatrix<SC>& matrix,
                                                  const MultigridOptions& options);

}  // namespace RBiCG::Details

#endif  // RBICG_MULTIGRID_CANDIDATE_HPP
