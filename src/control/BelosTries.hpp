/// \file
/// \brief Runs a solve with one preconditioner after another.
#ifndef BELOS_TRIES_HPP
#define BELOS_TRIES_HPP

#include <chrono>

#include "BelosPreconditionerSource.hpp"
#include "control/BelosColumnResults.hpp"

namespace Belos::Details {

/// \brief How a source follows a try. Both are empty for a try that is to run to its end.
struct Supervision {
  ProgressMonitor watch{};
  std::function<bool()> shouldStop{};
};

/// \brief Until the systems are solved, or no other preconditioner could help.
/// \param tryOnce Takes a Supervision, and goes on from the best solutions so far with the source's
///        offer. It returns the record of all tries for each column that has been begun.
template <class SC, class MV, class OP, class Try>
SystemResult solveInTries(PreconditionerSource<SC, MV, OP>& source, const SolveTask<MV, OP>& task,
                          const Try& tryOnce) {
  const auto start = std::chrono::steady_clock::now();
  source.begin(task);
  SystemResult result;
  bool isStoppedByUser = false;
  do {
    bool isStoppedBySource = false;
    result = summaryOf(tryOnce(Supervision{source.watch(), [&] {
                                             return isStoppedBySource =
                                                        isStoppedBySource || source.shouldStop();
                                           }}));
    isStoppedByUser = result.columns.back().status == SolveStatus::Stopped && !isStoppedBySource;
  } while (result.status != SolveStatus::Converged && !isStoppedByUser && source.improve(result));
  // A stop that led nowhere must not keep the later columns from their solves.
  if (!isStoppedByUser && static_cast<int>(result.columns.size()) < task.numColumns)
    result = summaryOf(tryOnce(Supervision()));
  source.finish(result);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  result.solveSeconds = std::max(seconds.count() - result.setupSeconds, 0.0);
  return result;
}

}  // namespace Belos::Details

#endif  // BELOS_TRIES_HPP
