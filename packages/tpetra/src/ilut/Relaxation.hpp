/// \file
/// \brief Relaxed pivots, which make the factors nearly exact on a constant vector.

#ifndef RBICG_RELAXATION_HPP
#define RBICG_RELAXATION_HPP

#include <algorithm>
#include <complex>

#include "ilut/Triangle.hpp"

namespace RBiCG::Details {

/// \brief Whether the block is close to an M-matrix, up to the scale of its rows.
///
/// Only then is the constant vector the smooth error that dropping harms, and only then do relaxed
/// pivots stay away from zero.
template <class SC>
bool isLikeDiffusion(const SparseRows& block, const SC* values) {
  double wrongSigns = 0;
  double deficits = 0;
  for (int i = 0; i < block.numRows(); ++i) {
    SC diagonal = 0;
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      if (block.columns[e] == i) diagonal = values[block.sources[e]];
    }
    if (diagonal == SC(0)) return false;
    const SC inverse = SC(1) / diagonal;
    double coupling = 0;
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      if (block.columns[e] == i) continue;
      const SC entry = values[block.sources[e]] * inverse;
      coupling -= std::real(entry);
      wrongSigns += std::max(std::real(entry), 0.0) + std::abs(std::imag(entry));
    }
    deficits += std::max(coupling - 1, 0.0);
  }
  return wrongSigns < 0.1 * block.numRows() && deficits < 1e-5 * block.numRows();
}

/// \brief Changes the pivots so that the row sums of L U - A shrink by the share `relax`.
///
/// That is the aim of Gustafsson's modified ILU, which Ifpack2's ILUT lacks. Written as
/// (D + Ls) D^-1 (D + Us), the factors keep Ls and Us, so one pass finds the new D.
template <class SC>
void relaxPivots(const SparseRows& block, const SC* values, double relax, Triangle<SC>& lower,
                 Triangle<SC>& upper) {
  const int size = block.numRows();
  std::vector<SC> upperSum(size), rowSum(size), growth(size);
  for (int i = 0; i < size; ++i) {
    for (int e = upper.pattern.starts[i]; e < upper.pattern.starts[i + 1]; ++e) {
      upperSum[i] += upper.values[e];
    }
    rowSum[i] = upper.diagonal[i] + upperSum[i];
    SC defect = rowSum[i];
    SC drift = 0;  // What the new pivots above have added to this row's sum.
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) defect -= values[block.sources[e]];
    for (int e = lower.pattern.starts[i]; e < lower.pattern.starts[i + 1]; ++e) {
      const int k = lower.pattern.columns[e];
      defect += lower.values[e] * rowSum[k];
      drift += lower.values[e] * (growth[k] - SC(1)) * upperSum[k];
      lower.values[e] *= growth[k];
    }
    const double kept =
        1 - std::clamp(std::real((relax * defect + drift) / upper.diagonal[i]), -0.5, 0.5);
    upper.diagonal[i] *= kept;
    growth[i] = 1 / kept;
  }
}

}  // namespace RBiCG::Details

#endif  // RBICG_RELAXATION_HPP
