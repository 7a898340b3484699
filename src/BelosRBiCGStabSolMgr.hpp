/// \file
/// \brief The solver manager for recycling BiCGStab.
#ifndef BELOS_RBICG_STAB_SOL_MGR_HPP
#define BELOS_RBICG_STAB_SOL_MGR_HPP

#include "BelosRBiCGIter.hpp"
#include "BelosRBiCGStabIter.hpp"
#include "BelosRecyclingSolMgr.hpp"

namespace Belos {

/// \brief Solves a sequence of systems A x = b with short recurrences and a recycle space.
///
/// It needs no adjoints, and builds the space from its own vectors. Where adjoints exist, RBiCG
/// takes over after a breakdown and, with "Build Space By RBiCG", in the solves that update the
/// space.
template <class SC, class MV, class OP>
class RBiCGStabSolMgr : public RecyclingSolMgr<SC, MV, OP> {
  using Base = RecyclingSolMgr<SC, MV, OP>;

 public:
  /// \brief With default parameters and no problem.
  RBiCGStabSolMgr() : Base("RBiCGStab") {}

  /// \brief As setProblem() and setParameters(). Either may be null.
  RBiCGStabSolMgr(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem,
                  const Teuchos::RCP<Teuchos::ParameterList>& params)
      : RBiCGStabSolMgr() {
    this->setProblem(problem);
    this->setParameters(params);
  }

  /// \brief A new manager with default parameters, as everywhere in Belos.
  Teuchos::RCP<SolverManager<SC, MV, OP>> clone() const override {
    return Teuchos::rcp(new RBiCGStabSolMgr);
  }

 private:
  const DualLinearProblem<SC, MV, OP>* dualProblem() const override {
    if (Base::dualProblem() == nullptr) return nullptr;
    throw LinearProblemError(this->prefix() +
                             ": the problem has a dual system, which only RBiCG solves.");
  }

  void chooseIterations(typename Base::Method& method) override {
    method.iteration = &this->prepared(stabilized_);
    method.rescue = [this] { return findAdjointObstacle() ? nullptr : &this->prepared(twoSided_); };
    const bool needsAdjoint = !this->options().isShared() && this->options().recycleDimension > 0;
    if (!needsAdjoint && !(method.plan.buildSpace && this->options().buildsByRBiCG)) return;

    const auto obstacle = findAdjointObstacle();
    if (obstacle && needsAdjoint) {
      throw AdjointError(this->prefix() + ": " + *obstacle +
                         ". The Two-Sided method needs adjoints; Shared does not.");
    }
    if (!obstacle && method.plan.buildSpace) {
      method.iteration = &this->prepared(twoSided_);
      method.rescue = nullptr;
    }
  }

  std::optional<std::string> findAdjointObstacle() {
    if (!this->options().useAdjoint) return "\"Use Adjoint\" is false";
    return this->findAdjointFault(twoSided_);
  }

  RBiCGStabIter<SC, MV, OP> stabilized_{Teuchos::null, Teuchos::null};
  RBiCGIter<SC, MV, OP> twoSided_{Teuchos::null, Teuchos::null};
};

}  // namespace Belos

#endif  // BELOS_RBICG_STAB_SOL_MGR_HPP
