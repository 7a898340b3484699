/// \file
/// \brief The loops of a multigrid cycle, each for both systems in one pass.
#ifndef RBICG_LEVEL_KERNELS_HPP
#define RBICG_LEVEL_KERNELS_HPP

#include <vector>

#include "sparse/sweeps/LaneVectors.hpp"
#include "sparse/sweeps/PairedMatrix.hpp"

namespace RBiCG::Details {

/// \brief The rows [first, last) of interleaved vectors, for a matrix that has only those.
struct LaneRows {
  LaneShape shape;
  int first = 0;
  int last = 0;
};

/// \brief out = base - matrix x. A null base is zero, and `out` may be the base.
template <class T, class Value>
void subtractProduct(const PairedMatrix<Value>& matrix, const LaneRows& rows, const T* x,
                     const T* base, T* out);

/// \brief A square block on the diagonal as L + D + U. Its columns are those of the whole.
template <class T>
struct Triangles {
  PairedMatrix<T> lower, upper;  ///< Stored in the same way.
  std::vector<T> inverseDiagonal;
};

enum class SeidelSweep {
  ForwardFromZero,  ///< x = (D + L)^-1 b
  Forward,          ///< x = (D + L)^-1 (b - U x)
  Backward          ///< x = (D + U)^-1 (b - L x)
};

template <class T>
void relaxRows(SeidelSweep kind, const Triangles<T>& matrix, const LaneRows& rows, const T* b,
               T* x);

}  // namespace RBiCG::Details

#endif  // RBICG_LEVEL_KERNELS_HPP
