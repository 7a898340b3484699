/// \file
/// \brief Sums over single rows of the user's matrix.
#ifndef RBICG_ROW_SUMS_HPP
#define RBICG_ROW_SUMS_HPP

#include <array>
#include <cmath>

#include "RBiCG_Types.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {

/// \brief It borrows the matrix. Rows are local.
template <class SC>
class RowSums {
 public:
  explicit RowSums(const CrsMatrix<SC>& matrix)
      : local_(matrix.getLocalMatrixHost()),
        starts_(local_.graph.row_map.data()),
        values_(reinterpret_cast<const SC*>(local_.values.data())),
        rows_(*matrix.getRowMap()),
        columns_(*matrix.getColMap()) {}

  /// \brief Of the entries. Tasks may call this and the next.
  SC sumOf(int i) const {
    SC sum = 0;
    for (auto e = starts_[i]; e < starts_[i + 1]; ++e) sum += values_[e];
    return sum;
  }

  /// \brief Of their roughSizeOf().
  double sizeOf(int i) const {
    double sum = 0;
    for (auto e = starts_[i]; e < starts_[i + 1]; ++e) sum += roughSizeOf(values_[e]);
    return sum;
  }

  /// \brief The other entries' magnitudes over the diagonal's. Not finite if that is zero.
  double othersOverDiagonal(int i) const {
    const int own = columns_.getLocalElement(rows_.getGlobalElement(i));
    std::array<double, 2> sums{};
    for (auto e = starts_[i]; e < starts_[i + 1]; ++e)
      sums[local_.graph.entries(e) == own ? 0 : 1] += std::abs(values_[e]);
    return sums[1] / sums[0];
  }

 private:
  using Local = typename CrsMatrix<SC>::local_matrix_host_type;

  Local local_;
  const typename Local::size_type* starts_;
  const SC* values_;
  const Map &rows_, &columns_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ROW_SUMS_HPP
