/// \file
/// \brief The status test on one system's preconditioned residual.
#ifndef BELOS_STATUS_TEST_SIDE_RES_NORM_HPP
#define BELOS_STATUS_TEST_SIDE_RES_NORM_HPP

#include <algorithm>
#include <cmath>
#include <ostream>
#include <string>
#include <vector>

#include "BelosRecyclingIteration.hpp"
#include "BelosStatusTestCombo.hpp"
#include "BelosStatusTestResNorm.hpp"

namespace Belos {

/// \brief Passes once one side of a RecyclingIteration has had a small enough residual.
///
/// Belos's own residual tests know only the primary system. This one also keeps the history.
template <class SC, class MV, class OP>
class StatusTestSideResNorm : public StatusTestResNorm<SC, MV, OP> {
 public:
  /// \brief The type of norms.
  using MagnitudeType = Details::Magnitude<SC>;

  /// \brief Watches `side`, with a tolerance of 0 and a scale of 1.
  explicit StatusTestSideResNorm(SystemSide side) : side_(side) {}

  /// \brief Looks at the iteration, and extends the history.
  StatusType checkStatus(Iteration<SC, MV, OP>* solver) override {
    const auto* iteration = dynamic_cast<const RecyclingIteration<SC, MV, OP>*>(solver);
    if (iteration == nullptr) {
      throw StatusTestError("Belos::StatusTestSideResNorm needs a RecyclingIteration.");
    }
    status_ = Passed;
    decadesToGo_ = 0;
    if (iteration->isSolving(side_)) {
      value_ = iteration->residualNorm(side_) / scale_;
      // Below the noise level, only a look at the true residual can tell more.
      const MagnitudeType goal = std::max(tolerance_ * scale_, iteration->noiseLevel(side_));
      status_ = iteration->bestResidualNorm(side_) <= goal ? Passed : Failed;
      // A residual that grows raises the noise level, which must not look like progress.
      const MagnitudeType firstGoal = std::max(
          tolerance_ * scale_, Details::kEpsilon<SC> * iteration->initialResidualNorm(side_));
      if (status_ == Failed)
        decadesToGo_ = std::log10(iteration->bestResidualNorm(side_) / firstGoal);
      if (!userTest_.is_null())
        consultUserTest(solver, iteration->bestResidualNorm(side_) <= iteration->noiseLevel(side_));
    }
    history_.resize(iteration->getNumIters() + 1, value_);
    history_.back() = value_;
    values_.assign(MultiVecTraits<SC, MV>::GetNumberVecs(*solver->getProblem().getRHS()), value_);
    return status_;
  }

  /// \brief How a user's test joins this one.
  using ComboType = typename StatusTestCombo<SC, MV, OP>::ComboType;

  /// \brief With OR it suffices that `test` passes; with AND or SEQ it must pass too. May be null.
  void setUserTest(const Teuchos::RCP<StatusTest<SC, MV, OP>>& test, ComboType combo) {
    userTest_ = test;
    combo_ = combo;
  }
  /// \brief Whether the user's test passed at its last check.
  bool hasPassedUserTest() const { return userStatus_ == Passed; }
  /// \brief Whether the user's test has passed, and that suffices.
  bool isAcceptedByUser() const { return combo_ == Combo::OR && userStatus_ == Passed; }
  /// \brief Whether the user's test must pass, and has not.
  bool isRefusedByUser() const {
    return !userTest_.is_null() && combo_ != Combo::OR && userStatus_ != Passed;
  }

  /// \brief The scaled norm after each iteration.
  const std::vector<double>& history() const { return history_; }
  /// \brief The scaled norm at the last check.
  MagnitudeType value() const { return value_; }
  /// \brief The powers of ten from the run's least norm to its goal, at the last check.
  double decadesToGo() const { return decadesToGo_; }
  /// \brief What divides the norms.
  MagnitudeType scale() const { return scale_; }
  /// \brief The scaled norm to report while the side is not being solved.
  void setIdleValue(MagnitudeType value) { value_ = value; }
  /// \brief Another name for setIdleValue().
  void setRestingValue(MagnitudeType value) { setIdleValue(value); }

  /// \brief Only the 2-norm and a given scale are supported.
  int defineScaleForm(ScaleType scaling, NormType norm, MagnitudeType scale) override {
    if (scaling != UserProvided || norm != TwoNorm) {
      throw StatusTestError("Belos::StatusTestSideResNorm takes the 2-norm and a given scale.");
    }
    scale_ = scale;
    return 0;
  }

  /// \brief Of the scaled norm.
  int setTolerance(MagnitudeType tolerance) override {
    tolerance_ = tolerance;
    return 0;
  }

  /// \brief Of the scaled norm.
  MagnitudeType getTolerance() const override { return tolerance_; }

  /// \brief The last scaled norm, once for each right-hand side.
  const std::vector<MagnitudeType>* getTestValue() const override { return &values_; }

  /// \brief Of the last check.
  StatusType getStatus() const override { return status_; }

  /// \brief Forgets the history.
  void reset() override {
    status_ = Undefined;
    history_.clear();
  }

  // One system at a time: there is no quorum, and no choice among residuals.
  /// \cond
  int setQuorum(int /*quorum*/) override { return 0; }
  int getQuorum() const override { return -1; }
  int setShowMaxResNormOnly(bool /*show*/) override { return 0; }
  bool getShowMaxResNormOnly() override { return false; }
  std::vector<int> convIndices() override { return std::vector<int>(status_ == Passed ? 1 : 0); }
  Teuchos::RCP<MV> getSolution() override { return Teuchos::null; }
  bool getLOADetected() const override { return false; }
  /// \endcond

  /// \brief A short name, for output.
  std::string description() const override {
    return std::string(side_ == PrimarySide ? "Primary" : "Dual") + " implicit residual";
  }

  /// \brief One line with the norm and its goal.
  void print(std::ostream& os, int indent = 0) const override {
    os << std::string(indent, ' ');
    this->printStatus(os, status_);
    os << description() << " = " << value_ << ", goal " << tolerance_ << '\n';
  }

 private:
  using Combo = StatusTestCombo<SC, MV, OP>;

  void consultUserTest(Iteration<SC, MV, OP>* solver, bool isAtNoiseLevel) {
    userStatus_ =
        combo_ == Combo::SEQ && status_ != Passed ? Failed : userTest_->checkStatus(solver);
    if (isAcceptedByUser()) status_ = Passed;
    if (isRefusedByUser() && !isAtNoiseLevel) status_ = Failed;
  }

  SystemSide side_;
  MagnitudeType tolerance_ = 0;
  MagnitudeType scale_ = 1;
  MagnitudeType value_ = 0;
  double decadesToGo_ = 0;
  StatusType status_ = Undefined;
  Teuchos::RCP<StatusTest<SC, MV, OP>> userTest_;
  ComboType combo_ = Combo::SEQ;
  StatusType userStatus_ = Undefined;
  std::vector<double> history_;
  std::vector<MagnitudeType> values_;  // Belos's brief output indexes it by column.
};

}  // namespace Belos

#endif  // BELOS_STATUS_TEST_SIDE_RES_NORM_HPP
