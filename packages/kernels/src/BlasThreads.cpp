#include "kernels/BlasThreads.hpp"

#include <dlfcn.h>

namespace RBiCG::Details {
namespace {

// Both do nothing with another BLAS.
int threadsOfOpenBlas() {
  static void* const get = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
  return get != nullptr ? reinterpret_cast<int (*)()>(get)() : 0;
}

void setThreadsOfOpenBlas(int count) {
  static void* const set = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (set != nullptr) reinterpret_cast<void (*)(int)>(set)(count);
}

}  // namespace

BlasThreads::BlasThreads(int count) {
  if (count == 0 || count == threadsOfOpenBlas()) return;
  before_ = threadsOfOpenBlas();
  setThreadsOfOpenBlas(count);
}

BlasThreads::~BlasThreads() {
  if (before_ > 0) setThreadsOfOpenBlas(before_);
}

}  // namespace RBiCG::Details
