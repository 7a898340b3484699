/// \file
/// \brief What happened in one solve.
#ifndef BELOS_RECYCLING_STATISTICS_HPP
#define BELOS_RECYCLING_STATISTICS_HPP

#include <algorithm>
#include <complex>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

namespace Belos {

/// \brief Why a solve ended.
enum class SolveStatus {
  Converged,       ///< The residuals of both systems pass, as far as rounding allows.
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

  /// \brief The relative error of the solutions, where the solve has given an estimate.
  std::optional<double> estimatedError{};
  /// \brief Only rounding errors keep a true residual above the tolerance. The solve has converged
  /// if the solution is accurate all the same.
  bool isLimitedByRounding = false;
  /// \brief The estimated error exceeds the tolerance, and the residual a thousandfold.
  bool isInaccurate = false;
  /// \brief The estimated relative error of bilinearForm, where that is the "Convergence Test".
  std::optional<double> bilinearFormError{};
  /// \brief With that test: the residuals passed first, and do not make so small a form accurate.
  bool isFormTooSmall = false;
};

/// \brief What a user must know about a solve that has converged, in a sentence or two, if
/// anything.
inline std::string caveatOf(const SolveStatistics& solve) {
  if (solve.status != SolveStatus::Converged) return "";
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(0);
  text << std::scientific;
  const double residual = std::max(solve.residual, solve.dualResidual);
  if (solve.isLimitedByRounding) {
    text << "Only rounding errors keep the residual at " << residual
         << ": each equation holds to the last digits of its terms.";
    if (solve.estimatedError) text << " The likely error is " << *solve.estimatedError << '.';
  } else if (solve.isInaccurate && solve.estimatedError) {
    text << "The residual is " << residual << ", but the matrix is ill-conditioned, and the likely "
         << "error is " << *solve.estimatedError << '.';
  }
  if (solve.isFormTooSmall) {
    text << (text.tellp() > 0 ? " " : "")
         << "The residuals pass, but the bilinear form is so small beside the solution that it may "
            "be less accurate than the tolerance. Unless it is zero, a smaller tolerance helps.";
  }
  return text.str();
}

}  // namespace Belos

#endif  // BELOS_RECYCLING_STATISTICS_HPP
