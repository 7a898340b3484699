/// \file
/// \brief The status tests that end a run.
#ifndef BELOS_STOPPING_TESTS_HPP
#define BELOS_STOPPING_TESTS_HPP

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "BelosOutputManager.hpp"
#include "BelosProgressMonitor.hpp"
#include "BelosStatusTestCombo.hpp"
#include "BelosStatusTestMaxIters.hpp"
#include "BelosStatusTestOutputFactory.hpp"
#include "control/BelosStatusTestSpaceLag.hpp"
#include "control/BelosTries.hpp"

namespace Belos::Details {

/// \brief What the user has given the solver to follow a solve with. Any of it may be empty.
template <class SC, class MV, class OP>
struct Observers {
  Teuchos::RCP<StatusTest<SC, MV, OP>> debugTest;
  Teuchos::RCP<StatusTest<SC, MV, OP>> convergenceTest;
  typename StatusTestCombo<SC, MV, OP>::ComboType combo = StatusTestCombo<SC, MV, OP>::SEQ;
  ProgressMonitor monitor;
  Supervision supervision{};

  /// \brief Tests read the iteration's vectors, in the coordinates that the problem defines.
  bool hasTests() const { return !debugTest.is_null() || !convergenceTest.is_null(); }
};

/// \brief For one solve. A run ends when the residuals pass, or for one of the reasons below.
template <class SC, class MV, class OP>
class StoppingTests {
 public:
  using Test = StatusTest<SC, MV, OP>;

  StoppingTests(const RecyclingOptions& options,
                const BySide<Teuchos::RCP<StatusTestSideResNorm<SC, MV, OP>>>& sides,
                const Recycler<SC, MV>& recycler, const Observers<SC, MV, OP>& observers,
                const Teuchos::RCP<OutputManager<SC>>& printer, const std::string& solverName)
      : limit_(
            Teuchos::rcp(new StatusTestMaxIters<SC, MV, OP>(std::max(options.maxIterations, 1)))),
        lag_(Teuchos::rcp(new StatusTestSpaceLag<SC, MV, OP>(recycler))) {
    if (!observers.convergenceTest.is_null()) observers.convergenceTest->reset();
    sides[PrimarySide]->setUserTest(observers.convergenceTest, observers.combo);
    const auto residuals = Teuchos::rcp(new Combo(Combo::AND, sides[PrimarySide], sides[DualSide]));
    // The User style dereferences this map, whose default is null.
    const auto taggedTests = Teuchos::rcp(new std::map<std::string, Teuchos::RCP<Test>>);
    const auto output = StatusTestOutputFactory<SC, MV, OP>(options.outputStyle, taggedTests)
                            .create(printer, Teuchos::rcp(new Combo(Combo::OR, limit_, residuals)),
                                    options.outputFrequency, Passed + Failed + Undefined);
    output->setSolverDesc(solverName);
    any_ = Teuchos::rcp(new Combo(Combo::OR, output, lag_));
    if (!observers.debugTest.is_null()) interruptions_.push_back(observers.debugTest);
    if (observers.monitor) {
      interruptions_.push_back(
          Teuchos::rcp(new StatusTestMonitor<SC, MV, OP>(observers.monitor, sides)));
    }
    if (observers.supervision.watch) {
      pause_ = Teuchos::rcp(new StatusTestMonitor<SC, MV, OP>(observers.supervision.watch, sides));
      shouldStop_ = observers.supervision.shouldStop;
    }
    for (const auto& test : interruptions_) {
      test->reset();
      any_->addStatusTest(test);
    }
    if (!pause_.is_null()) any_->addStatusTest(pause_);
  }

  /// \brief After iterate() has returned: whether it has only paused for the source of
  /// preconditioners, which has now decided to let it go on.
  bool hasOnlyPaused() {
    if (pause_.is_null() || pause_->getStatus() != Passed || shouldStop_()) return false;
    pause_->reset();
    return true;
  }

  /// \brief The test for an iteration that starts a run at this count.
  Teuchos::RCP<Test> forRunFrom(int iterations) {
    lag_->startRun(iterations);
    return any_;
  }

  /// \brief Of the last run.
  const ConvergenceCurve& curve() const { return lag_->curve(); }

  bool isAtLimit() const { return limit_->getStatus() == Passed; }
  bool isSpaceLagging() const { return lag_->getStatus() == Passed; }
  bool isInterrupted() const {
    return (!pause_.is_null() && pause_->getStatus() == Passed) ||
           std::any_of(interruptions_.begin(), interruptions_.end(),
                       [](const auto& test) { return test->getStatus() == Passed; });
  }

 private:
  using Combo = StatusTestCombo<SC, MV, OP>;

  Teuchos::RCP<StatusTestMaxIters<SC, MV, OP>> limit_;
  Teuchos::RCP<StatusTestSpaceLag<SC, MV, OP>> lag_;
  std::vector<Teuchos::RCP<Test>> interruptions_;
  Teuchos::RCP<Test> pause_;
  std::function<bool()> shouldStop_;
  Teuchos::RCP<Combo> any_;
};

}  // namespace Belos::Details

#endif  // BELOS_STOPPING_TESTS_HPP
