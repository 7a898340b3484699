/// \file
/// \brief The outcome of one pair of systems in a sequence.
#ifndef BELOS_SYSTEM_RESULT_HPP
#define BELOS_SYSTEM_RESULT_HPP

#include <array>
#include <string>
#include <vector>

#include "BelosRecyclingStatistics.hpp"

namespace Belos {

/// \brief What kept a solve from converging.
enum class FailureCause {
  None,            ///< It converged.
  Data,            ///< The matrix, a right-hand side or a guess holds NaN or Inf.
  Singular,        ///< The matrix is singular to working precision.
  Rounding,        ///< The tolerance is below what rounding errors allow.
  Memory,          ///< The preconditioner is too weak, and a stronger one does not fit.
  Preconditioner,  ///< It is unstable, too weak, or too old.
  IterationLimit   ///< The solve was converging when its iterations ran out.
};

/// \brief The cause in lower-case words, such as "singular matrix".
inline std::string toString(FailureCause cause) {
  constexpr std::array kNames{"none",   "data not finite", "singular matrix", "rounding",
                              "memory", "preconditioner",  "iteration limit"};
  return kNames.at(static_cast<std::size_t>(cause));
}

/// \brief The outcome of one pair of systems. With a stock solver, the histories are empty.
struct SystemResult : SolveStatistics {
  double setupSeconds = 0;             ///< All work on the preconditioner.
  double solveSeconds = 0;             ///< Everything else.
  bool preconditionerRenewed = false;  ///< Whether it was computed for this matrix.
  std::string preconditioner{};  ///< The one that ended the solve, such as "ILUT" or "Direct".
  std::string note{};            ///< That Auto moved to another preconditioner, and caveatOf().
  FailureCause cause = FailureCause::None;  ///< As far as it can be told.
  std::string diagnosis{};  ///< The cause and its remedy in words, if the solve failed.

  /// \brief The result of each column, if there are several.
  ///
  /// The members above then sum them up: the first failure, all iterations, the largest residuals,
  /// and the histories of the last column.
  std::vector<SystemResult> columns{};
};

}  // namespace Belos

#endif  // BELOS_SYSTEM_RESULT_HPP
