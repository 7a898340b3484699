/// \file
/// \brief Sets the number of OpenBLAS's threads for a while.
#ifndef RBICG_BLAS_THREADS_HPP
#define RBICG_BLAS_THREADS_HPP

namespace RBiCG::Details {

/// \brief Only a factorization has dense work that is worth threads. At other times, OpenBLAS's
/// would spin on the cores of ours and of other ranks.
class BlasThreads {
 public:
  /// \param count 0 changes nothing.
  explicit BlasThreads(int count);
  ~BlasThreads();
  BlasThreads(const BlasThreads&) = delete;
  BlasThreads& operator=(const BlasThreads&) = delete;

 private:
  int before_ = 0;  // Unless nothing was changed.
};

}  // namespace RBiCG::Details

#endif  // RBICG_BLAS_THREADS_HPP
