/// \file
/// \brief Has SuperLU factor a matrix, and copies out the factors.
#ifndef RBICG_SUPER_LU_HPP
#define RBICG_SUPER_LU_HPP

#include <optional>
#include <vector>

#include "sparse/sweeps/PlainFactors.hpp"

namespace RBiCG::Details {

#ifdef RBICG_HAVE_SUPERLU
inline constexpr bool kHasSuperLu = true;
#else
inline constexpr bool kHasSuperLu = false;
#endif

template <class T>
struct PermutedFactors {
  std::vector<int> rowOrder, columnOrder;  ///< The matrix's index at each position.
  PlainFactors<T> plain;
};

/// \brief Pivots only where the diagonal is exactly zero. Exists only in a build with SuperLU.
/// \param positions Of each unknown in the order of elimination.
/// \return Nothing if the matrix is singular, or memory ran out.
template <class T>
std::optional<PermutedFactors<T>> factorBySuperLu(const Rows<T>& matrix,
                                                  std::vector<int> positions);

}  // namespace RBiCG::Details

#endif  // RBICG_SUPER_LU_HPP
