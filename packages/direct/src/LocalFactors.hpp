/// \file
/// \brief Direct factors that one rank computes and holds.

#ifndef RBICG_LOCAL_FACTORS_HPP
#define RBICG_LOCAL_FACTORS_HPP

#include <memory>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief For the matrices of one pattern, in one order.
/// \tparam T double or std::complex<double>, whatever Tpetra has.
template <class T>
class LocalFactors {
 public:
  virtual ~LocalFactors() = default;

  /// \return false if this library cannot factor the matrix, or memory ran out.
  virtual bool factor(const Rows<T>& matrix) = 0;

  /// \brief After factors have proved inaccurate: whether factor() would now choose new pivots.
  virtual bool forgetPivots() { return false; }

  /// \brief In place: the first columns with the matrix, and the others with its adjoint.
  virtual void solve(T* columns, int numPrimary, int numDual) = 0;

  /// \brief Stores the present factors in single precision, if that speeds up solve().
  virtual bool round() { return false; }
};

// These exist only in a build with their library. `positions` has each unknown's place in the order
// of elimination.

/// \brief For symmetric definite matrices.
std::unique_ptr<LocalFactors<double>> cholmodFactors(const std::vector<int>& positions);

/// \brief Keeps the pivots on the diagonal, so that the fill is what the analysis foresaw.
template <class T>
std::unique_ptr<LocalFactors<T>> superLuFactors(const std::vector<int>& positions,
                                                bool isSymmetric);

/// \brief With pivoting, and without dense blocks: for factors that hardly fill in.
template <class T>
std::unique_ptr<LocalFactors<T>> kluFactors(const std::vector<int>& positions);

}  // namespace RBiCG::Details

#endif  // RBICG_LOCAL_FACTORS_HPP
