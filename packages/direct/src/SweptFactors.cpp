#include "SweptFactors.hpp"

#include <algorithm>
#include <cmath>

#include "RefinementProbe.hpp"
#include "SuperLu.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {

template <class T>
std::unique_ptr<SweptFactors<T>> SweptFactors<T>::of(const Rows<T>& matrix,
                                                     const std::vector<int>& positions,
                                                     bool isSymmetric, bool maySingle) {
  std::optional<PermutedFactors<T>> exported;
  if constexpr (kHasSuperLu) exported = factorBySuperLu(matrix, positions);
  if (!exported) return nullptr;
  auto result = std::make_unique<SweptFactors>();
  ScaledFactors<T>& factors = result->factors_;
  factors.rowOrder = std::move(exported->rowOrder);
  factors.columnOrder = std::move(exported->columnOrder);
  PlainFactors<T>& plain = exported->plain;
  // Smaller ones stay in the cache.
  constexpr std::size_t kEntriesWorthRounding = 1000000;
  if (scaleFactors(plain, factors) < kLargestInSingle && maySingle &&
      plain.lower.values.size() > kEntriesWorthRounding) {
    storeFactors(plain, true, isSymmetric, factors);
    if (isRefinementFast(matrix, [&](T* x) { result->solve(x, 1, 0); })) return result;
  }
  storeFactors(plain, false, isSymmetric, factors);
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
  // With a symmetric matrix, the conjugate of a dual system is a primary one.
  const auto conjugateDual = [&] {
    T* dual = columns + numPrimary * size;
    if (factors_.lower.isShared)
      std::transform(dual, dual + numDual * size, dual, [](T value) { return conjugated(value); });
  };
  conjugateDual();
  const int count = std::max(numPrimary, numDual);
  for (int first = 0; first < count; first += LaneShape::kWidest / 2) {
    Lanes<T> lanes{{laneShapeFrom(first, {numPrimary, numDual})}};
    for (int lane = 0; lane < lanes.width; ++lane) {
      const int j = first + lane / 2;
      const bool isDual = lanes.sideOf(lane) == 1;
      if (j < (isDual ? numDual : numPrimary))
        lanes.out[lane] = columns + (j + (isDual ? numPrimary : 0)) * size;
    }
    solveLanes(lanes);
  }
  conjugateDual();
}

template <class T>
void SweptFactors<T>::solveLanes(Lanes<T> lanes) {
  const std::size_t size = factors_.size();
  // The sweeps' own vectors, those between them, and one of zeros for the spare lanes.
  const std::size_t width = lanes.width;
  if (workspace_.size() < (2 * width + 1) * size) resizeLarge(workspace_, (2 * width + 1) * size);
  lanes.forward = lanes.backward = workspace_.data() + size;
  std::replace(lanes.out.begin(), lanes.out.end(), static_cast<T*>(nullptr), workspace_.data());
  Lanes<T> first = lanes;
  for (std::size_t lane = 0; lane < width; ++lane) {
    first.in[lane] = lanes.out[lane];
    lanes.in[lane] = first.out[lane] = workspace_.data() + (1 + width + lane) * size;
  }
  const PairedMatrix<T> noMatrix;
  sweepRows(Sweep::GatherForward, factors_, noMatrix, first, 0, factors_.size());
  sweepRows(Sweep::BackwardScatter, factors_, noMatrix, lanes, 0, factors_.size());
}

template class SweptFactors<double>;
template class SweptFactors<std::complex<double>>;

}  // namespace RBiCG::Details
