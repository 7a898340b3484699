/// \file
/// \brief Whether the tuned kernels for CPUs run, or the portable ones.
#ifndef RBICG_KERNEL_CHOICE_HPP
#define RBICG_KERNEL_CHOICE_HPP

#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

/// \brief Where Tpetra's vectors live.
using DeviceSpace = Map::execution_space;

/// \brief Always where that is not the host, and otherwise with RBICG_KERNELS=portable.
/// \throws InputError for another value than that or "tuned".
bool usesPortableKernels();

/// \brief In the place of that variable. It must not change while a preconditioner lives.
void preferPortableKernels(bool isPreferred);

/// \brief What an apply on the host adds to its cost, in passes over a vector.
inline double costOfCopiesToHost() {
  // Both systems go there and back, at about half of the speed of the host's own memory.
  constexpr double kCopies = 4, kPassesForCopy = 2;
  return usesPortableKernels() ? kCopies * kPassesForCopy : 0;
}

}  // namespace RBiCG::Details

#endif  // RBICG_KERNEL_CHOICE_HPP
