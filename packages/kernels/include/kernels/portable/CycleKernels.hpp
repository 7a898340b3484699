/// \file
/// \brief The steps of a multigrid cycle and of its adjoint, on interleaved vectors.
#ifndef RBICG_PORTABLE_CYCLE_KERNELS_HPP
#define RBICG_PORTABLE_CYCLE_KERNELS_HPP

#include <type_traits>

#include "kernels/portable/Basics.hpp"

namespace RBiCG::Details::Portable {

/// \brief As LaneShape: one lane of `firstSide`, or primary and dual lanes in turn.
struct Lanes {
  static constexpr int kWidest = 8;

  KOKKOS_FUNCTION bool isDual(int lane) const { return (firstSide + lane) % 2 == 1; }

  int width, firstSide;
};

/// \brief As PairedMatrix.
template <class Stored>
struct PairedRows {
  int numRows;
  const int* starts;
  const int* columns;
  const Stored* values;
  bool isShared;
};

/// \brief r = base - (D + rows) x. The result is r, or with a weight x + weight D^-1 r.
template <class T>
struct RowStep {
  const T* base;  ///< Null for zero. It may be `out`.
  const T* x;
  T* out;
  const T* diagonal = nullptr;  ///< Null for zero. With a weight, its inverse.
  double weight = 0;
};

/// \brief Each thread takes `Count` neighbouring lanes of a row.
template <class T, class Stored, int Count, bool IsShared>
struct RowKernel {
  KOKKOS_FUNCTION void operator()(std::ptrdiff_t index) const {
    const std::ptrdiff_t i = index >> groupBits, at = index * Count;
    const T* const x = step.x + (at - (i << groupBits) * Count);
    T sum[Count] = {};
    if (step.base != nullptr) forEachOf<Count>([&](int k) { sum[k] = step.base[at + k]; });
    for (std::ptrdiff_t e = rows.starts[i], end = rows.starts[i + 1]; e < end; ++e) {
      const T* const known =
          x + (static_cast<std::ptrdiff_t>(rows.columns[e]) << groupBits) * Count;
      forEachOf<Count>(
          [&](int k) { sum[k] -= widened(rows.values[IsShared ? e : 2 * e + k]) * known[k]; });
    }
    if (step.weight != 0) {
      const T factor = step.weight * step.diagonal[i];
      forEachOf<Count>(
          [&](int k) { sum[k] = (1 - step.weight) * step.x[at + k] + factor * sum[k]; });
    } else if (step.diagonal != nullptr) {
      forEachOf<Count>([&](int k) { sum[k] -= step.diagonal[i] * step.x[at + k]; });
    }
    forEachOf<Count>([&](int k) { step.out[at + k] = sum[k]; });
  }

  PairedRows<Stored> rows;
  RowStep<T> step;
  int groupBits;  ///< A row has 2^groupBits threads.
};

template <class Space, class T, class Stored>
void takeStep(PairedRows<Stored> rows, Lanes lanes, const RowStep<T>& step) {
  int groupBits = 0;
  while (2 << groupBits < lanes.width) ++groupBits;
  if (!rows.isShared && rows.values != nullptr) rows.values += lanes.firstSide;
  const auto launch = [&](const auto& kernel) {
    Kokkos::parallel_for("RBiCG::levelStep",
                         Range<Space>(0, static_cast<std::ptrdiff_t>(rows.numRows) << groupBits),
                         kernel);
  };
  if (lanes.width == 1 && rows.isShared)
    return launch(RowKernel<T, Stored, 1, true>{rows, step, 0});
  if (lanes.width == 1) return launch(RowKernel<T, Stored, 1, false>{rows, step, 0});
  if (rows.isShared) return launch(RowKernel<T, Stored, 2, true>{rows, step, groupBits});
  launch(RowKernel<T, Stored, 2, false>{rows, step, groupBits});
}

/// \brief x = weight D^-1 b
template <class T>
struct FirstStepKernel {
  KOKKOS_FUNCTION void operator()(std::ptrdiff_t i) const {
    const T factor = weight * inverseDiagonal[i];
    for (std::ptrdiff_t at = i * width; at < (i + 1) * width; ++at) x[at] = factor * b[at];
  }

  const T *inverseDiagonal, *b;
  T* x;
  double weight;
  int width;
};

/// \brief Row i of `packed` is row rows[i] of x.
template <class T>
struct PackKernel {
  KOKKOS_FUNCTION void operator()(std::ptrdiff_t i) const {
    for (int lane = 0; lane < width; ++lane)
      packed[i * width + lane] = x[static_cast<std::ptrdiff_t>(rows[i]) * width + lane];
  }

  const int* rows;
  const T* x;
  T* packed;
  int width;
};

/// \brief Between the user's columns and the finest level, with the scales and conjugations of
/// Cycle.
///
/// The columns are taken as doubles, since those of a real form need not be aligned as Kokkos's
/// complex numbers are.
template <class T, bool IsInward>
struct InterleaveKernel {
  static constexpr int kParts = std::is_same_v<T, double> ? 1 : 2;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t i) const {
    const double scale = scales[i];
    const T factor = rowFactors != nullptr ? scale * rowFactors[i] : T(scale);
    for (int lane = 0; lane < lanes.width; ++lane) {
      T& entry = level[i * lanes.width + lane];
      if constexpr (IsInward) {
        T given{};
        partsTo(reinterpret_cast<double*>(&given), in[lane] + i * kParts);
        entry = lanes.isDual(lane) ? scale * conjugated(given) : factor * given;
      } else if (out[lane] != nullptr) {
        const T result = lanes.isDual(lane) ? conjugated(factor * entry) : scale * entry;
        partsTo(out[lane] + i * kParts, reinterpret_cast<const double*>(&result));
      }
    }
  }

  KOKKOS_FUNCTION static void partsTo(double* to, const double* from) {
    forEachOf<kParts>([&](int part) { to[part] = from[part]; });
  }

  Lanes lanes;
  const double* scales;
  const T* rowFactors;  ///< Null for ones.
  T* level;
  const double* in[Lanes::kWidest];
  double* out[Lanes::kWidest];  ///< Null for a spare lane.
};

}  // namespace RBiCG::Details::Portable

#endif  // RBICG_PORTABLE_CYCLE_KERNELS_HPP
