/// \file
/// \brief Relaxed pivots, which make the factors nearly exact on a constant vector.

#ifndef RBICG_RELAXATION_HPP
#define RBICG_RELAXATION_HPP

#include <algorithm>
#include <array>
#include <complex>

#include "Teuchos_CommHelpers.hpp"
#include "ilut/Stage.hpp"
#include "sweeps/PlainFactors.hpp"

namespace RBiCG::Details {

/// \brief Whether the matrix is close to an M-matrix, up to the scale of its rows. Collective.
///
/// Only then is the constant vector the smooth error that dropping harms, and only then do relaxed
/// pivots stay away from zero.
template <class SC>
bool isLikeDiffusion(const Comm& comm, const Remainder<SC>& matrix) {
  const Rows<SC>& block = matrix.block;
  double wrongSigns = 0;
  double deficits = 0;
  auto coupling = matrix.couplings.begin();
  for (int i = 0; i < block.numRows(); ++i) {
    SC diagonal = 0;
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      if (block.columns[e] == i) diagonal = block.values[e];
    }
    if (diagonal == SC(0)) {
      deficits = HUGE_VAL;
      break;
    }
    double outflow = 0;
    const auto note = [&, inverse = SC(1) / diagonal](SC value) {
      const SC entry = value * inverse;
      outflow -= std::real(entry);
      wrongSigns += std::max(std::real(entry), 0.0) + std::abs(std::imag(entry));
    };
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      if (block.columns[e] != i) note(block.values[e]);
    }
    for (; coupling != matrix.couplings.end() && coupling->row.index == matrix.unknowns[i];
         ++coupling) {
      note(coupling->value);
    }
    deficits += std::max(outflow - 1, 0.0);
  }
  const std::array<double, 2> own{wrongSigns - 0.1 * block.numRows(),
                                  deficits - 1e-5 * block.numRows()};
  std::array<double, 2> excess{};
  Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, 2, own.data(), excess.data());
  return excess[0] < 0 && excess[1] < 0;
}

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
  const double borderShare = std::max(0.9, 1 - 5 * (1 - relax));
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
      const double kept = 1 - std::clamp(std::real(change / pivots[i]), -0.5, 0.5);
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
