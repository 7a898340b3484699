#include "kernels/KernelChoice.hpp"

#include <atomic>
#include <cstdlib>
#include <string>

#include "RBiCG_Collective.hpp"

namespace RBiCG::Details {
namespace {

std::atomic<bool>& prefersPortableKernels() {
  static std::atomic<bool> isPreferred = [] {
    const char* text = std::getenv("RBICG_KERNELS");
    const std::string choice = text != nullptr ? text : "";
    if (!choice.empty() && choice != "portable" && choice != "tuned")
      throw InputError("RBICG_KERNELS must be \"portable\" or \"tuned\", not \"" + choice + '"');
    return choice == "portable";
  }();
  return isPreferred;
}

}  // namespace

bool usesPortableKernels() {
  return prefersPortableKernels() ||
         !std::is_same_v<DeviceSpace, Kokkos::DefaultHostExecutionSpace>;
}

void preferPortableKernels(bool isPreferred) { prefersPortableKernels() = isPreferred; }

}  // namespace RBiCG::Details
