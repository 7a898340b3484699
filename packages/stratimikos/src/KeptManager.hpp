/// \file
/// \brief One solver manager, and so one recycle space, for a sequence of Thyra solves.
#ifndef RBICG_KEPT_MANAGER_HPP
#define RBICG_KEPT_MANAGER_HPP

#include <string>
#include <utility>

#include "BelosRBiCGFactory.hpp"
#include "SystemOperators.hpp"

namespace RBiCG::Details {

struct SolveRequest {
  std::string solverName;
  Belos::Details::RecyclingOptions options;
  bool isTransposed = false;  ///< The operators are the adjoints of the user's.
  int generation = 0;         ///< Of Auto's preconditioner. What was recycled goes when it changes.
  bool resumes = false;
  Belos::ProgressMonitor monitor{};
};

template <class MV, class OP>
class KeptManager {
 public:
  using Manager = Belos::RecyclingSolMgr<double, MV, OP>;

  /// \return The manager, for its statistics.
  const Manager& solve(const SolveRequest& request, const SystemOperators<OP>& system, MV& x,
                       const MV& b) {
    if (request.solverName != solverName_) {
      manager_ = Belos::RBiCGSolverFactory<double, MV, OP>::create(request.solverName);
      solverName_ = request.solverName;
    }
    manager_->setParameters(
        Teuchos::parameterList(Belos::Details::writeOptions(request.options, solverName_)));

    if (std::exchange(generation_, request.generation) != request.generation)
      manager_->reset(Belos::RecycleSubspace);
    manager_->setProgressMonitor(request.monitor);

    const BorrowingProblem borrowing;
    Problem& problem = *borrowing.problem;
    problem.setLabel(request.options.timerLabel);
    problem.setOperator(system.A);
    if (request.isTransposed && request.options.checkAdjoint) requireAdjoint(problem, b);
    problem.setLeftPrec(system.left);
    problem.setRightPrec(system.right);
    problem.setProblem(Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b));
    manager_->setProblem(borrowing.problem);
    request.resumes ? manager_->resume() : manager_->solve();
    return *manager_;
  }

 private:
  using Problem = Belos::LinearProblem<double, MV, OP>;

  // The manager keeps its problem, but must keep neither the caller's vectors nor the operators
  // that uninitializeOp() hands back.
  struct BorrowingProblem {
    ~BorrowingProblem() {
      problem->setOperator(Teuchos::null);
      problem->setLeftPrec(Teuchos::null);
      problem->setRightPrec(Teuchos::null);
      problem->setLHS(Teuchos::null);
      problem->setRHS(Teuchos::null);
      problem->setProblem();  // Drops the column views of a solve that threw.
    }
    Teuchos::RCP<Problem> problem = Teuchos::rcp(new Problem);
  };

  // RBiCGStab accepts any operator. With one that ignores the transpose mode, it would solve the
  // forward system and report convergence.
  static void requireAdjoint(const Problem& problem, const MV& like) {
    const auto vector = [&] { return Belos::MultiVecTraits<double, MV>::Clone(like, 1); };
    const auto u = vector(), v = vector(), image = vector(), adjointImage = vector();
    Belos::Details::AdjointCheck<double, MV, OP> check(*u, *v, *image, *adjointImage);
    try {
      if (const auto fault = check.findFault(problem)) throw Belos::AdjointError(*fault + ".");
    } catch (const Belos::Details::NotFiniteError&) {
      // The solve meets the same NaN, and reports it in its status.
    }
  }

  std::string solverName_;
  int generation_ = 0;
  Teuchos::RCP<Manager> manager_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_KEPT_MANAGER_HPP
