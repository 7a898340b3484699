/// \file
/// \brief One result for a solve of several columns.
#ifndef RBICG_COLUMN_RESULTS_HPP
#define RBICG_COLUMN_RESULTS_HPP

#include <algorithm>
#include <vector>

#include "RBiCG_SystemResult.hpp"

namespace RBiCG::Details {

/// \brief The number of columns if none has failed.
inline int firstFailureIn(const SystemResult& result) {
  return static_cast<int>(std::find_if(result.columns.begin(), result.columns.end(),
                                       [](const SystemResult& column) {
                                         return column.status != Belos::SolveStatus::Converged;
                                       }) -
                          result.columns.begin());
}

/// \brief The worse of the two counts.
inline void mergeAccuracy(Belos::SolveStatistics& all, const Belos::SolveStatistics& part) {
  all.estimatedError = std::max(all.estimatedError, part.estimatedError);
  all.isLimitedByRounding = all.isLimitedByRounding || part.isLimitedByRounding;
  all.isInaccurate = all.isInaccurate || part.isInaccurate;
}

inline void addCaveat(SystemResult& result) {
  const std::string caveat = Belos::caveatOf(result);
  result.note += (result.note.empty() || caveat.empty() ? "" : " ") + caveat;
}

/// \brief As SystemResult::columns describes, and with that list even for a single column.
inline SystemResult summaryOf(const std::vector<Belos::SolveStatistics>& columns) {
  SystemResult summary{columns.back()};
  summary.recycleDimension = columns.front().recycleDimension;
  for (const Belos::SolveStatistics& column : columns) summary.columns.push_back({column});
  for (auto column = columns.rbegin() + 1; column != columns.rend(); ++column) {
    if (column->status != Belos::SolveStatus::Converged) summary.status = column->status;
    summary.iterations += column->iterations;
    summary.restarts += column->restarts;
    summary.compositeSteps += column->compositeSteps;
    summary.residual = std::max(summary.residual, column->residual);
    summary.dualResidual = std::max(summary.dualResidual, column->dualResidual);
    mergeAccuracy(summary, *column);
  }
  return summary;
}

/// \brief The first column gets the set-up, and each an equal part of the rest. Each gets its own
/// caveat. A single column is not listed.
inline void shareAmongColumns(SystemResult& result) {
  for (SystemResult& column : result.columns) {
    column.preconditioner = result.preconditioner;
    column.solveSeconds = result.solveSeconds / static_cast<double>(result.columns.size());
  }
  SystemResult& first = result.columns.front();
  first.setupSeconds = result.setupSeconds;
  first.preconditionerRenewed = result.preconditionerRenewed;
  first.note = result.note;
  for (SystemResult& column : result.columns) addCaveat(column);
  addCaveat(result);
  if (result.columns.size() == 1) result.columns.clear();
}

}  // namespace RBiCG::Details

#endif  // RBICG_COLUMN_RESULTS_HPP
