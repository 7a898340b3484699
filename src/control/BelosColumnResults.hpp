/// \file
/// \brief One result for a solve of several columns, or of two sides in turn.
#ifndef BELOS_COLUMN_RESULTS_HPP
#define BELOS_COLUMN_RESULTS_HPP

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "BelosSystemResult.hpp"

namespace Belos::Details {

/// \brief The number of columns if none has failed.
inline int firstFailureIn(const SystemResult& result) {
  return static_cast<int>(std::find_if(result.columns.begin(), result.columns.end(),
                                       [](const SystemResult& column) {
                                         return column.status != SolveStatus::Converged;
                                       }) -
                          result.columns.begin());
}

/// \brief The worse of the two counts.
inline void mergeAccuracy(SolveStatistics& all, const SolveStatistics& part) {
  all.estimatedError = std::max(all.estimatedError, part.estimatedError);
  all.isLimitedByRounding = all.isLimitedByRounding || part.isLimitedByRounding;
  all.isInaccurate = all.isInaccurate || part.isInaccurate;
  all.isFormTooSmall = all.isFormTooSmall || part.isFormTooSmall;
}

inline void addCaveat(SystemResult& result) {
  const std::string caveat = caveatOf(result);
  result.note += (result.note.empty() || caveat.empty() ? "" : " ") + caveat;
}

/// \brief As SystemResult::columns describes, and with that list even for a single column.
inline SystemResult summaryOf(const std::vector<SolveStatistics>& columns) {
  SystemResult summary{columns.back()};
  summary.recycleDimension = columns.front().recycleDimension;
  for (const SolveStatistics& column : columns) summary.columns.push_back({column});
  for (auto column = columns.rbegin() + 1; column != columns.rend(); ++column) {
    if (column->status != SolveStatus::Converged) summary.status = column->status;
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

/// \brief For a solve in which the user's primary system was the dual one.
inline void exchangeSides(SystemResult& result) {
  std::swap(result.residual, result.dualResidual);
  std::swap(result.residualHistory, result.dualResidualHistory);
  result.bilinearForm = std::conj(result.bilinearForm);
  for (SystemResult& column : result.columns) exchangeSides(column);
}

/// \brief Joins the records of two solves, of which the second had A^H as its operator.
/// \param primary Empty without a primary system.
inline std::vector<SolveStatistics> joinSides(std::vector<SolveStatistics> primary,
                                              const std::vector<SolveStatistics>& dual) {
  if (primary.empty()) {
    for (const SolveStatistics& column : dual) {
      primary.emplace_back().status = SolveStatus::Converged;
      primary.back().recycleDimension = column.recycleDimension;
    }
  }
  primary.resize(std::min(primary.size(), dual.size()));
  for (std::size_t j = 0; j < primary.size(); ++j) {
    if (primary[j].status == SolveStatus::Converged) primary[j].status = dual[j].status;
    primary[j].iterations += dual[j].iterations;
    primary[j].restarts += dual[j].restarts;
    primary[j].dualResidual = dual[j].residual;
    primary[j].dualResidualHistory = dual[j].residualHistory;
    mergeAccuracy(primary[j], dual[j]);
  }
  return primary;
}

}  // namespace Belos::Details

#endif  // BELOS_COLUMN_RESULTS_HPP
