/// \file
/// \brief Powers of two to divide by, which is exact, so that squares stay within range.
#ifndef BELOS_UNITS_HPP
#define BELOS_UNITS_HPP

#include <algorithm>
#include <cmath>
#include <limits>

namespace Belos::Details {

/// \brief The power of two below a size, as far as its inverse is finite. 1 for 0, Inf and NaN.
template <class Real>
Real unitFor(Real size) {
  if (size == 0 || !std::isfinite(size)) return 1;
  const int widest = -std::numeric_limits<Real>::min_exponent;
  return std::ldexp(Real(1), std::clamp(std::ilogb(size), -widest, widest));
}

/// \brief The same, but 1 for a size that does no harm, where dividing would only cost a copy.
template <class Real>
Real unitIfExtreme(Real size) {
  // Leaves most of the range to an operator, whose images are squared.
  constexpr int kHarmlessExponent = std::numeric_limits<Real>::max_exponent / 8;
  const Real unit = unitFor(size);
  return std::abs(std::ilogb(unit)) < kHarmlessExponent ? 1 : unit;
}

}  // namespace Belos::Details

#endif  // BELOS_UNITS_HPP
