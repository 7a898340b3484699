#include "sweeps/ScaledFactors.hpp"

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

}  // namespace

template <class SC>
void scaleAndPair(PlainFactors<SC> plain, IlutOptions::Precision precision,
                  ScaledFactors<SC>& factors) {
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

  constexpr std::size_t kEntriesThatFitCache = 50000;
  // Of an entry. Larger ones magnify the rounding of single precision, and then overflow in it.
  constexpr double kLargestAccurate = 1e3, kLargestFinite = 1e30;
  const double largest = std::max(inLower, inUpper);
  const std::size_t numEntries = plain.lower.values.size() + plain.upper.values.size();
  factors.isSingle = precision == IlutOptions::Precision::Auto
                         ? numEntries > kEntriesThatFitCache && largest < kLargestAccurate
                         : precision == IlutOptions::Precision::Single && largest < kLargestFinite;
  runSideBySide(
      "RBiCG::pairFactors", size,
      [&] { factors.lower = pairUp(plain.lower, plain.upper, factors.isSingle); },
      [&] { factors.upper = pairUp(plain.upper, plain.lower, factors.isSingle); });
}

template void scaleAndPair(PlainFactors<double>, IlutOptions::Precision, ScaledFactors<double>&);
template void scaleAndPair(PlainFactors<std::complex<double>>, IlutOptions::Precision,
                           ScaledFactors<std::complex<double>>&);

}  // namespace RBiCG::Details
