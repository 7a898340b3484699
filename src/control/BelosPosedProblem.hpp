/// \file
/// \brief A problem that the library makes for one solve.
#ifndef BELOS_POSED_PROBLEM_HPP
#define BELOS_POSED_PROBLEM_HPP

#include <string>

#include "BelosPreconditionerSource.hpp"
#include "control/BelosProblemOperators.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos::Details {

/// \brief It is set from the start, without the initial residuals that the solvers never read.
template <class SC, class MV, class OP>
class PosedProblem : public DualLinearProblem<SC, MV, OP>, public HasPlainApplies {
 public:
  /// \param x,b Null on a side without a system.
  PosedProblem(const Teuchos::RCP<const OP>& A, const BySide<Teuchos::RCP<MV>>& x,
               const BySide<Teuchos::RCP<const MV>>& b)
      : DualLinearProblem<SC, MV, OP>(A, x[PrimarySide], b[PrimarySide], x[DualSide], b[DualSide]) {
    this->renewZeros();
    this->isSet_ = true;
  }

  void setPreconditioners(const Teuchos::RCP<const OP>& left, const Teuchos::RCP<const OP>& right) {
    this->LP_ = left;
    this->RP_ = right;
  }

  /// \brief A solver's status tests may hold on to the problem, but not to the caller's objects.
  void release() {
    this->A_ = this->LP_ = this->RP_ = Teuchos::null;
    this->X_ = this->curX_ = Teuchos::null;
    this->B_ = this->curB_ = Teuchos::null;
    this->setDualLHS(Teuchos::null);
    this->setDualRHS(Teuchos::null);
    this->renewZeros();
  }
};

/// \brief The systems of one solve, as the library's own fronts pose them.
template <class MV, class OP>
struct Systems {
  Teuchos::RCP<const OP> A;
  BySide<Teuchos::RCP<MV>> x;  ///< Null on a side without a system, like b.
  BySide<Teuchos::RCP<const MV>> b;
  Teuchos::RCP<const OP> left{}, right{};  ///< Where there is no source of preconditioners.
  Teuchos::RCP<const OP> matrix{};         ///< For a source to build from, in the place of A.

  const MV& anyRhs() const { return *b[b[PrimarySide].is_null() ? DualSide : PrimarySide]; }
  bool isApproximated() const { return !matrix.is_null() && matrix.get() != A.get(); }
};

template <class SC, class MV, class OP>
Systems<MV, OP> systemsOf(const LinearProblem<SC, MV, OP>& problem) {
  Systems<MV, OP> systems{problem.getOperator(),
                          {problem.getLHS()},
                          {problem.getRHS()},
                          problem.getLeftPrec(),
                          problem.getRightPrec()};
  const auto* dual = dynamic_cast<const DualLinearProblem<SC, MV, OP>*>(&problem);
  if (dual == nullptr) return systems;
  if (!dual->hasPrimary()) systems = {systems.A, {}, {}, systems.left, systems.right};
  systems.x[DualSide] = dual->getDualLHS();
  systems.b[DualSide] = dual->getDualRHS();
  systems.matrix = dual->getPreconditionerMatrix();
  return systems;
}

/// \brief Before a problem's operator is solved for without the problem's class.
/// \throws LinearProblemError if a subclass applies another one.
template <class SC, class MV, class OP>
void requireOwnOperator(const LinearProblem<SC, MV, OP>& problem, const std::string& prefix) {
  const ProblemOperators<SC, MV, OP> operators(problem);
  if (operators.arePlain()) return;
  const auto vector = [&] { return MultiVecTraits<SC, MV>::Clone(*problem.getRHS(), 1); };
  const auto probe = vector(), image = vector(), difference = vector();
  RecyclingKernels<SC, MV>::randomize(*probe, 1);
  OperatorTraits<SC, MV, OP>::Apply(*problem.getOperator(), *probe, *image);
  operators.apply(ProblemPart::Matrix, PrimarySide, *probe, *difference);
  VectorPass<SC, MV> pass;
  pass.update(*difference).plus(SC(-1), *image);
  const auto& squares = pass.gram({*image, *difference});
  pass.runUnchecked();
  // Two products with one matrix can differ by the order of their sums.
  constexpr double kRoundingErrors = 100;
  if (normIn(squares, 1) > kRoundingErrors * kEpsilon<SC> * normIn(squares, 0)) {
    throw LinearProblemError(prefix +
                             ": a \"Preconditioner Type\" needs the entries of A, but the "
                             "problem's class applies something other than its operator.");
  }
}

template <class SC, class MV, class OP>
SolveTask<MV, OP> taskFor(const Systems<MV, OP>& systems) {
  const auto& [A, x, b, left, right, matrix] = systems;
  return {A.get(),
          (matrix.is_null() ? A : matrix).get(),
          {x[0].get(), x[1].get()},
          {b[0].get(), b[1].get()},
          MultiVecTraits<SC, MV>::GetNumberVecs(systems.anyRhs()),
          std::nullopt};
}

}  // namespace Belos::Details

#endif  // BELOS_POSED_PROBLEM_HPP
