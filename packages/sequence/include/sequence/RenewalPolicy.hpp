/// \file
/// \brief When a kept preconditioner has cost more than a new one would.
#ifndef RBICG_RENEWAL_POLICY_HPP
#define RBICG_RENEWAL_POLICY_HPP

#include <algorithm>
#include <cmath>

#include "sequence/SolveForecast.hpp"

namespace RBiCG::Details {

/// \brief A solve loses the iterations that the preconditioner of its own matrix would have saved.
///
/// While the matrix keeps moving, a new preconditioner would go through the same losses again. So
/// it is due once a solve loses more than the mean one did, with the price counted in. That finds
/// slow creep, and bears with a steady loss. For a matrix that stays, it is due once the losses add
/// up to the price.
///
/// It counts iterations, not seconds, so that all ranks agree and runs repeat. A change is that of
/// the matrix since the preconditioner was computed, relative to the size of its rows.
class RenewalPolicy {
 public:
  /// \param price Of the new preconditioner, in iterations with it.
  void noteRenewal(double price) {
    const double hopeless = hopelessChange_;
    *this = {};
    hopelessChange_ = hopeless;
    price_ = price;
  }

  /// \brief Whether to renew before solving with a matrix that has changed so much.
  bool isDue(double change) const {
    return !(change < hopelessChange_) || hasFailed_ || savings_ >= price_;
  }

  /// \brief Whether to interrupt a solve with an old preconditioner, and renew it.
  bool shouldInterrupt(const SolveForecast& forecast) const {
    // The first step also removes what the guess left, and says little about the pace.
    constexpr int kLeastSteps = 2;
    const double withRenewal = longestSolve_ + price_;
    return forecast.done() >= withRenewal + kLeastSteps ||
           (forecast.done() >= std::max<double>(longestSolve_, kLeastSteps) &&
            forecast.remaining() > withRenewal) ||
           forecast.willMissLimit();
  }

  /// \brief Whether this solve is about to make a renewal due. If another with the same matrix
  /// follows, as an adjoint does, both had better have the new preconditioner.
  /// \param step As for noteSolve().
  bool willBeDue(const SolveForecast& forecast, double step) const {
    // A forecast is trusted as far as the solve has come.
    const double iterations =
        forecast.done() + std::min<double>(forecast.remaining(), forecast.done());
    return lossIn(forecast.done(), forecast.decades()) > 0 &&
           savingsAfter(lossIn(iterations, forecast.decades()), step) >= price_;
  }

  /// \brief An old preconditioner did not get through a solve.
  void noteFailure(double change) {
    // If even one step of the sequence is too much, similar steps are not worth a try.
    constexpr double kSimilarChange = 0.7;
    if (firstChange_ == 0) hopelessChange_ = std::min(hopelessChange_, kSimilarChange * change);
    hasFailed_ = true;
  }

  /// \param iterations With this preconditioner.
  /// \param decades That they gained.
  /// \param change 0 if the preconditioner is that of this matrix.
  /// \param step The change since the solve before.
  void noteSolve(int iterations, double decades, double change, double step) {
    // Those of a whole solve to the default tolerance.
    constexpr double kUsualDecades = 8;
    if (!(decades > 0 && std::isfinite(decades))) return;
    decades = std::max(decades, 1.0);
    bestPace_ = std::min(bestPace_, iterations / decades);
    if (longestSolve_ == 0 || change == 0) {
      longestSolve_ = std::max(longestSolve_, iterations * std::max(kUsualDecades / decades, 1.0));
    }
    if (change == 0) return;

    const double loss = lossIn(iterations, decades);
    savings_ = savingsAfter(loss, step);
    repeatedLosses_ += loss * shareOfStep(step);
    lastLoss_ = loss;
    if (numSolves_++ == 0) firstChange_ = change;
  }

 private:
  double lossIn(double iterations, double decades) const {
    return std::max(0.0, iterations - std::max(1.0, bestPace_ * decades));
  }

  double shareOfStep(double step) const {
    return numSolves_ == 0 ? 0 : std::min(kStepsThatVary * step / firstChange_, 1.0);
  }

  // What a new one would save over as many solves again. One hard solve is no sign of age.
  double savingsAfter(double loss, double step) const {
    const double steady = std::min(loss, lastLoss_);
    return (numSolves_ + 1 - shareOfStep(step)) * steady - repeatedLosses_;
  }

  // A matrix keeps moving unless its steps shrink by more than this.
  static constexpr double kStepsThatVary = 2;
  // At first, a change by half: little of the old matrix is left in such a one.
  double hopelessChange_ = 0.5;
  double price_ = 0;
  double savings_ = 0, repeatedLosses_ = 0, lastLoss_ = HUGE_VAL;
  int numSolves_ = 0;  // With other matrices.
  bool hasFailed_ = false;
  double bestPace_ = HUGE_VAL;  // Iterations for each decade.
  double longestSolve_ = 0;     // While the preconditioner was new.
  double firstChange_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_RENEWAL_POLICY_HPP
