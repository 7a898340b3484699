#include "direct/SweptFactors.hpp"

#include <algorithm>
#include <cmath>

#include "direct/SuperLu.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {

template <class T>
std::unique_ptr<SweptFactors<T>> SweptFactors<T>::of(const Rows<T>& matrix,
                                                     const std::vector<int>& positions) {
  std::optional<PermutedFactors<T>> exported;
  if constexpr (kHasSuperLu) exported = factorBySuperLu(matrix, positions);
  if (!exported) return nullptr;
  auto result = std::make_unique<SweptFactors>();
  ScaledFactors<T>& factors = result->factors_;
  factors.rowOrder = std::move(exported->rowOrder);
  factors.columnOrder = std::move(exported->columnOrder);
  scaleAndPair(std::move(exported->plain), IlutOptions::Precision::Double, factors);
  resizeLarge(result->workspace_, 4 * positions.size());
  return result->isAccurateFor(matrix) ? std::move(result) : nullptr;
}

template <class T>
bool SweptFactors<T>::isAccurateFor(const Rows<T>& matrix) {
  // Pivoting would give about 1e-15. One more step of refinement makes up for this much.
  constexpr double kLargestResidual = 1e-10;
  const int size = matrix.numRows();
  std::vector<T> x = randomEntries<T>(size);
  std::vector<T> b(size);
  for (int i = 0; i < size; ++i) b[i] = rowTimes(matrix, i, x);
  x = b;
  solve(x.data(), 1, 0);
  double residual = 0;
  double whole = 0;
  for (int i = 0; i < size; ++i) {
    residual += std::norm(b[i] - rowTimes(matrix, i, x));
    whole += std::norm(b[i]);
  }
  return residual <= kLargestResidual * kLargestResidual * whole;
}

template <class T>
void SweptFactors<T>::solve(T* columns, int numPrimary, int numDual) {
  const std::size_t size = factors_.size();
  for (int j = 0; j < std::max(numPrimary, numDual); ++j) {
    Lanes<T> lanes;
    lanes.firstSide = j < numPrimary ? 0 : 1;
    if (j < numPrimary) lanes.out[lanes.width++] = columns + j * size;
    if (j < numDual) lanes.out[lanes.width++] = columns + (numPrimary + j) * size;
    solveLanes(lanes);
  }
}

template <class T>
void SweptFactors<T>::solveLanes(Lanes<T> lanes) {
  const std::size_t size = factors_.size();
  lanes.forward = lanes.backward = workspace_.data();
  Lanes<T> first = lanes;
  for (int lane = 0; lane < lanes.width; ++lane) {
    first.in[lane] = lanes.out[lane];
    lanes.in[lane] = first.out[lane] = workspace_.data() + (2 + lane) * size;
  }
  const PairedMatrix<T> noMatrix;
  sweepRows(Sweep::GatherForward, factors_, noMatrix, first, 0, factors_.size());
  sweepRows(Sweep::BackwardScatter, factors_, noMatrix, lanes, 0, factors_.size());
}

template class SweptFactors<double>;
template class SweptFactors<std::complex<double>>;

}  // namespace RBiCG::Details
