/// \file
/// \brief Runs a kernel with the widest vector instructions of the processor at hand.
#ifndef RBICG_CPU_DISPATCH_HPP
#define RBICG_CPU_DISPATCH_HPP

#include <type_traits>

namespace RBiCG::Details {

/// \brief The doubles in a register: 8 with AVX-512, 4 with AVX2 and FMA, otherwise 2.
///
/// The environment variable RBICG_VECTOR_WIDTH can lower it.
int vectorWidth();

template <int Width>
using WidthTag = std::integral_constant<int, Width>;

// `flatten` inlines the whole kernel, which is thereby compiled once for each target. No function
// with wide instructions is left that the linker could pick for an older processor.
#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx512f,avx512vl,avx512dq,avx2,fma"), gnu::flatten]] void runAvx512(
    const Kernel& kernel) {
  kernel(WidthTag<8>());
}

template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] void runAvx2(const Kernel& kernel) {
  kernel(WidthTag<4>());
}
#endif

template <class Kernel>
[[gnu::flatten]] void runPortably(const Kernel& kernel) {
  kernel(WidthTag<2>());
}

/// \brief Calls kernel(WidthTag<vectorWidth()>()).
template <class Kernel>
void runVectorized(const Kernel& kernel) {
#if defined(__x86_64__)
  if (vectorWidth() == 8) return runAvx512(kernel);
  if (vectorWidth() == 4) return runAvx2(kernel);
#endif
  runPortably(kernel);
}

}  // namespace RBiCG::Details

#endif  // RBICG_CPU_DISPATCH_HPP
