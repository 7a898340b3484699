/// \file
/// \brief The solver manager for recycling BiCG.
#ifndef BELOS_RBICG_SOL_MGR_HPP
#define BELOS_RBICG_SOL_MGR_HPP

#include "BelosRBiCGIter.hpp"
#include "BelosRecyclingSolMgr.hpp"

namespace Belos {

/// \brief Solves a sequence of pairs A x = b and A^H y = c, recycling a space from each to the
/// next.
///
/// Give it a DualLinearProblem, or a LinearProblem for the primary system alone. Keep one manager
/// for the whole sequence, or give them all one "Sequence Name". For a dual system, the operator
/// and the preconditioners need adjoints.
template <class SC, class MV, class OP>
class RBiCGSolMgr : public RecyclingSolMgr<SC, MV, OP> {
 public:
  /// \brief With default parameters and no problem.
  RBiCGSolMgr() : RecyclingSolMgr<SC, MV, OP>("RBiCG", nullptr) {}

  /// \brief As setProblem() and setParameters(). Either may be null.
  RBiCGSolMgr(const Teuchos::RCP<LinearProblem<SC, MV, OP>>& problem,
              const Teuchos::RCP<Teuchos::ParameterList>& params)
      : RBiCGSolMgr() {
    this->setProblem(problem);
    this->setParameters(params);
  }

  /// \brief A new manager with default parameters, as everywhere in Belos.
  Teuchos::RCP<SolverManager<SC, MV, OP>> clone() const override {
    return Teuchos::rcp(new RBiCGSolMgr);
  }
};

/// \brief RBiCGSolMgr with "Num Recycled Blocks" held at 0.
template <class SC, class MV, class OP>
class PlainBiCGSolMgr : public RBiCGSolMgr<SC, MV, OP> {
 public:
  /// \brief With default parameters and no problem.
  PlainBiCGSolMgr() { this->setParameters(Teuchos::null); }

  /// \brief A new manager with default parameters.
  Teuchos::RCP<SolverManager<SC, MV, OP>> clone() const override {
    return Teuchos::rcp(new PlainBiCGSolMgr);
  }

 private:
  void constrain(Details::RecyclingOptions& options) const final { options.recycleDimension = 0; }
};

}  // namespace Belos

#endif  // BELOS_RBICG_SOL_MGR_HPP
