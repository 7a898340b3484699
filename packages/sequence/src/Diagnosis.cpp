#include "sequence/Diagnosis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {
namespace {

template <class SC>
bool holdsNonFinite(const MultiVector<SC>& vectors) {
  const HostColumns<const SC> columns(vectors);
  bool isFound = false;
  for (int j = 0; j < columns.count(); ++j) {
    isFound = isFound || !std::all_of(columns[j], columns[j] + columns.length(),
                                      [](SC value) { return isFinite(value); });
  }
  return onAnyRank(*vectors.getMap()->getComm(), isFound);
}

// Without overflow in the squares.
template <class SC>
double safeNorm(const MultiVector<SC>& given) {
  MultiVector<SC> vector(given, Teuchos::Copy);
  const double largest = vector.getVector(0)->normInf();
  if (!std::isnormal(largest)) return largest;
  vector.scale(SC(1 / largest));
  return largest * vector.getVector(0)->norm2();
}

std::string rounded(double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.0e", number);
  return text.data();
}

struct Finding {
  FailureCause cause;
  std::string text;
};

std::string outOfIterationsAt(double residual) {
  return "The iterations ran out at a residual of " + rounded(residual) +
         ". Raise \"Maximum Iterations\"";
}

Finding findingForRounding(double residual, const SystemResult& result) {
  // The residual that can be reached varies a little from one solve to the next.
  constexpr double kSafety = 10;
  return {FailureCause::Rounding,
          "Rounding errors keep the residual at " + rounded(residual) +
              ". Set \"Convergence Tolerance\" to " +
              rounded(kSafety * std::max(result.residual, result.dualResidual)) + " or more."};
}

Finding findingForExactFactors(const Examination& data, const PreconditionerFacts& facts) {
  if (facts.isSingular) {
    return {FailureCause::Singular,
            "The matrix is singular, and a right-hand side is not in its range. Look for a missing "
            "boundary condition or constraint, or for rows that are zero or dependent."};
  }
  return {FailureCause::Singular,
          "The matrix is nearly singular in these units: even direct factors leave a residual of " +
              rounded(data.residual) +
              ". Check the model, and scale its equations to a similar size."};
}

Finding findingForIteration(const Examination& data, const PreconditionerFacts& facts,
                            const SystemResult& result) {
  // A solve that has gained a digit is under way. One that had only a few steps has had no chance.
  constexpr double kUnderWay = 0.1;
  constexpr int kFewSteps = 30;
  const bool isCutOff = result.status == Belos::SolveStatus::IterationLimit &&
                        facts.health.instability == 0 &&
                        (data.residual < kUnderWay || result.iterations < kFewSteps);
  const std::string name = result.preconditioner == "None" ? "The solve without a preconditioner"
                                                           : result.preconditioner;
  if (!facts.memoryObstacle.empty()) {
    return {FailureCause::Memory, name + " does not converge within the iteration limit, and " +
                                      facts.memoryObstacle + "."};
  }
  if (facts.isStale && !isCutOff) {
    return {FailureCause::Preconditioner,
            "The preconditioner is that of an earlier matrix, and no longer serves. Set \"Reuse\" "
            "to Adaptive."};
  }
  const std::string stronger = facts.isAuto ? "" : "set \"Preconditioner Type\" to Auto";
  if (isCutOff) {
    return {FailureCause::IterationLimit,
            outOfIterationsAt(data.residual) +
                (facts.isAuto || facts.isExact ? "" : "; if that is not enough, " + stronger) +
                "."};
  }
  const std::string remedy =
      facts.isApproximation     ? " Build it from a matrix that is closer to the operator."
      : !facts.hasDirectFactors ? " Build RBiCG with MUMPS, which gives Auto direct factors."
      : facts.isAuto            ? " Set \"Preconditioner Type\" to Direct."
                                : " To get a stronger one, " + stronger + ".";
  if (facts.health.instability > 0) {
    return {FailureCause::Preconditioner, "The preconditioner failed: " + name +
                                              "'s factors are unstable, and magnify errors by " +
                                              rounded(facts.health.instability) + "." + remedy};
  }
  if (!facts.health.advice.empty()) {
    return {FailureCause::Preconditioner,
            name + " cannot handle this matrix: it stalls at a residual of " +
                rounded(data.residual) + ". " + std::string(facts.health.advice) + remedy};
  }
  return {FailureCause::Preconditioner,
          name +
              (result.status == Belos::SolveStatus::NotFinite ? " overflowed on finite data"
                                                              : " gets nowhere") +
              ": the preconditioner is too weak, unless the matrix is singular, which direct "
              "factors would tell." +
              remedy};
}

}  // namespace

template <class SC>
Examination examine(const Operator<SC>& A, const CrsMatrix<SC>& matrix,
                    const Belos::BySide<const MultiVector<SC>*>& x,
                    const Belos::BySide<const MultiVector<SC>*>& b,
                    Belos::SystemSide usersPrimary) {
  const auto values = matrix.getLocalMatrixHost().values;
  bool isFound = false;
  for (std::size_t e = 0; e < values.size(); ++e) isFound = isFound || !isFinite(SC(values(e)));
  if (onAnyRank(*matrix.getComm(), isFound)) return {"The matrix"};

  Examination worst;
  for (const Belos::SystemSide side : Belos::kBothSides) {
    if (b[side] == nullptr) continue;
    const bool isPrimary = side == usersPrimary;
    if (holdsNonFinite(*b[side]))
      return {isPrimary ? "The right-hand side" : "The dual right-hand side"};
    if (holdsNonFinite(*x[side])) return {isPrimary ? "The guess" : "The dual guess"};
    const Teuchos::ETransp mode =
        side == Belos::PrimarySide ? Teuchos::NO_TRANS : Teuchos::CONJ_TRANS;
    MultiVector<SC> residual(*b[side], Teuchos::Copy);
    A.apply(*x[side], residual, mode, SC(-1), SC(1));
    if (const double rhs = safeNorm(*b[side]); rhs > 0)
      worst.residual = std::max(worst.residual, safeNorm(residual) / rhs);
  }
  return worst;
}

void diagnose(Examination data, const PreconditionerFacts& facts, SystemResult& result) {
  using Belos::SolveStatus;
  // The solve's own figure includes the rows that the plain residual hides.
  if (const double own = std::max(result.residual, result.dualResidual); own < 1)
    data.residual = std::max(data.residual, own);
  const bool hasRunOut = result.status == SolveStatus::IterationLimit;
  Finding finding;
  if (!data.nonFinitePart.empty()) {
    finding = {FailureCause::Data, data.nonFinitePart + " holds NaN or Inf."};
  } else if (facts.isSingular && facts.isApproximation) {
    finding = {FailureCause::Preconditioner,
               "The matrix for the preconditioner is singular. Look for rows or columns in it that "
               "are zero or dependent. If A has them too, a right-hand side is not in its range."};
  } else if (data.isAtRoundingLevel(result) && !facts.isSingular) {
    finding = findingForRounding(data.residual, result);
  } else if (facts.isSingular || (facts.isExact && !hasRunOut)) {
    finding = findingForExactFactors(data, facts);
  } else {
    finding = findingForIteration(data, facts, result);
  }
  result.cause = finding.cause;
  result.diagnosis = finding.text;
  if (finding.cause == FailureCause::Data) {
    result.status = SolveStatus::NotFinite;
  } else if (!hasRunOut) {
    result.status =
        finding.cause == FailureCause::Rounding ? SolveStatus::Stagnation : SolveStatus::Breakdown;
  }
}

void diagnoseFromStatus(SystemResult& result) {
  using Belos::SolveStatus;
  if (result.status == SolveStatus::Converged) return;
  const double residual = std::max(result.residual, result.dualResidual);
  Finding finding{FailureCause::Preconditioner,
                  "The solve gets no further than a residual of " + rounded(residual) +
                      ": it needs a better preconditioner, unless the operator is singular."};
  if (result.status == SolveStatus::NotFinite) {
    finding = {FailureCause::Data, "The data hold NaN or Inf, or an operator has returned them."};
  } else if (result.status == SolveStatus::Stagnation) {
    finding = findingForRounding(residual, result);
  } else if (result.status == SolveStatus::IterationLimit) {
    finding = {FailureCause::IterationLimit,
               outOfIterationsAt(residual) + ", or give a better preconditioner."};
  }
  result.cause = finding.cause;
  result.diagnosis = finding.text;
}

#define RBICG_INSTANTIATE(SC)                                                \
  template Examination examine(const Operator<SC>&, const CrsMatrix<SC>&,    \
                               const Belos::BySide<const MultiVector<SC>*>&, \
                               const Belos::BySide<const MultiVector<SC>*>&, Belos::SystemSide);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
