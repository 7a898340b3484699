/// \file
/// \brief Predicts what direct factors would cost, creates them, and chooses their precision.
#ifndef RBICG_DIRECT_CANDIDATE_HPP
#define RBICG_DIRECT_CANDIDATE_HPP

#include "RBiCG_DirectFactors.hpp"
#include "preconditioner/Candidate.hpp"

namespace RBiCG::Details {

template <class SC>
std::unique_ptr<Candidate<SC>> directCandidate(const DirectOptions& options, bool mayBeSingle);

}  // namespace RBiCG::Details

#endif  // RBICG_DIRECT_CANDIDATE_HPP
