/// \file
/// \brief The solves of one step: how accurate they must be, and what a failure means.

#ifndef RBICG_INNER_SOLVES_HPP
#define RBICG_INNER_SOLVES_HPP

#include <optional>

#include "SolverPool.hpp"

namespace RBiCG::Details {

/// \brief Asks of each step's solves no more than the shifts' progress can make use of.
class InnerTolerance {
 public:
  /// \param fixed The user's own choice, if there is one.
  InnerTolerance(double outer, std::optional<double> fixed)
      : outer_(outer), fixed_(fixed), current_(tight()) {}

  double current() const { return current_; }
  bool isFixed() const { return fixed_.has_value(); }
  /// \brief Whether the current solves are good enough for the final model.
  bool isTight() const { return current_ <= 3 * tight(); }
  /// \brief The residual that will do if a solve ends early, for whatever reason.
  double acceptable() const { return fixed_ ? *fixed_ : std::max({current_, outer_, 1e-9}); }

  /// \param change Of the shifts, in the step that has ended.
  /// \param independence Of its basis vectors; errors in them grow by the inverse of this.
  void update(double change, double independence) {
    amplification_ = distrust_ / std::clamp(100 * independence, 1e-6, 1.0);
    current_ = fixed_ ? *fixed_ : std::max(std::min(0.01 * change, 1e-4) / amplification_, tight());
  }

  /// \brief The shifts have moved more than in the step before, and the solves may be to blame: a
  /// model that is more accurate than they are has poles that follow their errors.
  void distrust() { distrust_ = std::min(10 * distrust_, 1e10); }

  void tighten() { current_ = tight(); }

 private:
  double tight() const {
    return fixed_ ? *fixed_ : std::max(std::min(0.01 * outer_, 1e-4) / amplification_, 1e-13);
  }

  double outer_;
  std::optional<double> fixed_;
  double distrust_ = 1;
  double amplification_ = 1;
  double current_;
};

/// \brief The residual that rounding allows, as far as the system's x and y tell.
double attainableFor(Pencil& pencil, std::complex<double> shift, const PartsSolver::System& system);

/// \brief A solve outside the steps, which may fail. Returns whether its vectors are of use.
bool trySolve(Pencil& pencil, std::complex<double> shift, const PartsSolver::System& system,
              SolverPool& pool, double tolerance);

/// \brief As trySolve(), where a decision rests on it and the matrix is meant to be nearly
/// singular. The residual alone counts, and after a failure it tries a stronger preconditioner.
bool trySolveHard(Pencil& pencil, std::complex<double> shift, const PartsSolver::System& system,
                  SolverPool& pool, double tolerance);

/// \brief Solves for the points' v and w. After a failure it tries a stronger preconditioner, and
/// then moves the shift.
class InnerSolves {
 public:
  /// \throws InputError if a shifted matrix seems to be singular.
  /// \throws InnerSolveError if a solve runs out of iterations.
  InnerSolves(Pencil& pencil, InterpolationPoints& points, SolverPool& pool,
              const InnerTolerance& tolerance);

  std::vector<int> iterations;  ///< For each shift, conjugates included.
  double stagnatedAt = 0;       ///< The largest residual that was accepted above the tolerance.

 private:
  struct Failure {
    SystemResult result;
    std::string pivotError;
  };

  void solveOrRefuse(int index, InterpolationPoint& point);
  std::optional<Failure> attempt(int index, InterpolationPoint& point);

  Pencil& pencil_;
  SolverPool& pool_;
  const InnerTolerance& tolerance_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_INNER_SOLVES_HPP
