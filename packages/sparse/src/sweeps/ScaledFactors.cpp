#include "sparse/sweeps/ScaledFactors.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/HostThreads.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {
namespace {

// Returns the largest magnitude that results.
template <class SC>
double scale(Rows<SC>& rows, const std::vector<SC>& byRow, const std::vector<SC>& byColumn) {
  double largest = 0;
  for (int i = 0; i < rows.numRows(); ++i) {
    for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e) {
      SC& value = rows.values[e];
      value = times(times(byRow[i], value), byColumn[rows.columns[e]]);
      largest = std::max({largest, std::abs(std::real(value)), std::abs(std::imag(value))});
    }
  }
  return largest;
}

// `primary` beside the adjoint of `other`.
template <class SC>
PairedMatrix<SC> pairUp(const Rows<SC>& primary, const Rows<SC>& other, bool isSingle) {
  PairedMatrix<SC> result;
  const auto fill = [&](auto& stored) {
    using Stored = typename std::decay_t<decltype(stored)>::value_type;
    const Rows<Stored> dual =
        transposed(other, other.numRows(), [](SC value) { return Stored(conjugated(value)); });
    reserveLarge(stored, 2 * likelyUnion(primary, dual));
    static_cast<Pattern&>(result) = united(primary, dual, [&](int a, int b) {
      stored.push_back(a == kNoEntry ? Stored() : Stored(primary.values[a]));
      stored.push_back(b == kNoEntry ? Stored() : dual.values[b]);
    });
  };
  isSingle ? fill(result.singleValues) : fill(result.values);
  return result;
}

// Sets the scales of `factors`, and applies them. Returns the largest entry that results.
template <class SC>
double scaleFactors(PlainFactors<SC>& plain, ScaledFactors<SC>& factors) {
  const int size = static_cast<int>(plain.pivots.size());
  factors.rowScale.resize(size);
  factors.columnScale.resize(size);
  std::vector<SC> inverseRowScale(size);
  for (int i = 0; i < size; ++i) {
    const double root = std::sqrt(std::abs(plain.pivots[i]));
    factors.columnScale[i] = 1 / root;
    inverseRowScale[i] = plain.pivots[i] / root;
    factors.rowScale[i] = SC(1) / inverseRowScale[i];
  }
  double inLower = 0;
  double inUpper = 0;
  runSideBySide(
      "RBiCG::scaleFactors", size,
      [&] { inLower = scale(plain.lower, factors.rowScale, inverseRowScale); },
      [&] { inUpper = scale(plain.upper, factors.rowScale, factors.columnScale); });
  return std::max(inLower, inUpper);
}

template <class SC>
void storeFactors(const PlainFactors<SC>& scaled, bool isSingle, ScaledFactors<SC>& factors) {
  factors.isSingle = isSingle;
  const auto store = [&](const Rows<SC>& rows, const Rows<SC>& other, PairedMatrix<SC>& stored) {
    stored = {};
    stored = pairUp(rows, other, isSingle);
  };
  runSideBySide(
      "RBiCG::pairFactors", static_cast<int>(scaled.pivots.size()),
      [&] { store(scaled.lower, scaled.upper, factors.lower); },
      [&] { store(scaled.upper, scaled.lower, factors.upper); });
}

}  // namespace

template <class SC>
void scaleAndPair(PlainFactors<SC> plain, std::optional<bool> wantsSingle,
                  ScaledFactors<SC>& factors) {
  constexpr std::size_t kEntriesThatFitCache = 50000;
  // Larger entries magnify the rounding of single precision.
  constexpr double kLargestInSingle = 1e3, kLargestFinite = 1e30;
  const double largest = scaleFactors(plain, factors);
  const std::size_t numEntries = plain.lower.values.size() + plain.upper.values.size();
  const bool isSingle = !wantsSingle
                            ? numEntries > kEntriesThatFitCache && largest < kLargestInSingle
                            : *wantsSingle && largest < kLargestFinite;
  storeFactors(plain, isSingle, factors);
}

#define RBICG_INSTANTIATE(T) \
  template void scaleAndPair(PlainFactors<T>, std::optional<bool>, ScaledFactors<T>&);
RBICG_INSTANTIATE(double)
RBICG_INSTANTIATE(std::complex<double>)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
