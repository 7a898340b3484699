/// \file
/// \brief Finds out why a solve failed, and what would help.
#ifndef RBICG_DIAGNOSIS_HPP
#define RBICG_DIAGNOSIS_HPP

#include <string>

#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_SystemResult.hpp"

namespace RBiCG::Details {

/// \brief What the data tell about a failure.
struct Examination {
  std::string nonFinitePart;  ///< Such as "b"; empty if all data are finite.
  double residual = 0;        ///< Relative to the right-hand side; of the worst system.

  bool isAtRoundingLevel(const Belos::SolveStatistics& solve) const {
    // With fewer than two digits, it is the matrix that makes so much of the rounding errors.
    constexpr double kLargestResidual = 1e-2;
    return solve.isLimitedByRounding && residual < kLargestResidual;
  }
};

/// \brief Collective.
/// \param matrix A, or what stands for it.
/// \param x,b Single columns, or null on a side without a system.
template <class SC>
Examination examine(const Operator<SC>& A, const CrsMatrix<SC>& matrix,
                    const Belos::BySide<const MultiVector<SC>*>& x,
                    const Belos::BySide<const MultiVector<SC>*>& b, Belos::SystemSide usersPrimary);

/// \brief What is known about the preconditioner that ended the solve.
struct PreconditionerFacts {
  PreconditionerHealth health;
  bool isAuto = false;
  bool isStale = false;
  bool isApproximation = false;  ///< It was built from another matrix than A.
  bool isExact = false;
  bool isSingular = false;        ///< The matrix that it was built from, as exact factors show.
  bool hasDirectFactors = false;  ///< Whether this build has them.
  std::string memoryObstacle;
};

/// \brief Sets the cause and the diagnosis of a failed solve, and a status that agrees with them.
void diagnose(Examination data, const PreconditionerFacts& facts, SystemResult& result);

/// \brief The same where nothing but the status is known, as for an operator without entries.
void diagnoseFromStatus(SystemResult& result);

}  // namespace RBiCG::Details

#endif  // RBICG_DIAGNOSIS_HPP
