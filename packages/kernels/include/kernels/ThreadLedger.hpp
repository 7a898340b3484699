/// \file
/// \brief Notices when threads cost time.
#ifndef RBICG_THREAD_LEDGER_HPP
#define RBICG_THREAD_LEDGER_HPP

#include <algorithm>

namespace RBiCG::Details {

/// \brief Where other programs take the cores, each loop waits milliseconds for a thread that is
/// not running. One thread then does all tasks for a while, which changes no result.
///
/// All times are in seconds, on any one clock.
class ThreadLedger {
 public:
  bool shouldRest(double now) const { return now < restsUntil_; }

  /// \param work The sum of the tasks' own times.
  void noteLoop(double start, double end, double work) {
    credit_ = std::min(credit_ + work - (end - start), kBearableLoss);
    if (credit_ > -kBearableLoss) return;
    restsUntil_ = end + std::min(kRestOverLoss * -credit_, kLongestRest);
    credit_ = 0;
  }

 private:
  // A few turns of the scheduler, which even a quiet machine takes now and then.
  static constexpr double kBearableLoss = 0.01;
  // Trying again then costs a twentieth of the time.
  static constexpr double kRestOverLoss = 20;
  // A process that was stopped has lost much, and says nothing about the machine.
  static constexpr double kLongestRest = 0.5;

  double credit_ = 0, restsUntil_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_THREAD_LEDGER_HPP
