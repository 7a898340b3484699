#include "multigrid/MultigridCandidate.hpp"

#include <algorithm>
#include <array>

#include "FinestRows.hpp"
#include "MultigridWork.hpp"
#include "RBiCG_Multigrid.hpp"
#include "kernels/Reductions.hpp"
#include "preconditioner/Arguments.hpp"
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

Forecast bestOfMultigrid(double rowLength, double scalarBytes) {
  // On diffusion, whatever the mesh and the coefficients.
  constexpr double kIterations = 13;
  // What the levels of a mesh typically add up to, for each row of the finest.
  constexpr double kComplexity = 2, kWeights = 3.5, kPassesOfCycle = 2, kVectorsOfCycle = 28;
  const double entries = kComplexity * rowLength;
  const double cycle = kPassesOfCycle * (entries + kWeights) * (scalarBytes + sizeof(int)) +
                       kVectorsOfCycle * scalarBytes;
  return {multigridCosts({entries, kWeights, 2 * kWeights * entries, 0, cycle}, scalarBytes,
                         scalarBytes),
          PreconditionerStrength::Scalable, kIterations};
}

// Nothing if it is unlikely to work.
template <class SC>
std::optional<Forecast> forecastMultigrid(const CrsMatrix<SC>& matrix,
                                          const MultigridOptions& options) {
  // A boundary accounts for fewer. More mean an indefinite matrix, edge elements, or columns in
  // other units.
  constexpr double kMostWithDeficit = 0.1;
  // Fitted to quadratic elements, to elasticity, and to stabilized advection.
  constexpr double kForSquaredExcess = 2, kForExcessWithAsymmetry = 6, kForSystem = 2.5;
  // A prediction beyond this says only that it may well fail.
  constexpr double kMostIterations = 200;
  const Comm& comm = *matrix.getComm();
  const OwnRows<SC> rows(*withRowsOnDomain(matrix, "Auto"), "Auto");
  std::optional<DistributedRows<std::complex<double>>> complex;
  if constexpr (std::is_same_v<SC, double>) complex = complexRowsIn(comm, rows);
  const RowTraits traits = complex ? traitsOf(comm, *complex) : traitsOf(comm, rows);

  Forecast forecast = bestOfMultigrid(meanRowLength(matrix) / (complex ? 2 : 1), sizeof(SC));
  const bool knowsModes = !options.coordinates.is_null() || !options.nearNullSpace.is_null() ||
                          !options.levels.is_null() || options.mueLu.numParams() > 0;
  const double forExcess = 1 + kForSquaredExcess * traits.excess * traits.excess;
  forecast.iterations *=
      (knowsModes ? std::min(forExcess, kForSystem) : forExcess) +
      kForExcessWithAsymmetry * traits.excess * traits.asymmetry * traits.asymmetry;
  if (traits.withoutDiagonal > 0 || (traits.withDeficit > kMostWithDeficit && !knowsModes) ||
      forecast.iterations > kMostIterations)
    return std::nullopt;
  return forecast;
}

template <class SC>
class MultigridCandidate : public Candidate<SC> {
 public:
  MultigridCandidate(const CrsMatrix<SC>& matrix, MultigridOptions options)
      : options_(std::move(options)) {
    if (Multigrid<SC>::isAvailable(options_.coarsening))
      this->forecast_ = bestOfMultigrid(meanRowLength(matrix), sizeof(SC));
  }

  std::string name() const override { return "multigrid"; }

  bool lookCloser(const CrsMatrix<SC>& matrix) override {
    if (std::exchange(isExamined_, true)) return false;
    this->forecast_ = forecastMultigrid(matrix, options_);
    return true;
  }

  Teuchos::RCP<DualPreconditioner<SC>> create(const CrsMatrix<SC>& /*matrix*/) override {
    return Teuchos::rcp(new Multigrid<SC>(options_));
  }

 private:
  MultigridOptions options_;
  bool isExamined_ = false;
};

}  // namespace

template <class SC>
std::unique_ptr<Candidate<SC>> multigridCandidate(const CrsMatrix<SC>& matrix,
                                                  const MultigridOptions& options) {
  return std::make_unique<MultigridCandidate<SC>>(matrix, options);
}

#define RBICG_INSTANTIATE(SC)                                                      \
  template std::unique_ptr<Candidate<SC>> multigridCandidate(const CrsMatrix<SC>&, \
                                                             const MultigridOptions&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
