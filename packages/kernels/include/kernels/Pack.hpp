/// \file
/// \brief A few scalars that are computed on together, in one register where there is one.
#ifndef RBICG_PACK_HPP
#define RBICG_PACK_HPP

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace RBiCG::Details {

inline double conjugated(double value) { return value; }
inline std::complex<double> conjugated(std::complex<double> value) { return std::conj(value); }

inline bool isFinite(double value) { return std::isfinite(value); }
inline bool isFinite(std::complex<double> value) {
  return std::isfinite(value.real()) && std::isfinite(value.imag());
}

// The library's own product rescues infinities, through a call that no loop can afford.
inline double times(double a, double b) { return a * b; }
inline std::complex<double> times(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// \brief Within a factor of 1.5 of the magnitude, and far cheaper.
inline double roughSizeOf(double value) { return std::abs(value); }
inline double roughSizeOf(std::complex<double> value) {
  return std::abs(value.real()) + std::abs(value.imag());
}

/// \brief Asks for entry[distance], which may lie outside the array.
template <class T>
void prefetchAt(const T* entry, std::ptrdiff_t distance) {
  const std::uintptr_t address =
      reinterpret_cast<std::uintptr_t>(entry) + distance * static_cast<std::ptrdiff_t>(sizeof(T));
  __builtin_prefetch(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
}

/// \brief Asks for what a loop over a matrix's entries will read a few hundred entries later.
///
/// Beside the indexed loads, the processor's own prefetcher falls behind.
template <int Step = 1, class T>
void prefetchAhead(const T* entry, int valuesInEntry = 1) {
  constexpr std::ptrdiff_t kEntriesAhead = 256;
  prefetchAt(entry, Step * kEntriesAhead * valuesInEntry);
}

template <class SC>
inline constexpr int kDoublesIn = sizeof(SC) / sizeof(double);

/// \brief N scalars, for registers of `Width` doubles. Value-initialization gives zeros.
///
/// This one needs several registers. As one vector type, GCC would keep it in memory, and take
/// several times as long.
template <class SC, int N, int Width = N* kDoublesIn<SC>, class = void>
struct Pack {
  using Half = Pack<SC, N / 2, Width>;
  Half low, high;

  SC get(int i) const { return i < N / 2 ? low.get(i) : high.get(i - N / 2); }
  static Pack load(const SC* from) { return {Half::load(from), Half::load(from + N / 2)}; }

  void store(SC* to) const {
    low.store(to);
    high.store(to + N / 2);
  }

  /// \brief lane(0), lane(1), ...
  template <class Lane>
  static Pack of(const Lane& lane) {
    return {Half::of(lane), Half::of([&](int i) { return lane(i + N / 2); })};
  }

  /// \brief even, odd, even, odd, ..., from two stored values of any precision.
  template <class Stored>
  static Pack alternating(const Stored* pair) {
    if constexpr (N == 2) {
      return of([&](int i) { return SC(pair[i]); });
    } else {
      const Half half = Half::alternating(pair);
      return {half, half};
    }
  }

  /// \brief All lanes times a stored value of any precision, which may be real where they are not.
  template <class Stored>
  Pack timesStored(Stored value) const {
    return {low.timesStored(value), high.timesStored(value)};
  }

  friend Pack operator*(const Pack& a, const Pack& b) { return {a.low * b.low, a.high * b.high}; }

  void operator+=(const Pack& other) {
    low += other.low;
    high += other.high;
  }

  void operator-=(const Pack& other) {
    low -= other.low;
    high -= other.high;
  }
};

/// \brief One double.
template <int Width>
struct Pack<double, 1, Width> {
  double lane;

  double get(int /*i*/) const { return lane; }
  static Pack load(const double* from) { return {*from}; }
  void store(double* to) const { *to = lane; }
  template <class Lane>
  static Pack of(const Lane& valueOf) {
    return {valueOf(0)};
  }
  static Pack filled(double value) { return {value}; }
  Pack timesStored(double value) const { return {value * lane}; }
  Pack conjugate() const { return *this; }
  friend Pack operator*(const Pack& a, const Pack& b) { return {a.lane * b.lane}; }
  void operator+=(const Pack& other) { lane += other.lane; }
  void operator-=(const Pack& other) { lane -= other.lane; }
  double sum() const { return lane; }
};

template <class T, int N>
struct VectorOf {
  using Type [[gnu::vector_size(N * sizeof(T))]] = T;
};

/// \brief Doubles that fit one register.
template <int N, int Width>
struct Pack<double, N, Width, std::enable_if_t<(N > 1 && N <= Width)>> {
  using Vector = typename VectorOf<double, N>::Type;
  Vector lanes;

  double get(int i) const { return lanes[i]; }
  static Pack load(const double* from) {
    Pack pack;
    std::memcpy(&pack.lanes, from, sizeof(Vector));
    return pack;
  }
  static Pack load(const float* from) {
    typename VectorOf<float, N>::Type singles;
    std::memcpy(&singles, from, sizeof singles);
    return of([&](int i) -> double { return singles[i]; });
  }

  void store(double* to) const { std::memcpy(to, &lanes, sizeof(Vector)); }
  static Pack filled(double value) { return {value - Vector{}}; }
  // Spelt out lane by lane, these two would compile to a masked load for each lane.
  static Pack alternating(const double* pair) {
    if constexpr (N == 2) {
      return load(pair);
    } else {
      constexpr double kZeroOne[] = {0, 1, 0, 1, 0, 1, 0, 1, 0};
      return {pair[0] * load(kZeroOne + 1).lanes + pair[1] * load(kZeroOne).lanes};
    }
  }
  static Pack alternating(const float* pair) {
#ifdef __SSE2__
    // GCC would convert the two one by one.
    if constexpr (N == 2) return {_mm_cvtps_pd(_mm_castsi128_ps(_mm_loadu_si64(pair)))};
#endif
    std::uint64_t both = 0;
    std::memcpy(&both, pair, sizeof both);
    const auto repeated = both + typename VectorOf<std::uint64_t, N / 2>::Type{};
    typename VectorOf<float, N>::Type singles;
    std::memcpy(&singles, &repeated, sizeof singles);
    return {__builtin_convertvector(singles, Vector)};
  }
  Pack timesStored(double value) const { return {value * lanes}; }
  Pack conjugate() const { return *this; }

  Pack withPairsSwapped() const {
    return of([&](int i) { return lanes[i ^ 1]; });
  }

  Pack withOddNegated() const {
    return *this * of([](int i) { return i % 2 == 0 ? 1.0 : -1.0; });
  }

  template <class Lane>
  static Pack of(const Lane& lane) {
    return of(lane, std::make_index_sequence<N>());
  }

  // As one expression, which the compiler turns into one conversion or shuffle.
  template <class Lane, std::size_t... Index>
  static Pack of(const Lane& lane, std::index_sequence<Index...> /*all*/) {
    return {Vector{lane(Index)...}};
  }
  friend Pack operator*(const Pack& a, const Pack& b) { return {a.lanes * b.lanes}; }
  void operator+=(const Pack& other) { lanes += other.lanes; }
  void operator-=(const Pack& other) { lanes -= other.lanes; }
  double sum() const {
    if constexpr (N == 2) {
      return lanes[0] + lanes[1];
    } else {
      std::array<double, N> all;
      store(all.data());
      auto half = Pack<double, N / 2>::load(all.data());
      half += Pack<double, N / 2>::load(all.data() + N / 2);
      return half.sum();
    }
  }
};

/// \brief Complex numbers that fit one register.
template <int N, int Width>
struct Pack<std::complex<double>, N, Width, std::enable_if_t<(2 * N <= Width)>> {
  using SC = std::complex<double>;
  using Parts = Pack<double, 2 * N>;
  Parts parts;

  SC get(int i) const { return {parts.get(2 * i), parts.get(2 * i + 1)}; }

  static Pack load(const SC* from) { return {Parts::load(reinterpret_cast<const double*>(from))}; }
  void store(SC* to) const { parts.store(reinterpret_cast<double*>(to)); }

  template <class Lane>
  static Pack of(const Lane& lane) {
    return {Parts::of(
        [&](int i) { return i % 2 == 0 ? SC(lane(i / 2)).real() : SC(lane(i / 2)).imag(); })};
  }

  static Pack filled(SC value) {
    return of([&](int /*lane*/) { return value; });
  }

  template <class Stored>
  static Pack alternating(const Stored* pair) {
    return of([&](int lane) { return SC(pair[lane % 2]); });
  }

  template <class Stored>
  Pack timesStored(Stored value) const {
    Parts product = parts.timesStored(std::real(value));
    if constexpr (!std::is_floating_point_v<Stored>) product += timesI().timesStored(value.imag());
    return {product};
  }

  Pack conjugate() const { return {parts.withOddNegated()}; }

  friend Pack operator*(const Pack& a, const Pack& b) {
    Parts product = Parts::of([&](int i) { return a.parts.get(i & ~1); }) * b.parts;
    product += Parts::of([&](int i) { return a.parts.get(i | 1); }) * b.timesI();
    return {product};
  }

  void operator+=(const Pack& other) { parts += other.parts; }
  void operator-=(const Pack& other) { parts -= other.parts; }

  SC sum() const {
    SC total = get(0);
    for (int i = 1; i < N; ++i) total += get(i);
    return total;
  }

  Parts timesI() const { return parts.withOddNegated().withPairsSwapped(); }
};

}  // namespace RBiCG::Details

#endif  // RBICG_PACK_HPP
