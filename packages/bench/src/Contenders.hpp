/// \file
/// \brief What an expert would try on a workload.
#ifndef RBICG_CONTENDERS_HPP
#define RBICG_CONTENDERS_HPP

#include "Measurement.hpp"

namespace RBiCG::Bench {

/// \brief If not, one factorization takes longer than multigrid's whole sequence, and is not tried.
bool areDirectFactorsInReach(const Workload& workload);

/// \brief The likeliest winner comes first, so that the others can be given up early.
///
/// A label reads library:method:preconditioner, and then lag, warm and pod as in Peer.
std::vector<Setting> peersFor(const Workload& workload);

}  // namespace RBiCG::Bench

#endif  // RBICG_CONTENDERS_HPP
