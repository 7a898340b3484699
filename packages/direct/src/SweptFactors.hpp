/// \file
/// \brief SuperLU's factors, copied into the form that the paired sweeps read.
#ifndef RBICG_SWEPT_FACTORS_HPP
#define RBICG_SWEPT_FACTORS_HPP

#include <memory>
#include <vector>

#include "sparse/sweeps/Sweeps.hpp"

namespace RBiCG::Details {

/// \brief On one rank. On a 2D mesh, whose fronts are tiny, a solve of both systems takes a
/// quarter of the time that MUMPS needs, and half of that of sweeps in SuperLU's own storage.
template <class T>
class SweptFactors {
 public:
  /// \brief Keeps the pivots on the diagonal, so that the fill is what the analysis foresaw.
  /// \param positions Of each unknown in the order of elimination.
  /// \param isSymmetric Both systems then go through the same values.
  /// \param maySingle Lets large factors be rounded, if refinement still converges fast.
  /// \return Null without SuperLU, and if the factors are inaccurate for want of pivoting.
  static std::unique_ptr<SweptFactors> of(const Rows<T>& matrix, const std::vector<int>& positions,
                                          bool isSymmetric, bool maySingle);

  bool isSingle() const { return factors_.isSingle; }

  /// \brief In place: the first columns with the matrix, and the others with its adjoint.
  void solve(T* columns, int numPrimary, int numDual);

 private:
  void solveLanes(Lanes<T> lanes);
  bool isAccurateFor(const Rows<T>& matrix);

  ScaledFactors<T> factors_;
  std::vector<T> workspace_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SWEPT_FACTORS_HPP
