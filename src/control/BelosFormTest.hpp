/// \file
/// \brief Ends a solve once its bilinear form is accurate, before its residuals pass.
#ifndef BELOS_FORM_TEST_HPP
#define BELOS_FORM_TEST_HPP

#include <cmath>

#include "control/BelosSideProgress.hpp"
#include "convergence/BelosFormProgress.hpp"

namespace Belos::Details {

/// \brief It has the iteration return early for a few looks, from which the recurrences go on.
template <class SC, class MV, class OP>
class FormTest {
 public:
  using Iter = RecyclingIteration<SC, MV, OP>;

  FormTest(double tolerance, BySide<TrueSystem<SC, MV, OP>>& systems,
           BySide<SideProgress<SC, MV, OP>>& sides)
      : form_(tolerance), systems_(systems), sides_(sides) {}

  /// \brief Before iterate(): raises the goals of the sides to those of the next look.
  void aim(const Iter& iteration) {
    const double numSolving = iteration.isSolving(PrimarySide) + iteration.isSolving(DualSide);
    const double gain = std::pow(form_.gainToNextLook(product()), 1 / numSolving);
    for (const SystemSide side : kBothSides) {
      auto& test = *sides_[side].test();
      ownTolerances_[side] = test.getTolerance();
      if (iteration.isSolving(side))
        test.setTolerance(std::max<double>(ownTolerances_[side],
                                           gain * iteration.bestResidualNorm(side) / test.scale()));
    }
  }

  /// \brief After iterate().
  void restoreGoals() {
    for (const SystemSide side : kBothSides)
      sides_[side].test()->setTolerance(ownTolerances_[side]);
  }

  /// \brief After the sides have judged their candidates. It may close them.
  void look(Iter& iteration) {
    auto& primary = systems_[PrimarySide];
    // The run goes on from the last candidate's residual, which must not be overwritten.
    if (sides_[PrimarySide].isOpen() && !primary.hasResidualOfSolution()) return;
    form_.noteLook(primary.bilinearForm(systems_[DualSide].rhs(), systems_[DualSide].solution()),
                   product());
    if (!form_.isAccurate() || sides_[PrimarySide].test()->isRefusedByUser()) return;
    for (const SystemSide side : kBothSides) {
      if (sides_[side].isOpen()) sides_[side].close();
      if (iteration.isSolving(side)) iteration.stopSolving(side);
    }
  }

  const std::optional<double>& error() const { return form_.error(); }

 private:
  double product() const {
    double product = 1;
    // The solver's own guess may be far better than the user's.
    for (const auto& system : systems_)
      product *= std::min(system.best().worst(), system.current().worst()) / system.rhsNorm();
    return product;
  }

  FormProgress form_;
  BySide<TrueSystem<SC, MV, OP>>& systems_;
  BySide<SideProgress<SC, MV, OP>>& sides_;
  BySide<double> ownTolerances_{};
};

}  // namespace Belos::Details

#endif  // BELOS_FORM_TEST_HPP
