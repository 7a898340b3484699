/// \file
/// \brief Makes the processor round tiny results to zero for a while.
#ifndef RBICG_FLUSHED_DENORMALS_HPP
#define RBICG_FLUSHED_DENORMALS_HPP

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace RBiCG::Details {

/// \brief The entries of factors decay with the distance, and in single precision soon underflow.
/// Many processors take a hundred times as long for each such number. It acts on this thread.
class FlushedDenormals {
 public:
#ifdef __SSE2__
  explicit FlushedDenormals(bool isWanted) : before_(_MM_GET_FLUSH_ZERO_MODE()) {
    if (isWanted) _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  }
  ~FlushedDenormals() { _MM_SET_FLUSH_ZERO_MODE(before_); }
#else
  explicit FlushedDenormals(bool /*isWanted*/) {}
#endif
  FlushedDenormals(const FlushedDenormals&) = delete;
  FlushedDenormals& operator=(const FlushedDenormals&) = delete;

 private:
  unsigned before_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_FLUSHED_DENORMALS_HPP
