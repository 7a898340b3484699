/// \file
/// \brief Nested-dissection orders from METIS.
#ifndef RBICG_DISSECTION_HPP
#define RBICG_DISSECTION_HPP

#include <memory>
#include <vector>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief The position of each unknown in the order of elimination.
using SharedOrder = std::shared_ptr<const std::vector<int>>;

/// \brief Null without METIS, or if it fails.
///
/// While anyone holds the result, a call for the same pattern returns it at once. IRKA's solvers,
/// one for each shift, thereby share one order.
SharedOrder dissect(const Pattern& pattern);

}  // namespace RBiCG::Details

#endif  // RBICG_DISSECTION_HPP
