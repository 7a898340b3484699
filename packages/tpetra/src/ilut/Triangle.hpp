/// \file
/// \brief One factor, between Ifpack2 and the sweeps.

#ifndef RBICG_TRIANGLE_HPP
#define RBICG_TRIANGLE_HPP

#include <vector>

#include "ilut/SparseRows.hpp"

namespace RBiCG::Details {

template <class SC>
struct Triangle {
  SparseRows pattern;  ///< Without the diagonal, and sorted.
  std::vector<SC> values;
  std::vector<SC> diagonal;
};

}  // namespace RBiCG::Details

#endif  // RBICG_TRIANGLE_HPP
