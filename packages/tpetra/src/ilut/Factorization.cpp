#include "ilut/Factorization.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

#include "Ifpack2_ILUT.hpp"
#include "Teuchos_DefaultSerialComm.hpp"
#include "ilut/LocalBlock.hpp"
#include "ilut/Relaxation.hpp"
#include "kernels/HugePages.hpp"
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

template <class SC>
Teuchos::RCP<const CrsMatrix<SC>> serialMatrix(const SparseRows& block, const SC* values) {
  using Local = typename CrsMatrix<SC>::local_matrix_device_type;
  const int size = block.numRows();
  typename Local::row_map_type::non_const_type starts("starts", size + 1);
  typename Local::index_type::non_const_type columns("columns", block.columns.size());
  typename Local::values_type entries("values", block.columns.size());
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostEntries = Kokkos::create_mirror_view(entries);
  std::copy(block.starts.begin(), block.starts.end(), hostStarts.data());
  std::copy(block.columns.begin(), block.columns.end(), hostColumns.data());
  for (std::size_t e = 0; e < block.sources.size(); ++e) hostEntries(e) = values[block.sources[e]];
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(entries, hostEntries);

  const auto map = Teuchos::rcp(new Map(size, 0, Teuchos::rcp(new Teuchos::SerialComm<int>)));
  const auto matrix = Teuchos::rcp(new CrsMatrix<SC>(map, map, starts, columns, entries));
  matrix->fillComplete();
  return matrix;
}

template <class SC>
Triangle<SC> copyOf(const CrsMatrix<SC>& factor, int size) {
  const auto local = factor.getLocalMatrixHost();
  const Map& columnMap = *factor.getColMap();
  Triangle<SC> result;
  result.diagonal.assign(size, SC(0));
  reserveLarge(result.values, local.nnz());
  reserveLarge(result.pattern.columns, local.nnz());
  reserveLarge(result.pattern.sources, local.nnz());
  for (int i = 0; i < size; ++i) {
    for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
      const auto j = static_cast<int>(columnMap.getGlobalElement(local.graph.entries(e)));
      if (j == i) {
        result.diagonal[i] = local.values(e);
      } else {
        result.pattern.add(j, static_cast<int>(result.values.size()));
        result.values.push_back(local.values(e));
      }
    }
    result.pattern.endRow();
  }
  return result;
}

template <class SC>
std::pair<Triangle<SC>, Triangle<SC>> runIfpack2(const SparseRows& block, const SC* values,
                                                 const IlutOptions& options) {
  Teuchos::ParameterList list = Belos::Details::writeOptions(options, "ILUT");
  list.remove("fact: relax value");
  list.remove("Reordering");
  list.remove("Factor Precision");
  Ifpack2::ILUT<Tpetra::RowMatrix<SC>> ilut(serialMatrix(block, values));
  ilut.setParameters(list);
  const SilencedErrors silence;
  ilut.initialize();
  ilut.compute();
  return {copyOf<SC>(*ilut.getL(), block.numRows()), copyOf<SC>(*ilut.getU(), block.numRows())};
}

template <class SC>
bool isFinite(SC value) {
  return std::isfinite(std::real(value)) && std::isfinite(std::imag(value));
}

// Ifpack2 replaces a zero pivot by a small number. After cancellation that is a fair guess. In a
// row whose diagonal was zero and that nothing was eliminated from, it has no basis.
template <class SC>
void requireSoundPivots(const SparseRows& block, const SC* values, const IlutOptions& options,
                        const Triangle<SC>& lower, const Triangle<SC>& upper) {
  for (int i = 0; i < block.numRows(); ++i) {
    bool hasBasis = options.absoluteThreshold > 0;
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      hasBasis = hasBasis || (block.columns[e] <= i && values[block.sources[e]] != SC(0));
    }
    bool isSound = hasBasis && isFinite(upper.diagonal[i]) && isFinite(SC(1) / upper.diagonal[i]);
    for (const auto* triangle : {&lower, &upper}) {
      isSound = isSound && std::all_of(triangle->values.begin() + triangle->pattern.starts[i],
                                       triangle->values.begin() + triangle->pattern.starts[i + 1],
                                       isFinite<SC>);
    }
    if (!isSound) throw BadPivot(i);
  }
}

// Returns the largest magnitude that results.
template <class SC>
double scale(Triangle<SC>& triangle, const std::vector<SC>& byRow,
             const std::vector<SC>& byColumn) {
  double largest = 0;
  for (int i = 0; i < triangle.pattern.numRows(); ++i) {
    for (int e = triangle.pattern.starts[i]; e < triangle.pattern.starts[i + 1]; ++e) {
      SC& value = triangle.values[e];
      value = times(times(byRow[i], value), byColumn[triangle.pattern.columns[e]]);
      largest = std::max({largest, std::abs(std::real(value)), std::abs(std::imag(value))});
    }
  }
  return largest;
}

template <class SC>
void multiplyAndAdd(const Triangle<SC>& triangle, const std::vector<SC>& in, std::vector<SC>& out) {
  for (int i = 0; i < triangle.pattern.numRows(); ++i) {
    for (int e = triangle.pattern.starts[i]; e < triangle.pattern.starts[i + 1]; ++e) {
      out[i] += times(triangle.values[e], in[triangle.pattern.columns[e]]);
    }
  }
}

// Rounding a nearly exact factorization would turn one iteration into two.
template <class SC>
bool isNearlyExact(const SparseRows& block, const SC* values, const Triangle<SC>& lower,
                   const Triangle<SC>& upper, const ScaledFactors<SC>& factors) {
  const int size = block.numRows();
  std::vector<SC> probe(size);
  for (int i = 0; i < size; ++i) probe[i] = 1 + i % 7;
  std::vector<SC> half = probe;
  multiplyAndAdd(upper, probe, half);
  std::vector<SC> whole = half;
  multiplyAndAdd(lower, half, whole);
  for (int i = 0; i < size; ++i) {
    SC exact = 0;
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      const int j = block.columns[e];
      exact += values[block.sources[e]] * factors.columnScale[j] * probe[j];
    }
    if (std::abs(factors.rowScale[i] * exact - whole[i]) > 1e-6) return false;
  }
  return true;
}

// `primary` beside the adjoint of `other`.
template <class SC>
PairedMatrix<SC> pairUp(const Triangle<SC>& primary, const Triangle<SC>& other, bool isSingle) {
  PairedRows rows = paired(primary.pattern, transposed(other.pattern, other.pattern.numRows()));
  const auto fill = [&](auto& stored) {
    resizeLarge(stored, 2 * rows.sources.size());
    for (std::size_t e = 0; e < rows.sources.size(); ++e) {
      const auto [first, second] = rows.sources[e];
      if (first != kNoEntry) stored[2 * e] = primary.values[first];
      if (second != kNoEntry) stored[2 * e + 1] = conjugated(other.values[second]);
    }
  };
  PairedMatrix<SC> result;
  isSingle ? fill(result.singleValues) : fill(result.values);
  result.starts = std::move(rows.starts);
  result.columns = std::move(rows.columns);
  return result;
}

}  // namespace

template <class SC>
void factorBlock(const SparseRows& block, const SC* values, const IlutOptions& options,
                 ScaledFactors<SC>& factors) {
  const int size = block.numRows();
  if (size == 0) return;
  auto [lower, upper] = runIfpack2(block, values, options);
  requireSoundPivots(block, values, options, lower, upper);
  // Relaxing would take back what the thresholds have added.
  const bool isPerturbed = options.absoluteThreshold != 0 || options.relativeThreshold != 1;
  if (options.relaxValue > 0 && !isPerturbed && isLikeDiffusion(block, values)) {
    relaxPivots(block, values, options.relaxValue, lower, upper);
  }
  factors.rowScale.resize(size);
  factors.columnScale.resize(size);
  std::vector<SC> inverseRowScale(size);
  for (int i = 0; i < size; ++i) {
    const double root = std::sqrt(std::abs(upper.diagonal[i]));
    factors.columnScale[i] = 1 / root;
    inverseRowScale[i] = upper.diagonal[i] / root;
    factors.rowScale[i] = SC(1) / inverseRowScale[i];
  }
  const double largest = std::max(scale(lower, factors.rowScale, inverseRowScale),
                                  scale(upper, factors.rowScale, factors.columnScale));

  constexpr std::size_t kEntriesThatFitCache = 50000;
  factors.isSingle = options.precision == IlutOptions::Precision::Auto
                         ? lower.values.size() + upper.values.size() > kEntriesThatFitCache &&
                               largest < 1e3 && !isNearlyExact(block, values, lower, upper, factors)
                         : options.precision == IlutOptions::Precision::Single && largest < 1e30;
  factors.lower = pairUp(lower, upper, factors.isSingle);
  factors.upper = pairUp(upper, lower, factors.isSingle);
}

#define RBICG_INSTANTIATE(SC) \
  template void factorBlock(const SparseRows&, const SC*, const IlutOptions&, ScaledFactors<SC>&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
