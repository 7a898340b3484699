/// \file
/// \brief Keeps OpenBLAS on one thread for a while.
#ifndef RBICG_ONE_BLAS_THREAD_HPP
#define RBICG_ONE_BLAS_THREAD_HPP

#include <dlfcn.h>

namespace RBiCG::Driver {

/// \brief The dense problems are tiny. OpenBLAS's own threads would only spin on the cores of
/// Kokkos's threads and of other ranks.
class OneBlasThread {
 public:
  OneBlasThread() {
    static void* const get = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
    if (get != nullptr) before_ = reinterpret_cast<int (*)()>(get)();
    if (before_ > 1) setThreads(1);
  }
  ~OneBlasThread() {
    if (before_ > 1) setThreads(before_);
  }
  OneBlasThread(const OneBlasThread&) = delete;
  OneBlasThread& operator=(const OneBlasThread&) = delete;

 private:
  static void setThreads(int count) {
    static void* const set = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    if (set != nullptr) reinterpret_cast<void (*)(int)>(set)(count);
  }

  int before_ = 1;
};

}  // namespace RBiCG::Driver

#endif  // RBICG_ONE_BLAS_THREAD_HPP
