/// \file
/// \brief What the portable kernels share. The files of this folder need nothing but Kokkos.
#ifndef RBICG_PORTABLE_BASICS_HPP
#define RBICG_PORTABLE_BASICS_HPP

#include <Kokkos_Core.hpp>
#include <complex>
#include <cstddef>
#include <vector>

/// \brief Kernels for any execution space. Their pointers are into views of its memory.
namespace RBiCG::Details::Portable {

template <class T>
struct NativeOf {
  using Type = T;
};
template <class Real>
struct NativeOf<std::complex<Real>> {
  using Type = Kokkos::complex<Real>;
};

/// \brief The type with the same bytes that a device can compute with.
template <class T>
using Native = typename NativeOf<T>::Type;

template <class T>
Native<T>* native(T* pointer) {
  return reinterpret_cast<Native<T>*>(pointer);
}
template <class T>
const Native<T>* native(const T* pointer) {
  return reinterpret_cast<const Native<T>*>(pointer);
}

template <class Space>
inline constexpr bool kIsCpu = Kokkos::SpaceAccessibility<Space, Kokkos::HostSpace>::accessible;

template <class T, class Space>
using Array = Kokkos::View<Native<T>*, typename Space::memory_space>;

template <class Space>
using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<std::ptrdiff_t>>;

template <class To, class From, class T>
void copyBetween(T* to, const T* from, std::size_t count) {
  using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
  if (count == 0) return;
  Kokkos::deep_copy(
      Kokkos::View<char*, To, Unmanaged>(reinterpret_cast<char*>(to), count * sizeof(T)),
      Kokkos::View<const char*, From, Unmanaged>(reinterpret_cast<const char*>(from),
                                                 count * sizeof(T)));
}

template <class Space, class T>
void toDevice(Native<T>* to, const T* from, std::size_t count) {
  copyBetween<typename Space::memory_space, Kokkos::HostSpace>(to, native(from), count);
}

template <class Space, class T>
void toHost(T* to, const Native<T>* from, std::size_t count) {
  copyBetween<Kokkos::HostSpace, typename Space::memory_space>(native(to), from, count);
}

/// \brief Keeps a larger array. The entries are lost if it grows.
template <class View>
void makeRoom(View& array, std::size_t count) {
  if (array.size() >= count) return;
  array = {};
  array = View(Kokkos::view_alloc(Kokkos::WithoutInitializing, "RBiCG::portable"), count);
}

template <class Space, class T>
Array<T, Space> onDevice(const std::vector<T>& entries) {
  Array<T, Space> array;
  makeRoom(array, entries.size());
  toDevice<Space>(array.data(), entries.data(), entries.size());
  return array;
}

/// \brief work(0), ..., work(Count - 1) without a loop, so that small arrays stay in registers.
template <int Count, class Work>
KOKKOS_FORCEINLINE_FUNCTION void forEachOf(const Work& work) {
  if constexpr (Count > 1) forEachOf<Count - 1>(work);
  work(Count - 1);
}

KOKKOS_INLINE_FUNCTION double conjugated(double value) { return value; }
KOKKOS_INLINE_FUNCTION Kokkos::complex<double> conjugated(const Kokkos::complex<double>& value) {
  return {value.real(), -value.imag()};
}

KOKKOS_INLINE_FUNCTION double widened(double value) { return value; }
template <class Real>
KOKKOS_INLINE_FUNCTION Kokkos::complex<double> widened(const Kokkos::complex<Real>& value) {
  return {static_cast<double>(value.real()), static_cast<double>(value.imag())};
}

/// \brief As Details::roughSizeOf().
KOKKOS_INLINE_FUNCTION double roughSizeOf(double value) { return value < 0 ? -value : value; }
KOKKOS_INLINE_FUNCTION double roughSizeOf(const Kokkos::complex<double>& value) {
  return roughSizeOf(value.real()) + roughSizeOf(value.imag());
}

}  // namespace RBiCG::Details::Portable

#endif  // RBICG_PORTABLE_BASICS_HPP
