/// \file
/// \brief The solver manager for recycling BiCGStab.
#ifndef BELOS_RBICG_STAB_SOL_MGR_HPP
#define BELOS_RBICG_STAB_SOL_MGR_HPP

#include <memory>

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
  RBiCGStabSolMgr()
      : Base("RBiCGStab",
             std::make_unique<RBiCGStabIter<SC, MV, OP>>(Teuchos::null, Teuchos::null)) {}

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
    const auto* dual = Base::dualProblem();
    if (dual == nullptr || !dual->hasPrimary()) return dual;
    throw LinearProblemError(this->prefix() +
                             ": the problem has a dual system, which only RBiCG solves.");
  }
};

}  // namespace Belos

#endif  // BELOS_RBICG_STAB_SOL_MGR_HPP
