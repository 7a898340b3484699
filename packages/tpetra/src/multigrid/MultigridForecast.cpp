#include "multigrid/MultigridForecast.hpp"

#include <algorithm>
#include <array>

#include "multigrid/FinestRows.hpp"
#include "multigrid/MultigridWork.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/Reductions.hpp"
#include "sparse/OwnRows.hpp"

namespace RBiCG::Details {
namespace {

// Means over the rows, relative to the diagonal.
struct RowTraits {
  double excess = 0;       // Of the other entries over the diagonal, in the row or the column.
  double asymmetry = 0;    // The sum of |a_ij - a_ji|.
  double withDeficit = 0;  // The share of rows whose sum has the sign of the other entries.
  double withoutDiagonal = 0;
};

template <class T>
T entryAt(const Rows<T>& rows, int i, int j) {
  const auto first = rows.columns.begin() + rows.starts[i],
             last = rows.columns.begin() + rows.starts[i + 1];
  const auto at = std::lower_bound(first, last, j);
  return at != last && *at == j ? rows.values[at - rows.columns.begin()] : T(0);
}

template <class T>
RowTraits traitsOf(const Comm& comm, const Rows<T>& rows) {
  constexpr int kSamples = 2000;
  // A few odd rows, as on a boundary, do multigrid no harm and must not outweigh the others.
  constexpr double kMostOfARow = 5;
  // Files and assembly leave this much of a row sum that should be zero.
  constexpr double kRounding = 1e-6;
  const std::vector<int> sample = sampleOf(rows.numRows(), kSamples);
  RowTraits traits;
  for (const int i : sample) {
    const T diagonal = entryAt(rows, i, i);
    if (diagonal == T(0)) {
      ++traits.withoutDiagonal;
      continue;
    }
    T sum = 0;
    double row = 0, column = 0, asymmetry = 0;
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      const int j = rows.columns[e];
      const T mirror = j < rows.numRows() ? entryAt(rows, j, i) : rows.values[e];
      sum += rows.values[e];
      row += std::abs(rows.values[e]);
      column += std::abs(mirror);
      asymmetry += std::abs(rows.values[e] - mirror);
    }
    traits.excess += std::clamp(std::max(row, column) / std::abs(diagonal) - 2, 0.0, kMostOfARow);
    traits.asymmetry += std::min(asymmetry / std::abs(diagonal), kMostOfARow);
    traits.withDeficit += std::real(sum / diagonal) < -kRounding ? 1 : 0;
  }
  const double count =
      std::max(overRanks(comm, Teuchos::REDUCE_SUM, static_cast<double>(sample.size())), 1.0);
  for (double* mean :
       {&traits.excess, &traits.asymmetry, &traits.withDeficit, &traits.withoutDiagonal})
    *mean = overRanks(comm, Teuchos::REDUCE_SUM, *mean) / count;
  return traits;
}

}  // namespace

Prospect bestOfMultigrid(double rowLength, double scalarBytes) {
  // On diffusion, whatever the mesh and the coefficients.
  constexpr double kIterations = 13;
  // What the levels of a mesh typically add up to, for each row of the finest.
  constexpr double kComplexity = 2, kWeights = 3.5, kPassesOfCycle = 2, kVectorsOfCycle = 28;
  const double entries = kComplexity * rowLength;
  const double cycle = kPassesOfCycle * (entries + kWeights) * (scalarBytes + sizeof(int)) +
                       kVectorsOfCycle * scalarBytes;
  return {multigridCosts({entries, kWeights, 2 * kWeights * entries, 0, cycle}, scalarBytes,
                         scalarBytes),
          kIterations};
}

template <class SC>
std::optional<Prospect> forecastMultigrid(const CrsMatrix<SC>& matrix,
                                          const MultigridOptions& options) {
  // A boundary accounts for fewer. More mean an indefinite matrix, edge elements, or columns in
  // other units.
  constexpr double kMostWithDeficit = 0.1;
  // Fitted to quadratic elements, to elasticity, and to stabilized advection.
  constexpr double kForSquaredExcess = 2, kForExcessWithAsymmetry = 10, kForSystem = 2.5;
  // A prediction beyond this says only that it may well fail.
  constexpr double kMostIterations = 200;
  const Comm& comm = *matrix.getComm();
  const OwnRows<SC> rows(*withRowsOnDomain(matrix, "Auto"), "Auto");
  std::optional<DistributedRows<std::complex<double>>> complex;
  if constexpr (std::is_same_v<SC, double>) complex = complexRowsIn(comm, rows);
  const RowTraits traits = complex ? traitsOf(comm, *complex) : traitsOf(comm, rows);

  const double rowLength = static_cast<double>(matrix.getGlobalNumEntries()) /
                           std::max<double>(matrix.getGlobalNumRows(), 1);
  Prospect prospect = bestOfMultigrid(complex ? rowLength / 2 : rowLength, sizeof(SC));
  const bool knowsModes = !options.coordinates.is_null() || !options.nearNullSpace.is_null() ||
                          !options.levels.is_null() || options.mueLu.numParams() > 0;
  const double forExcess = 1 + kForSquaredExcess * traits.excess * traits.excess;
  prospect.iterations *= (knowsModes ? std::min(forExcess, kForSystem) : forExcess) +
                         kForExcessWithAsymmetry * traits.excess * traits.asymmetry;
  if (traits.withoutDiagonal > 0 || (traits.withDeficit > kMostWithDeficit && !knowsModes) ||
      prospect.iterations > kMostIterations)
    return std::nullopt;
  return prospect;
}

#define RBICG_INSTANTIATE(SC) \
  template std::optional<Prospect> forecastMultigrid(const CrsMatrix<SC>&, const MultigridOptions&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
