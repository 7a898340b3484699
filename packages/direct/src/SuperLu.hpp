/// \file
/// \brief The pivots that SuperLU meets.

#ifndef RBICG_SUPER_LU_HPP
#define RBICG_SUPER_LU_HPP

#include <vector>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief In the matrix's own order. Exists only in a build with SuperLU.
/// \return Nothing if one of them is zero.
template <class T>
std::vector<T> pivotsBySuperLu(const Rows<T>& matrix);

}  // namespace RBiCG::Details

#endif  // RBICG_SUPER_LU_HPP
