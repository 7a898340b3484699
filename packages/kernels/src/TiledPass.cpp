#include "kernels/TiledPass.hpp"

#include <algorithm>
#include <complex>
#include <type_traits>

#include "kernels/CpuDispatch.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {
namespace {

// A tile of a hundred columns fits the second-level cache.
constexpr int kTileRows = 1024;

// Calls work(WidthTag<count>()) for a count from 1 to Most.
template <int Most, class Work>
void withCount(int count, const Work& work) {
  if constexpr (Most > 1) {
    if (count < Most) return withCount<Most - 1>(count, work);
  }
  work(WidthTag<Most>());
}

// Targets [target, target + Targets) on as many rows as fill whole steps of Depth packs. The sums
// stay in registers while the sources stream by. Returns the first row that is left.
template <int Lanes, int Depth, int Targets, class SC>
int combineRows(const typename TiledPass<SC>::Combination& c, int target, int row, int last) {
  using P = Pack<SC, Lanes>;
  const int numSources = static_cast<int>(c.sources.size());
  const SC* const* sources = c.sources.data();
  const SC* coefficients = c.coefficients + target * numSources;
  const SC keep = c.keep;
  SC* targets[Targets];
  std::copy_n(c.targets.data() + target, Targets, targets);

  for (; row + Lanes * Depth <= last; row += Lanes * Depth) {
    P sum[Targets][Depth];
#pragma GCC unroll 32
    for (int i = 0; i < Targets * Depth; ++i) {
      const SC* old = targets[i / Depth] + row + i % Depth * Lanes;
      sum[i / Depth][i % Depth] = keep == SC(0) ? P{} : P::filled(keep) * P::load(old);
    }
    for (int j = 0; j < numSources; ++j) {
#pragma GCC unroll 32
      for (int i = 0; i < Targets * Depth; ++i) {
        sum[i / Depth][i % Depth] += P::load(sources[j] + row + i % Depth * Lanes)
                                         .timesStored(coefficients[j + i / Depth * numSources]);
      }
    }
#pragma GCC unroll 32
    for (int i = 0; i < Targets * Depth; ++i) {
      sum[i / Depth][i % Depth].store(targets[i / Depth] + row + i % Depth * Lanes);
    }
  }
  return row;
}

// A Left x Right block of products over whole packs of rows. Returns the first row that is left.
template <int Lanes, int Left, int Right, class SC>
int multiplyRows(const SC* const* left, const SC* const* right, int row, int last, SC* sums,
                 int stride) {
  using P = Pack<SC, Lanes>;
  // Small blocks take several steps at once, or each addition would wait for the one before.
  constexpr int kDepth = Lanes == 1 ? 1 : Left * Right <= 2 ? 4 : Left * Right <= 4 ? 2 : 1;
  constexpr int kBlock = Left * Right;
  P sum[kBlock * kDepth];
#pragma GCC unroll 32
  for (int i = 0; i < kBlock * kDepth; ++i) sum[i] = P{};
  for (; row + Lanes * kDepth <= last; row += Lanes * kDepth) {
#pragma GCC unroll 32
    for (int i = 0; i < kBlock * kDepth; ++i) {
      const int at = row + i / kBlock * Lanes;
      sum[i] += P::load(left[i % Left] + at).conjugate() * P::load(right[i % kBlock / Left] + at);
    }
  }
#pragma GCC unroll 32
  for (int i = kBlock; i < kBlock * kDepth; ++i) sum[i % kBlock] += sum[i];
#pragma GCC unroll 32
  for (int i = 0; i < kBlock; ++i) sums[i % Left + i / Left * stride] += sum[i].sum();
  return row;
}

// The block sizes follow the registers: 32 with AVX-512, otherwise 16.
template <class SC, int Width>
struct Shape {
  static constexpr bool kIsReal = std::is_same_v<SC, double>;
  static constexpr int kLanes = kIsReal ? Width : Width / 2;
  static constexpr int kDepth = Width == 8 ? 4 : 2;
  static constexpr int kTargets = kIsReal ? 5 : 3;
  static constexpr int kLeft = kIsReal ? 5 : 3;
  static constexpr int kRight = Width == 8 ? 4 : 2;
};

template <class SC>
void combineTile(const typename TiledPass<SC>::Combination& c, int first, int last) {
  runVectorized([&](auto width) {
    using S = Shape<SC, width()>;
    const int numTargets = static_cast<int>(c.targets.size());
    for (int target = 0; target < numTargets; target += S::kTargets) {
      const int count = std::min(S::kTargets, numTargets - target);
      int rest = first;
      withCount<S::kTargets>(count, [&](auto targets) {
        rest = combineRows<S::kLanes, S::kDepth, targets(), SC>(c, target, first, last);
      });
      for (int t = target; t < target + count; ++t) combineRows<1, 1, 1, SC>(c, t, rest, last);
    }
  });
}

template <class SC>
void multiplyTile(const typename TiledPass<SC>::Products& p, int first, int last, SC* sums) {
  runVectorized([&](auto width) {
    using S = Shape<SC, width()>;
    const int rows = static_cast<int>(p.left.size());
    const int cols = static_cast<int>(p.right.size());
    for (int j = 0; j < cols; j += S::kRight) {
      const int numRight = std::min(S::kRight, cols - j);
      for (int i = 0; i < (p.upperOnly ? j + numRight : rows); i += S::kLeft) {
        const int numLeft = std::min(S::kLeft, rows - i);
        SC* block = sums + p.offset + i + j * rows;
        int rest = first;
        withCount<S::kLeft>(numLeft, [&](auto left) {
          withCount<S::kRight>(numRight, [&](auto right) {
            rest = multiplyRows<S::kLanes, decltype(left)::value, right()>(
                &p.left[i], &p.right[j], first, last, block, rows);
          });
        });
        for (int e = 0; rest < last && e < numLeft * numRight; ++e) {
          multiplyRows<1, 1, 1>(&p.left[i + e % numLeft], &p.right[j + e / numLeft], rest, last,
                                block + e % numLeft + e / numLeft * rows, rows);
        }
      }
    }
  });
}

}  // namespace

template <class SC>
void TiledPass<SC>::run(int first, int last, SC* sums) const {
  for (int begin = first; begin < last; begin += std::min(kTileRows, last - begin)) {
    const int end = begin + std::min(kTileRows, last - begin);
    for (const auto& combination : combinations) combineTile<SC>(combination, begin, end);
    for (const auto& product : products) multiplyTile<SC>(product, begin, end, sums);
  }
}

template struct TiledPass<double>;
template struct TiledPass<std::complex<double>>;

}  // namespace RBiCG::Details
