/// \file
/// \brief Wall-clock time.
#ifndef RBICG_STOPWATCH_HPP
#define RBICG_STOPWATCH_HPP

#include <chrono>

namespace RBiCG {

/// \brief Runs from its construction.
class Stopwatch {
 public:
  /// \brief The time so far.
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace RBiCG

#endif  // RBICG_STOPWATCH_HPP
