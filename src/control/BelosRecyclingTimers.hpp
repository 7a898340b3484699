/// \file
/// \brief The Teuchos timers of the recycling solvers.
#ifndef BELOS_RECYCLING_TIMERS_HPP
#define BELOS_RECYCLING_TIMERS_HPP

#include <string>

#include "Teuchos_TimeMonitor.hpp"

namespace Belos::Details {

/// \brief The parts do not overlap, so they can be read as shares of the total.
struct RecyclingTimers {
  RecyclingTimers(const std::string& label, const std::string& solver)
      : total(counter(label, solver + "SolMgr total solve time")),
        apply(counter(label, solver + " operator applies")),
        projection(counter(label, solver + " projections")),
        vectorUpdate(counter(label, solver + " vector updates")),
        spaceSetup(counter(label, solver + " space set-up")),
        spaceUpdate(counter(label, solver + " space update")),
        solutions(counter(label, solver + " recycled solutions")),
        trueResiduals(counter(label, solver + " true residuals")) {}

  Teuchos::RCP<Teuchos::Time> total, apply, projection, vectorUpdate, spaceSetup, spaceUpdate,
      solutions, trueResiduals;

 private:
  static Teuchos::RCP<Teuchos::Time> counter(const std::string& label, const std::string& name) {
    return Teuchos::TimeMonitor::getNewCounter(label + ": " + name);
  }
};

/// \brief Calls `work` under `timer`.
template <class Work>
decltype(auto) timed(const Teuchos::RCP<Teuchos::Time>& timer, Work&& work) {
  const Teuchos::TimeMonitor monitor(*timer);
  return work();
}

}  // namespace Belos::Details

#endif  // BELOS_RECYCLING_TIMERS_HPP
