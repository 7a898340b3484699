/// \file
/// \brief One solver manager, and so one recycle space, for a sequence of Thyra solves.
#ifndef RBICG_KEPT_MANAGER_HPP
#define RBICG_KEPT_MANAGER_HPP

#include <string>
#include <utility>
#include <vector>

#include "BelosRBiCGFactory.hpp"
#include "SystemOperators.hpp"

namespace RBiCG::Details {

struct SolveRequest {
  std::string solverName;
  Belos::Details::RecyclingOptions options;
  bool isTransposed = false;  ///< The system is that of the adjoint.
  int generation = 0;         ///< Of Auto's preconditioner. What was recycled goes when it changes.
  bool resumes = false;
  Belos::ProgressMonitor monitor{};

  /// \brief RBiCG solves a transposed system as the dual one of the forward operators.
  bool isDualSide() const { return isTransposed && solverName != "RBiCGStab"; }
};

template <class MV, class OP>
class KeptManager {
 public:
  using Manager = Belos::RecyclingSolMgr<double, MV, OP>;

  /// \brief Takes the other's space, unless there is one here already.
  void startWithSpaceOf(const KeptManager& other, const SolveRequest& request) {
    if (other.manager_.is_null() || other.generation_ != request.generation || request.resumes)
      return;
    prepareFor(request);
    if (!hasSpace_) manager_->setRecycleSpace(other.manager_->getRecycleSpace());
  }

  /// \param system The forward operators if the request is for the dual side.
  std::vector<Belos::SolveStatistics> solve(const SolveRequest& request,
                                            const SystemOperators<OP>& system, MV& x, const MV& b) {
    prepareFor(request);
    const BorrowingProblem borrowing;
    Problem& problem = *borrowing.problem;
    problem.setLabel(request.options.timerLabel);
    problem.setOperator(system.A);
    if (request.isTransposed && !request.isDualSide() && request.options.checkAdjoint)
      Belos::Details::requireAdjointOf<double, MV, OP>(system.A, b, "");
    problem.setLeftPrec(system.left);
    problem.setRightPrec(system.right);
    if (request.isDualSide()) {
      problem.setDualLHS(Teuchos::rcpFromRef(x));
      problem.setDualRHS(Teuchos::rcpFromRef(b));
      problem.setProblem(zerosLike(b), zerosLike(b));
    } else {
      problem.setProblem(Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b));
    }
    manager_->setProblem(borrowing.problem);
    request.resumes ? manager_->resume() : manager_->solve();

    std::vector<Belos::SolveStatistics> columns = manager_->getStatistics();
    hasSpace_ = !columns.back().ritzValues.empty();
    if (!request.isDualSide()) return columns;
    for (auto& column : columns) {
      column.residual = std::exchange(column.dualResidual, 0);
      column.residualHistory = std::exchange(column.dualResidualHistory, {});
    }
    return columns;
  }

 private:
  using Problem = Belos::DualLinearProblem<double, MV, OP>;
  using MVT = Belos::MultiVecTraits<double, MV>;

  static Teuchos::RCP<MV> zerosLike(const MV& vectors) {
    const auto zeros = MVT::Clone(vectors, MVT::GetNumberVecs(vectors));
    MVT::MvInit(*zeros, 0.0);
    return zeros;
  }

  void prepareFor(const SolveRequest& request) {
    if (request.solverName != solverName_) {
      manager_ = Belos::RBiCGSolverFactory<double, MV, OP>::create(request.solverName);
      solverName_ = request.solverName;
    }
    manager_->setParameters(
        Teuchos::parameterList(Belos::Details::writeOptions(request.options, solverName_)));

    if (std::exchange(generation_, request.generation) != request.generation) {
      manager_->reset(Belos::RecycleSubspace);
      hasSpace_ = false;
    }
    manager_->setProgressMonitor(request.monitor);
  }

  // The manager keeps its problem, but must keep neither the caller's vectors nor the operators
  // that uninitializeOp() hands back.
  struct BorrowingProblem {
    ~BorrowingProblem() {
      problem->setOperator(Teuchos::null);
      problem->setLeftPrec(Teuchos::null);
      problem->setRightPrec(Teuchos::null);
      problem->setLHS(Teuchos::null);
      problem->setRHS(Teuchos::null);
      problem->setDualLHS(Teuchos::null);
      problem->setDualRHS(Teuchos::null);
      // Drops the column views of a solve that threw.
      problem->Belos::template LinearProblem<double, MV, OP>::setProblem();
    }
    Teuchos::RCP<Problem> problem = Teuchos::rcp(new Problem);
  };

  std::string solverName_;
  int generation_ = 0;
  bool hasSpace_ = false;
  Teuchos::RCP<Manager> manager_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_KEPT_MANAGER_HPP
