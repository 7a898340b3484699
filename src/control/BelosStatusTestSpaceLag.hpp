/// \file
/// \brief The status test that stops a run which its recycle space is harming.
#ifndef BELOS_STATUS_TEST_SPACE_LAG_HPP
#define BELOS_STATUS_TEST_SPACE_LAG_HPP

#include <algorithm>
#include <cmath>
#include <ostream>
#include <string>

#include "BelosRecyclingIteration.hpp"
#include "recycle/BelosRecycler.hpp"

namespace Belos::Details {

/// \brief Traces every run. Passes when one with a space falls well behind the last without.
template <class SC, class MV, class OP>
class StatusTestSpaceLag : public StatusTest<SC, MV, OP> {
 public:
  explicit StatusTestSpaceLag(const Recycler<SC, MV>& recycler) : recycler_(recycler) {}

  void startRun(int firstIteration) {
    firstIteration_ = firstIteration;
    reset();
  }

  const ConvergenceCurve& curve() const { return curve_; }

  StatusType checkStatus(Iteration<SC, MV, OP>* solver) override {
    const auto& iteration = dynamic_cast<const RecyclingIteration<SC, MV, OP>&>(*solver);
    double decades = ConvergenceCurve::kMostDecades;
    double growth = 0;
    for (const SystemSide side : kBothSides) {
      if (!iteration.isSolving(side)) continue;
      const double initial = iteration.initialResidualNorm(side);
      decades = std::min(decades, std::log10(initial / iteration.bestResidualNorm(side)));
      growth = std::max(growth, iteration.residualNorm(side) / initial);
    }
    const double weight = iteration.solvesDualSystem() ? 1 : kWorkOfBiCGStabIteration;
    curve_.record(weight * (iteration.getNumIters() - firstIteration_), decades);
    const bool isHarmful =
        recycler_.isSpaceActive() && (recycler_.isLagging(curve_) || growth > kMostGrowth);
    status_ = isHarmful ? Passed : Failed;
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
  // A residual that has grown this much leaves too few digits for the default tolerance.
  static constexpr double kMostGrowth = 1e7;
  // BiCGStab typically needs two thirds of BiCG's iterations.
  static constexpr double kWorkOfBiCGStabIteration = 1.5;

  const Recycler<SC, MV>& recycler_;
  ConvergenceCurve curve_;
  int firstIteration_ = 0;
  StatusType status_ = Undefined;
};

}  // namespace Belos::Details

#endif  // BELOS_STATUS_TEST_SPACE_LAG_HPP
