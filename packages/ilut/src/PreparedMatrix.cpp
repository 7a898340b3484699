#include "PreparedMatrix.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "RBiCG_Collective.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {

template <class SC>
PreparedMatrix<SC>::PreparedMatrix(const CrsMatrix<SC>& matrix, const IlutOptions& options,
                                   const Pivoting& earlier)
    : map_(matrix.getRowMap()),
      rows_(matrix, "ILUT"),
      ghosts_(map_->getComm(), rows_.ghosts),
      pivoting_(Pivoting::none(rows_.numRows())) {
  if (options.reordering == IlutOptions::Reordering::Natural) return;
  Rows<double> magnitudes;
  failTogether(*map_->getComm(), [&] { magnitudes = magnitudesOf(rows_); });
  pivoting_ = choosePivoting(*map_->getComm(), magnitudes, &ghosts_, earlier);
  // That threshold is in the user's units.
  if (options.absoluteThreshold > 0) {
    pivoting_.row = pivoting_.column = std::vector<double>(rows_.numRows(), 1.0);
  }
}

template <class SC>
bool PreparedMatrix<SC>::isRowEmpty(int row) const {
  return std::all_of(rows_.values.begin() + rows_.starts[row],
                     rows_.values.begin() + rows_.starts[row + 1],
                     [](SC value) { return value == SC(0); });
}

template <class SC>
Likeness PreparedMatrix<SC>::likenessToDiffusion(const std::vector<double>& columnScale,
                                                 bool isCoupled) const {
  // As shares of the diagonal, in the mean over the rows. Mass matrices and obtuse elements bring
  // some wrong signs, and rounded files tiny deficits.
  constexpr double kBearableWrongSigns = 0.1;
  constexpr double kBearableDeficit = 1e-5;
  const int size = rows_.numRows();
  std::vector<double> scale = columnScale;
  ghosts_.appendCopies(scale);
  std::array<double, 2> own{-kBearableWrongSigns * size, -kBearableDeficit * size};
  for (int j = 0; j < size; ++j) {
    const int first = rows_.starts[pivoting_.rows[j]];
    const int last = rows_.starts[pivoting_.rows[j] + 1];
    const int diagonal = std::find(rows_.columns.begin() + first, rows_.columns.begin() + last, j) -
                         rows_.columns.begin();
    if (diagonal == last || rows_.values[diagonal] == SC(0)) {
      own = {HUGE_VAL, HUGE_VAL};
      break;
    }
    const SC inverse = SC(1) / (rows_.values[diagonal] * scale[j]);
    double outflow = 0;
    for (int e = first; e < last && (isCoupled || rows_.columns[e] < size); ++e) {
      if (e == diagonal) continue;
      const SC entry = rows_.values[e] * scale[rows_.columns[e]] * inverse;
      outflow -= std::real(entry);
      own[0] += std::max(std::real(entry), 0.0) + std::abs(std::imag(entry));
    }
    own[1] += std::max(outflow - 1, 0.0);
  }
  std::array<double, 2> excess = own;
  if (isCoupled) {
    Teuchos::reduceAll(*map_->getComm(), Teuchos::REDUCE_SUM, 2, own.data(), excess.data());
  }
  return {excess[0] <= 0, excess[1] <= 0};
}

template <class SC>
std::vector<double> PreparedMatrix<SC>::rowScaleFor(const std::vector<double>& columnScale) const {
  std::vector<double> result = columnScale;
  for (std::size_t j = 0; j < result.size(); ++j)
    result[j] *= pivoting_.row[j] / pivoting_.column[j];
  return result;
}

template <class SC>
Remainder<SC> PreparedMatrix<SC>::scaled(const std::vector<double>& rowScale,
                                         std::vector<double> columnScale, bool isCoupled) const {
  const int size = rows_.numRows();
  ghosts_.appendCopies(columnScale);
  Remainder<SC> result{size, identityPermutation(size), {}, {}};
  failTogether(*map_->getComm(), [&] {
    result.block.reserve(rows_.values.size());
    for (Unknown row{map_->getComm()->getRank(), 0}; row.index < size; ++row.index) {
      const int i = pivoting_.rows[row.index];
      for (int e = rows_.starts[i]; e < rows_.starts[i + 1]; ++e) {
        const int j = rows_.columns[e];
        const SC value = rowScale[row.index] * rows_.values[e] * columnScale[j];
        if (j < size) {
          result.block.add(j, value);
        } else if (isCoupled) {
          result.couplings.push_back({row, rows_.ghosts[j - size], value});
        }
      }
      result.block.endRow();
    }
  });
  return result;
}

RBICG_INSTANTIATE_CLASS(PreparedMatrix)

}  // namespace RBiCG::Details
