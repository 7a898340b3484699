/// \file
/// \brief Relaxed pivots, which make the factors nearly exact on a constant vector.

#ifndef RBICG_RELAXATION_HPP
#define RBICG_RELAXATION_HPP

#include <algorithm>
#include <complex>

#include "Stage.hpp"
#include "sparse/sweeps/PlainFactors.hpp"

namespace RBiCG::Details {

/// \brief Changes the pivots so that the row sums of L U - A shrink by the share `relax`.
///
/// That is the aim of Gustafsson's modified ILU, which Ifpack2's ILUT lacks. Written as
/// (D + Ls) D^-1 (D + Us), the factors keep Ls and Us, so one pass finds the new D. A row of the
/// border has no pivot yet, so its change goes to the diagonal of the Schur complement.
template <class SC>
void relaxPivots(const Stage<SC>& stage, double relax, PlainFactors<SC>& factors) {
  const Rows<SC>& matrix = stage.matrix;
  auto& [lower, upper, pivots] = factors;
  const int size = stage.firstBorderColumn();
  // Two sides relax a border row, which leaves it too soft. Holding back five times as much there,
  // and at most a tenth, saves about a seventh of the iterations on 4 to 16 ranks.
  constexpr double kBorderHoldback = 5, kLeastBorderShare = 0.9;
  // Of a pivot, which so keeps its sign and stays clear of zero.
  constexpr double kMostChange = 0.5;
  const double borderShare = std::max(kLeastBorderShare, 1 - kBorderHoldback * (1 - relax));
  std::vector<SC> upperSum(size), rowSum(size), growth(size);
  for (int i = 0; i < size; ++i) {
    for (int e = upper.starts[i]; e < upper.starts[i + 1]; ++e) upperSum[i] += upper.values[e];
    rowSum[i] = pivots[i] + upperSum[i];
    SC defect = rowSum[i];
    SC drift = 0;  // What the new pivots above have added to this row's sum.
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) defect -= matrix.values[e];
    for (int e = lower.starts[i]; e < lower.starts[i + 1]; ++e) {
      const int k = lower.columns[e];
      defect += lower.values[e] * rowSum[k];
      drift += lower.values[e] * (growth[k] - SC(1)) * upperSum[k];
      lower.values[e] *= growth[k];
    }
    const SC change = relax * defect + drift;
    if (i < stage.numFree()) {
      const double kept = 1 - std::clamp(std::real(change / pivots[i]), -kMostChange, kMostChange);
      pivots[i] *= kept;
      growth[i] = 1 / kept;
      continue;
    }
    for (int e = upper.starts[i]; e < upper.starts[i + 1]; ++e) {
      if (upper.columns[e] == i - stage.numFree() + size) upper.values[e] -= borderShare * change;
    }
  }
}

}  // namespace RBiCG::Details

#endif  // RBICG_RELAXATION_HPP
