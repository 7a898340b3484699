/// \file
/// \brief Predicts what ILUT would cost, and creates it.
#ifndef RBICG_ILUT_CANDIDATE_HPP
#define RBICG_ILUT_CANDIDATE_HPP

#include "RBiCG_IlutOptions.hpp"
#include "preconditioner/Candidate.hpp"

namespace RBiCG::Details {

/// \param memoryLimit As for MemoryBudget. With one, it has no more fill than is sure to fit.
template <class SC>
std::unique_ptr<Candidate<SC>> ilutCandidate(const CrsMatrix<SC>& matrix,
                                             const IlutOptions& options,
                                             std::optional<double> memoryLimit);

}  // namespace RBiCG::Details

#endif  // RBICG_ILUT_CANDIDATE_HPP
