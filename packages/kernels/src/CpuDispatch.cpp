#include "kernels/CpuDispatch.hpp"

#include <cstdlib>

namespace RBiCG::Details {

int vectorWidth() {
  static const int width = [] {
    int widest = 2;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) widest = 4;
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) widest = 8;
#endif
    const char* limit = std::getenv("RBICG_VECTOR_WIDTH");
    while (limit != nullptr && widest > 2 && widest > std::atoi(limit)) widest /= 2;
    return widest;
  }();
  return width;
}

}  // namespace RBiCG::Details
