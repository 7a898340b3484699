/// \file
/// \brief Pauses for something that has not paid.
#ifndef BELOS_BACKOFF_HPP
#define BELOS_BACKOFF_HPP

#include <algorithm>

namespace Belos::Details {

/// \brief Skips something that did not pay for some solves, and for twice as many each time.
class Backoff {
 public:
  Backoff(int firstPause, int longestPause) : first_(firstPause), longest_(longestPause) {}

  /// \brief Whether to go without it in this solve, which counts towards the pause.
  bool skipsThisSolve() {
    if (left_ == 0) return false;
    --left_;
    return true;
  }
  void pause() { left_ = length_ = std::clamp(2 * length_, first_, longest_); }
  void reset() { left_ = length_ = 0; }
  int solvesLeft() const { return left_; }

 private:
  int first_;
  int longest_;
  int length_ = 0;
  int left_ = 0;
};

}  // namespace Belos::Details

#endif  // BELOS_BACKOFF_HPP
