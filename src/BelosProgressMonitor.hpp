/// \file
/// \brief Lets the owner of a solver follow a solve, and interrupt it.
#ifndef BELOS_PROGRESS_MONITOR_HPP
#define BELOS_PROGRESS_MONITOR_HPP

#include <algorithm>
#include <functional>
#include <ostream>
#include <string>
#include <utility>

#include "BelosStatusTestSideResNorm.hpp"

namespace Belos {

/// \brief Where a solve stands. The same on every process.
struct SolveProgress {
  int iterations = 0;      ///< So far.
  double decadesToGo = 0;  ///< The powers of ten that the slower system still has to gain.
  /// \brief The scaled residual norms that the iteration sees, as in the histories. 0 for a system
  /// that is not being solved. Of a group of columns, the largest.
  BySide<double> residuals{};
};

/// \brief Called before each iteration. If it returns true, the solve ends as Stopped.
using ProgressMonitor = std::function<bool(const SolveProgress&)>;

namespace Details {

/// \brief For a solve in which the user's primary system is the dual one.
inline ProgressMonitor withSidesExchanged(const ProgressMonitor& monitor) {
  if (!monitor) return {};
  return [monitor](SolveProgress progress) {
    std::swap(progress.residuals[PrimarySide], progress.residuals[DualSide]);
    return monitor(progress);
  };
}

/// \brief Passes once a ProgressMonitor has asked to stop.
template <class SC, class MV, class OP>
class StatusTestMonitor : public StatusTest<SC, MV, OP> {
 public:
  using SideTest = StatusTestSideResNorm<SC, MV, OP>;

  /// \param sides Are checked before this test.
  StatusTestMonitor(ProgressMonitor monitor, const BySide<Teuchos::RCP<SideTest>>& sides)
      : monitor_(std::move(monitor)), sides_(sides) {}

  StatusType checkStatus(Iteration<SC, MV, OP>* solver) override {
    const SideTest &primary = *sides_[PrimarySide], &dual = *sides_[DualSide];
    const SolveProgress progress{solver->getNumIters(),
                                 std::max(primary.decadesToGo(), dual.decadesToGo()),
                                 {primary.value(), dual.value()}};
    if (status_ != Passed) status_ = monitor_(progress) ? Passed : Failed;
    return status_;
  }

  StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Undefined; }
  void print(std::ostream& os, int indent = 0) const override {
    os << std::string(indent, ' ');
    this->printStatus(os, status_);
    os << "Interrupted by the monitor\n";
  }

 private:
  ProgressMonitor monitor_;
  BySide<Teuchos::RCP<SideTest>> sides_;
  StatusType status_ = Undefined;
};

}  // namespace Details

}  // namespace Belos

#endif  // BELOS_PROGRESS_MONITOR_HPP
