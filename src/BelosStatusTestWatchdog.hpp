/// \file
/// \brief The status test that stops a run which its recycle space is harming.
#ifndef BELOS_STATUS_TEST_WATCHDOG_HPP
#define BELOS_STATUS_TEST_WATCHDOG_HPP

#include <algorithm>
#include <cmath>
#include <ostream>
#include <string>

#include "BelosRecyclePolicy.hpp"
#include "BelosRecyclingIteration.hpp"

namespace Belos::Details {

/// \brief Traces every run. Passes when one with a space falls well behind the last without.
template <class SC, class MV, class OP>
class StatusTestWatchdog : public StatusTest<SC, MV, OP> {
 public:
  /// \param fallbackPace,limit See RecyclePolicy::patience().
  StatusTestWatchdog(const RecyclePolicy& policy, double fallbackPace, double limit)
      : policy_(policy), fallbackPace_(fallbackPace), limit_(limit) {}

  void startRun(int firstIteration, bool hasSpace) {
    firstIteration_ = firstIteration;
    hasSpace_ = hasSpace;
    reset();
  }

  const ConvergenceCurve& curve() const { return curve_; }

  StatusType checkStatus(Iteration<SC, MV, OP>* solver) override {
    const auto& iteration = dynamic_cast<const RecyclingIteration<SC, MV, OP>&>(*solver);
    double decades = kMostDecades;
    double growth = 0;
    for (const SystemSide side : kBothSides) {
      if (!iteration.isSolving(side)) continue;
      const double initial = iteration.initialResidualNorm(side);
      decades = std::min(decades, std::log10(initial / iteration.bestResidualNorm(side)));
      growth = std::max(growth, iteration.residualNorm(side) / initial);
    }
    const double weight = iteration.solvesDualSystem() ? 1 : kWorkOfBiCGStabIteration;
    curve_.record(weight * (iteration.getNumIters() - firstIteration_), decades);
    const bool lags = curve_.work() > policy_.patience(curve_.decades(), fallbackPace_, limit_);
    status_ = hasSpace_ && (lags || growth > kMostGrowth) ? Passed : Failed;
    return status_;
  }

  StatusType getStatus() const override { return status_; }
  void reset() override {
    status_ = Undefined;
    curve_ = {};
  }
  void print(std::ostream& os, int indent = 0) const override {
    os << std::string(indent, ' ');
    this->printStatus(os, status_);
    os << "Recycle space is harmful\n";
  }

 private:
  static constexpr double kMostDecades = 16;
  static constexpr double kMostGrowth = 1e7;
  // BiCGStab typically needs two thirds of BiCG's iterations.
  static constexpr double kWorkOfBiCGStabIteration = 1.5;

  const RecyclePolicy& policy_;
  double fallbackPace_;
  double limit_;
  ConvergenceCurve curve_;
  int firstIteration_ = 0;
  bool hasSpace_ = false;
  StatusType status_ = Undefined;
};

}  // namespace Belos::Details

#endif  // BELOS_STATUS_TEST_WATCHDOG_HPP
