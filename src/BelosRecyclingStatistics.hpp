/// \file
/// \brief What happened in one solve.
#ifndef BELOS_RECYCLING_STATISTICS_HPP
#define BELOS_RECYCLING_STATISTICS_HPP

#include <complex>
#include <string>
#include <vector>

namespace Belos {

/// \brief Why a solve ended.
enum class SolveStatus {
  Converged,       ///< The residuals of both systems pass.
  IterationLimit,  ///< "Maximum Iterations" was reached.
  Breakdown,       ///< Restarts did not help: A is singular, or the preconditioner has failed.
  NotFinite,       ///< The data or an operator produced NaN or Inf.
  Stagnation,      ///< Rounding errors keep a true residual above the tolerance.
  Stopped          ///< The debug status test passed, or the progress monitor asked to stop.
};

/// \brief The status in lower-case words, such as "iteration limit".
inline std::string toString(SolveStatus status) {
  switch (status) {
    case SolveStatus::Converged:
      return "converged";
    case SolveStatus::IterationLimit:
      return "iteration limit";
    case SolveStatus::Breakdown:
      return "breakdown";
    case SolveStatus::NotFinite:
      return "not finite";
    case SolveStatus::Stagnation:
      return "stagnation";
    case SolveStatus::Stopped:
      break;
  }
  return "stopped";
}

/// \brief The record of one pair of systems, that is, of one right-hand-side column.
struct SolveStatistics {
  SolveStatus status = SolveStatus::Stopped;  ///< Why the solve ended.
  int iterations = 0;                         ///< Over all restarts.
  double residual = 0;      ///< True ||b - A x|| over its scale; infinite if it is not finite.
  double dualResidual = 0;  ///< The same for ||c - A^H y||; 0 without a dual system.

  int recycleDimension = 0;   ///< Dimension of the space that the solve started with.
  int recycledSolutions = 0;  ///< Directions from earlier solutions that improved the guess.
  bool spaceDropped = false;  ///< The space did harm, or was built for another operator.
  bool spaceUpdated = false;  ///< The solve left a new space.
  int restarts = 0;           ///< Of the recurrences, for whatever reason.
  int compositeSteps = 0;     ///< Double steps over a pivot breakdown.

  /// \brief Scaled preconditioned residual norms; entry i is from after iteration i.
  std::vector<double> residualHistory;
  /// \brief The same for the dual system; empty without one.
  std::vector<double> dualResidualHistory;
  /// \brief The approximate eigenvalues of the space that the solve left.
  std::vector<std::complex<double>> ritzValues;

  /// \brief c^H x + y^H (b - A x), which estimates c^H A^-1 b with an error of the order of the
  /// product of the two residuals. 0 without a dual system.
  std::complex<double> bilinearForm;
};

}  // namespace Belos

#endif  // BELOS_RECYCLING_STATISTICS_HPP
