#include "FinestRows.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/Reductions.hpp"
#include "sparse/OwnRows.hpp"
#include "sparse/Structure.hpp"

namespace RBiCG::Details {
namespace {

using Complex = std::complex<double>;

template <class T>
void dropZeros(Rows<T>& rows) {
  if (holdsForAllRows("RBiCG::findZeros", rows.starts.back(),
                      [&](int e) { return rows.values[e] != T(0); }))
    return;
  int kept = 0;
  for (int i = 0, e = 0; i < rows.numRows(); ++i) {
    for (; e < rows.starts[i + 1]; ++e) {
      if (rows.values[e] == T(0)) continue;
      rows.columns[kept] = rows.columns[e];
      rows.values[kept++] = rows.values[e];
    }
    rows.starts[i + 1] = kept;
  }
  rows.columns.resize(kept);
  rows.values.resize(kept);
}

double commonTurn(const Comm& /*comm*/, const std::vector<double>& /*diagonal*/) { return 1; }

// Squares have the same angle for both signs.
Complex commonTurn(const Comm& comm, const std::vector<Complex>& diagonal) {
  Complex sum = 0;
  for (const Complex entry : diagonal) sum += std::pow(entry / std::abs(entry), 2);
  const double real = overRanks(comm, Teuchos::REDUCE_SUM, sum.real());
  return std::polar(1.0, -std::atan2(overRanks(comm, Teuchos::REDUCE_SUM, sum.imag()), real) / 2);
}

}  // namespace

std::optional<DistributedRows<Complex>> complexRowsIn(const Comm& comm,
                                                      const DistributedRows<double>& matrix) {
  DistributedRows<Complex> result{{}, matrix.numRows() / 2, {}};
  std::optional<Rows<Complex>> rows;
  if (matrix.ghosts.empty()) {
    rows = complexMatrixIn(matrix);
  } else if (matrix.numRows() % 2 == 0) {
    // The two parts of a ghost become neighbours.
    ColumnNumbering numbering(comm.getRank(), result.numOwnColumns, result.ghosts);
    Rows<double> renumbered;
    std::vector<std::pair<int, double>> row;
    for (int i = 0; i < matrix.numRows(); ++i) {
      for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) {
        const auto [rank, index] = matrix.unknownOf(matrix.columns[e], comm.getRank());
        row.emplace_back(2 * numbering.columnOf({rank, index / 2}) + index % 2, matrix.values[e]);
      }
      appendSorted(row, renumbered);
      // Most real matrices show at once that they are.
      if (i == 1 && !complexMatrixIn(renumbered)) break;
    }
    rows = complexMatrixIn(renumbered);
  }
  if (onAnyRank(comm, !rows)) return std::nullopt;
  static_cast<Rows<Complex>&>(result) = std::move(rows).value_or(Rows<Complex>());
  return result;
}

// Interpolation reads the rows of each row's neighbours, so its work is the squares of their
// lengths.
bool isTooDearToCoarsen(const Comm& comm, const Pattern& rows, double finestEntries) {
  // Twice what cubic elements for elasticity take. A few seconds' worth is no cause to stop.
  constexpr double kMostForEachEntry = 1000, kNegligibleWork = 1e9;
  double squares = 0;
  for (int i = 0; i < rows.numRows(); ++i) {
    const double length = rows.starts[i + 1] - rows.starts[i];
    squares += length * length;
  }
  return overRanks(comm, Teuchos::REDUCE_SUM, squares) >
         std::max(kMostForEachEntry * finestEntries, kNegligibleWork);
}

template <class T>
std::vector<T> prepareFinestRows(const Map& map, DistributedRows<T>& matrix, bool turnsRows) {
  const Comm& comm = *map.getComm();
  dropZeros(matrix);
  std::vector<T> factors = diagonalOf(matrix);
  const auto zero =
      static_cast<int>(std::find(factors.begin(), factors.end(), T(0)) - factors.begin());
  const double first = overRanks(comm, Teuchos::REDUCE_MIN,
                                 zero < matrix.numRows() ? comm.getRank() : comm.getSize());
  if (first < comm.getSize()) {
    // The real form has two rows for each of these.
    const std::string row =
        zero < matrix.numRows() ? rowName(map, zero * (localSize(map) / matrix.numRows())) : "";
    throw unfit("the diagonal is zero in " + broadcastText(comm, static_cast<int>(first), row) +
                ", as it is in a saddle point");
  }
  if (isTooDearToCoarsen(comm, matrix, overRanks(comm, Teuchos::REDUCE_SUM, matrix.starts.back())))
    throw unfit("it has rows with thousands of entries, which no mesh has");
  if (!turnsRows) return {};

  const T turn = commonTurn(comm, factors);
  for (T& factor : factors) factor = std::real(turn * factor) < 0 ? -turn : turn;
  if (!onAnyRank(comm, std::any_of(factors.begin(), factors.end(),
                                   [](T factor) { return factor != T(1); })))
    return {};
  for (int i = 0; i < matrix.numRows(); ++i) {
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e)
      matrix.values[e] = times(factors[i], matrix.values[e]);
  }
  return factors;
}

DistributedRows<double> realPartOf(const DistributedRows<Complex>& matrix) {
  DistributedRows<double> result{{matrix, {}}, matrix.numOwnColumns, matrix.ghosts};
  reserveLarge(result.values, matrix.values.size());
  for (const Complex value : matrix.values) result.values.push_back(value.real());
  return result;
}

template std::vector<double> prepareFinestRows(const Map&, DistributedRows<double>&, bool);
template std::vector<Complex> prepareFinestRows(const Map&, DistributedRows<Complex>&, bool);

}  // namespace RBiCG::Details
