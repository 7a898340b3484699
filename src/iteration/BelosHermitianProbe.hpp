/// \file
/// \brief Tells whether an operator equals its adjoint.
#ifndef BELOS_HERMITIAN_PROBE_HPP
#define BELOS_HERMITIAN_PROBE_HPP

#include <cmath>

#include "BelosPreconditionedPair.hpp"
#include "dense/BelosSmallFactorizations.hpp"
#include "kernels/BelosRowThreads.hpp"
#include "kernels/BelosVectorAccess.hpp"

namespace Belos::Details {

/// \brief Compares A v with A^H v for a random v, row by row, so that huge rows hide no others.
/// \param probe,images Single vectors, which are overwritten.
/// \return false also where the vectors' entries are not at hand.
template <class SC, class MV>
bool isHermitian(PreconditionedPair<SC, MV>& pair, MV& probe, const BySide<MV*>& images) {
  // In the mean over the rows. Sums in another order, and cancellation in them, leave this much.
  constexpr double kRounding = 1e4 * kEpsilon<SC>;
  using Entries = LocalEntries<SC, MV>;
  if (!Entries::areAtHand(probe)) return false;
  RecyclingKernels<SC, MV>::randomize(probe, 7);
  pair.apply({{{&probe, images[PrimarySide]}, {&probe, images[DualSide]}}});
  const auto primary = Entries::read(*images[PrimarySide]), dual = Entries::read(*images[DualSide]);
  const auto addExcess = [a = primary.get(), b = dual.get()](int first, int last, double* sum) {
    double excess = 0;
    for (int i = first; i < last; ++i) {
      const double size = std::abs(a[i]) + std::abs(b[i]);
      if (size != 0) excess += std::abs(a[i] - b[i]) / size - kRounding;
    }
    *sum += excess;
  };
  return Entries::sum(probe, RowThreads::sum(static_cast<int>(primary.size()), 1, addExcess))[0] <=
         0;
}

}  // namespace Belos::Details

#endif  // BELOS_HERMITIAN_PROBE_HPP
