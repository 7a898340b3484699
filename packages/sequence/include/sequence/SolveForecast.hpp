/// \file
/// \brief Predicts from its progress so far how long a solve will take.
#ifndef RBICG_SOLVE_FORECAST_HPP
#define RBICG_SOLVE_FORECAST_HPP

#include <algorithm>
#include <vector>

#include "BelosProgressMonitor.hpp"

namespace RBiCG::Details {

/// \brief Follows the iterations with one preconditioner. note() comes first.
class SolveForecast {
 public:
  /// \param limit The iterations that the system may take in all, with any preconditioner.
  explicit SolveForecast(int limit) : limit_(limit) {}

  void note(const Belos::SolveProgress& progress) {
    // A tolerance of 0 is met once all digits are right.
    constexpr double kAllDigits = 16;
    if (toGo_.empty()) first_ = progress.iterations;
    toGo_.resize(progress.iterations - first_ + 1, toGo_.empty() ? 0 : toGo_.back());
    toGo_.back() = std::min(progress.decadesToGo, kAllDigits);
  }

  /// \brief The iterations with this preconditioner so far.
  int done() const { return static_cast<int>(toGo_.size()) - 1; }

  /// \brief That they had to gain.
  double decades() const { return toGo_.front(); }

  /// \brief The iterations still to come at the pace of the latter half so far.
  double remaining() const {
    // Convergence can set in at any time, so a solve at a standstill gets the benefit of this much.
    constexpr double kLeastGain = 0.1;
    const int half = done() / 2;
    return (done() - half) * toGo_.back() / std::max(toGo_[half] - toGo_.back(), kLeastGain);
  }

  /// \brief Whether it is time to try something else, while there are iterations left for that.
  bool willMissLimit() const {
    // A limit below this says nothing about the preconditioner.
    constexpr int kLeastTrial = 20;
    // Even new direct factors need a few steps.
    constexpr int kReserve = 10;
    if (done() < kLeastTrial || toGo_.back() == 0) return false;
    const int left = limit_ - first_ - done();
    if (left <= kReserve) return left == kReserve || (left > 0 && remaining() > left);
    // Krylov methods speed up as they go, so the forecast must miss by a margin.
    return left <= done() && remaining() > 2 * left;
  }

  /// \brief Whether to give up what was kept from other matrices, while a solve from scratch still
  /// fits into the limit.
  bool isShortOfTime() const {
    constexpr int kShareOnTrust = 3, kLeastSteps = 2;
    // Forecasts are often off by this factor.
    constexpr double kMargin = 2;
    const int used = first_ + done();
    return kShareOnTrust * used >= limit_ && done() >= kLeastSteps &&
           used + (2 * used <= limit_ ? kMargin : 1) * remaining() > limit_;
  }

 private:
  int limit_;
  int first_ = 0;
  std::vector<double> toGo_;  // The decades, after each iteration.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SOLVE_FORECAST_HPP
