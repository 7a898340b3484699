#include "Cycle.hpp"

#include <algorithm>

namespace RBiCG::Details {

template <class T>
void Cycle<T>::apply(const LaneVectors<T>& lanes) {
  for (Level<T>& level : levels) level.vectors.reshape(lanes, level.numVectorRows);
  if (lanes.width == 1) return applyTo<1>(lanes);
  lanes.width == 2 ? applyTo<2>(lanes) : applyTo<LaneShape::kWidest>(lanes);
}

// The dual lanes are conjugated on the way in and out, which makes an adjoint of the transpose.
template <class T>
template <int Width>
void Cycle<T>::applyTo(const LaneVectors<T>& lanes) {
  LevelVectors<T>& finest = levels.front().vectors;
  const auto forEachEntry = [&](const auto& visit) {
    forEachRowRange("RBiCG::interleave", static_cast<int>(scales.size()), [&](int first, int last) {
      const LaneVectors<T> own = lanes;
      const T* factors = rowFactors.empty() ? nullptr : rowFactors.data();
      for (std::size_t i = first; i < static_cast<std::size_t>(last); ++i) {
        const double scale = scales[i];
        const T factor = factors != nullptr ? scale * factors[i] : T(scale);
#pragma GCC unroll 8
        for (int lane = 0; lane < Width; ++lane) {
          const bool isDual = (Width == 1 ? own.firstSide : lane % 2) == Belos::DualSide;
          visit(own, i, lane, isDual, scale, factor);
        }
      }
    });
  };
  forEachEntry([b = finest.b.data()](const auto& own, std::size_t i, int lane, bool isDual,
                                     double scale, T factor) {
    b[i * Width + lane] =
        isDual ? scale * conjugated(own.in[lane][i]) : times(factor, own.in[lane][i]);
  });
  descendFrom(0, true);
  forEachEntry([x = finest.x.data()](const auto& own, std::size_t i, int lane, bool isDual,
                                     double scale, T factor) {
    if (own.out[lane] == nullptr) return;
    own.out[lane][i] =
        isDual ? conjugated(times(factor, x[i * Width + lane])) : scale * x[i * Width + lane];
  });
}

template <class T>
void Cycle<T>::descendFrom(std::size_t index, bool isFromZero) {
  Level<T>& level = levels[index];
  LevelVectors<T>& v = level.vectors;
  if (!level.smoother) {
    if (level.exact && isFromZero) level.exact->addSolution(v.shape, v.b.data(), v.x.data(), true);
    return;
  }
  level.smoother->smoothBefore(v, isFromZero);
  if (level.restriction) {
    // Both transfers subtract, and their signs cancel.
    LevelVectors<T>& coarse = levels[index + 1].vectors;
    level.restriction->template subtractFrom<T>(nullptr, v.shape, v.r.data(), coarse.b.data());
    for (int visit = 0; visit < numVisits; ++visit) descendFrom(index + 1, visit == 0);
    level.prolongation->subtractFrom(v.x.data(), v.shape, coarse.x.data(), v.x.data());
  }
  level.smoother->smoothAfter(v);
}

template struct Cycle<double>;
template struct Cycle<std::complex<double>>;

}  // namespace RBiCG::Details
