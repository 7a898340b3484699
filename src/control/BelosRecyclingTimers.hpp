/// \file
/// \brief The Teuchos timers of the recycling solvers.
#ifndef BELOS_RECYCLING_TIMERS_HPP
#define BELOS_RECYCLING_TIMERS_HPP

#include <ostream>
#include <string>

#include "Teuchos_DefaultSerialComm.hpp"
#include "Teuchos_TimeMonitor.hpp"

#ifdef HAVE_MPI
#include <mpi.h>
#endif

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

/// \brief Teuchos's table of all timers. Collective, if MPI is running.
inline void printTimers(std::ostream& stream) {
#ifdef HAVE_MPI
  // Left to itself, Teuchos aborts a serial program that has not started MPI.
  int isMpiRunning = 0;
  MPI_Initialized(&isMpiRunning);
  if (isMpiRunning == 0) {
    const Teuchos::SerialComm<int> alone;
    Teuchos::TimeMonitor::summarize(Teuchos::Ptr<const Teuchos::Comm<int>>(&alone), stream);
    return;
  }
#endif
  Teuchos::TimeMonitor::summarize(stream);
}

/// \brief Calls `work` under `timer`.
template <class Work>
decltype(auto) timed(const Teuchos::RCP<Teuchos::Time>& timer, Work&& work) {
  const Teuchos::TimeMonitor monitor(*timer);
  return work();
}

}  // namespace Belos::Details

#endif  // BELOS_RECYCLING_TIMERS_HPP
