#include "Factorization.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>

#include "Ifpack2_ILUT.hpp"
#include "RBiCG_Types.hpp"
#include "Teuchos_DefaultSerialComm.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {
namespace {

// Ifpack2 prints a line for each zero pivot. The caller reports the first one that matters.
class SilencedErrors {
 public:
  SilencedErrors() : state_(std::cerr.rdstate()) { std::cerr.setstate(std::ios::failbit); }
  ~SilencedErrors() { std::cerr.clear(state_); }
  SilencedErrors(const SilencedErrors&) = delete;
  SilencedErrors& operator=(const SilencedErrors&) = delete;

 private:
  std::ios::iostate state_;
};

// The factors have the matrix's column map, so their local columns are the matrix's.
template <class SC, class LocalMatrix>
void copyTriangle(const LocalMatrix& factor, Rows<SC>& rows, SC* diagonal) {
  rows.reserve(factor.nnz() + factor.nnz() / 4);  // With room for the later stages.
  for (int i = 0; i < factor.numRows(); ++i) {
    for (auto e = factor.graph.row_map(i); e < factor.graph.row_map(i + 1); ++e) {
      const int j = factor.graph.entries(e);
      if (j != i) {
        rows.add(j, factor.values(e));
      } else if (diagonal != nullptr) {
        diagonal[i] = factor.values(e);
      }
    }
    rows.endRow();
  }
}

template <class SC>
bool isRowFinite(const Rows<SC>& rows, int i) {
  return std::all_of(rows.values.begin() + rows.starts[i], rows.values.begin() + rows.starts[i + 1],
                     [](SC value) { return isFinite(value); });
}

}  // namespace

template <class SC>
Teuchos::RCP<const CrsMatrix<SC>> serialMatrix(const Rows<SC>& block) {
  using Local = typename CrsMatrix<SC>::local_matrix_device_type;
  const int size = block.numRows();
  typename Local::row_map_type::non_const_type starts("starts", size + 1);
  typename Local::index_type::non_const_type columns(
      Kokkos::view_alloc(Kokkos::WithoutInitializing, "columns"), block.columns.size());
  typename Local::values_type entries(Kokkos::view_alloc(Kokkos::WithoutInitializing, "values"),
                                      block.columns.size());
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostEntries = Kokkos::create_mirror_view(entries);
  adviseHugePages(hostColumns.data(), hostColumns.size() * sizeof(int));
  adviseHugePages(hostEntries.data(), hostEntries.size() * sizeof(SC));
  std::copy(block.starts.begin(), block.starts.end(), hostStarts.data());
  std::copy(block.columns.begin(), block.columns.end(), hostColumns.data());
  std::copy(block.values.begin(), block.values.end(), hostEntries.data());
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(entries, hostEntries);

  const auto map = Teuchos::rcp(new Map(size, 0, Teuchos::rcp(new Teuchos::SerialComm<int>)));
  const auto matrix = Teuchos::rcp(new CrsMatrix<SC>(map, map, starts, columns, entries));
  matrix->fillComplete();
  return matrix;
}

template <class SC>
PlainFactors<SC> runIfpack2(const Rows<SC>& matrix, const IlutOptions& options) {
  Teuchos::ParameterList list;
  list.set("fact: ilut level-of-fill", options.levelOfFill)
      .set("fact: drop tolerance", options.dropTolerance)
      .set("fact: absolute threshold", options.absoluteThreshold)
      .set("fact: relative threshold", options.relativeThreshold);
  Ifpack2::ILUT<Tpetra::RowMatrix<SC>> ilut(serialMatrix(matrix));
  ilut.setParameters(list);
  const SilencedErrors silence;
  ilut.initialize();
  ilut.compute();

  const auto lower = ilut.getL()->getLocalMatrixHost();
  const auto upper = ilut.getU()->getLocalMatrixHost();
  PlainFactors<SC> factors;
  factors.pivots.assign(matrix.numRows(), SC(0));
  runSideBySide(
      "RBiCG::copyFactors", matrix.numRows(),
      [&] { copyTriangle<SC>(lower, factors.lower, nullptr); },
      [&] { copyTriangle(upper, factors.upper, factors.pivots.data()); });
  return factors;
}

// Ifpack2 replaces a zero pivot by a small number. After cancellation that is a fair guess. In a
// row whose diagonal was zero and that nothing was eliminated from, it has no basis.
template <class SC>
std::optional<BadRow> findBadRow(const Rows<SC>& matrix, const PlainFactors<SC>& factors,
                                 const IlutOptions& options) {
  for (int i = 0; i < matrix.numRows(); ++i) {
    bool hasBasis = options.absoluteThreshold > 0;
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1] && !hasBasis; ++e) {
      hasBasis = matrix.columns[e] <= i && matrix.values[e] != SC(0);
    }
    const SC pivot = factors.pivots[i];
    if (!hasBasis || pivot == SC(0)) return BadRow{i, false};
    if (!(isFinite(pivot) && isFinite(SC(1) / pivot) && isRowFinite(factors.lower, i) &&
          isRowFinite(factors.upper, i))) {
      return BadRow{i, true};
    }
  }
  return std::nullopt;
}

template <class SC>
bool isNearlyExact(const Rows<SC>& matrix, const PlainFactors<SC>& factors, int size) {
  // Above the rounding errors of exact factors, and far below what a useful drop tolerance leaves.
  constexpr double kExactError = 1e-6;
  const auto scaleOf = [&](int i) { return 1 / std::sqrt(std::abs(factors.pivots[i])); };
  std::vector<SC> probe(matrix.numRows());
  for (int i = 0; i < size; ++i) probe[i] = (1 + i % 7) * scaleOf(i);
  std::vector<SC> half(size);
  for (int i = 0; i < size; ++i) {
    half[i] = factors.pivots[i] * probe[i] + rowTimes(factors.upper, i, probe);
    const SC whole = half[i] + rowTimes(factors.lower, i, half);
    if (std::abs(rowTimes(matrix, i, probe) - whole) * scaleOf(i) > kExactError) return false;
  }
  return true;
}

#define RBICG_INSTANTIATE(SC)                                                         \
  template Teuchos::RCP<const CrsMatrix<SC>> serialMatrix(const Rows<SC>&);           \
  template PlainFactors<SC> runIfpack2(const Rows<SC>&, const IlutOptions&);          \
  template std::optional<BadRow> findBadRow(const Rows<SC>&, const PlainFactors<SC>&, \
                                            const IlutOptions&);                      \
  template bool isNearlyExact(const Rows<SC>&, const PlainFactors<SC>&, int);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
