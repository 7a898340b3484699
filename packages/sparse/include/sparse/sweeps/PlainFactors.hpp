/// \file
/// \brief An incomplete factorization, between Ifpack2 and the sweeps.
#ifndef RBICG_PLAIN_FACTORS_HPP
#define RBICG_PLAIN_FACTORS_HPP

#include <vector>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief (I + lower) (pivots + upper), with sorted rows.
template <class SC>
struct PlainFactors {
  Rows<SC> lower, upper;
  std::vector<SC> pivots;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PLAIN_FACTORS_HPP
