/// \file
/// \brief When a kept preconditioner has cost more than a new one would.
#ifndef RBICG_RENEWAL_POLICY_HPP
#define RBICG_RENEWAL_POLICY_HPP

#include <algorithm>
#include <cmath>

#include "RBiCG_DualPreconditioner.hpp"

namespace RBiCG::Details {

/// \brief Sums the iterations lost to a stale preconditioner, and renews once they equal its price.
///
/// That is never worse than twice the best choice in hindsight. It counts iterations, not seconds,
/// so that all ranks agree and runs repeat.
class RenewalPolicy {
 public:
  /// \brief A relative change of the rows beyond which the old factors are not even tried.
  static constexpr double kLargestChange = 0.5;

  RenewalPolicy() = default;
  explicit RenewalPolicy(const PreconditionerCosts& costs)
      : price_(costs.apply > 0 ? static_cast<int>(std::lround(costs.setup / costs.apply)) : 0) {}

  bool isDue() const { return lost_ >= price_; }

  /// \brief The iterations after which a solve with stale factors is cut short for a renewal.
  int patience() const { return longestSolve_ + price_; }

  void note(const Belos::SolveStatistics& solve, bool isStale) {
    const auto& history = solve.residualHistory;
    // A stock solver leaves no history; its solves are taken to be alike.
    const double decades = history.empty() ? 8 : std::log10(history.front() / history.back());
    longestSolve_ = std::max(longestSolve_, solve.iterations);
    if (!(decades >= 1 && std::isfinite(decades))) return;
    bestPace_ = std::min(bestPace_, solve.iterations / decades);
    // The pace varies by a quarter from one right-hand side to the next anyway.
    if (isStale) lost_ += std::max(0.0, solve.iterations - 1.25 * bestPace_ * decades);
  }

 private:
  int price_ = 0;  // In iterations.
  double bestPace_ = HUGE_VAL;
  double lost_ = 0;
  int longestSolve_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_RENEWAL_POLICY_HPP
