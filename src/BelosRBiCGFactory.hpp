/// \file
/// \brief Makes the recycling solvers known to Belos::SolverFactory.
#ifndef BELOS_RBICG_FACTORY_HPP
#define BELOS_RBICG_FACTORY_HPP

#include <string>
#include <vector>

#include "BelosRBiCGSolMgr.hpp"
#include "BelosRBiCGStabSolMgr.hpp"
// In some versions, these need the declaration of SolverManager before them.
#include "BelosCustomSolverFactory.hpp"
#include "BelosSolverFactory.hpp"

namespace Belos {

/// \brief Creates the recycling solvers by name, in any letter case.
template <class SC, class MV, class OP>
class RBiCGSolverFactory : public CustomSolverFactory<SC, MV, OP> {
 public:
  /// \brief The solver of that name, or null if it is none of these.
  static Teuchos::RCP<RecyclingSolMgr<SC, MV, OP>> create(const std::string& solverName) {
    const std::string name = Details::lowerCase(solverName);
    if (name == "rbicg" || name == "recycling bicg") {
      return Teuchos::rcp(new RBiCGSolMgr<SC, MV, OP>);
    }
    if (name == "rbicgstab" || name == "recycling bicgstab") {
      return Teuchos::rcp(new RBiCGStabSolMgr<SC, MV, OP>);
    }
    if (name == "bicg") return Teuchos::rcp(new PlainBiCGSolMgr<SC, MV, OP>);
    return Teuchos::null;
  }

  /// \brief As create(), with these parameters.
  Teuchos::RCP<SolverManager<SC, MV, OP>> getSolver(
      const std::string& solverName, const Teuchos::RCP<Teuchos::ParameterList>& params) override {
    const auto solver = create(solverName);
    if (!solver.is_null()) solver->setParameters(params);
    return solver;
  }

  /// \brief Synonyms included.
  std::vector<std::string> supportedSolverNames() const override {
    return {"RBiCG", "Recycling BiCG", "BiCG", "RBiCGStab", "Recycling BiCGStab"};
  }

  /// \brief Synonyms included.
  int numSupportedSolvers() const override {
    return static_cast<int>(supportedSolverNames().size());
  }

  /// \brief Whether create() knows the name.
  bool isSupported(const std::string& solverName) const override {
    return !create(solverName).is_null();
  }
};

/// \brief After this call, every Belos::SolverFactory for these types knows the recycling solvers.
///
/// Calling it again does nothing. Programs that link RBiCG::tpetra need no call for Tpetra's types.
template <class SC, class MV, class OP>
void registerRBiCG() {
  // The list of custom factories is static, but only an instance can add to it. The common base
  // spares this header the stock solvers, which the concrete factories instantiate.
  struct Registrar : Impl::SolverFactoryParent<SC, MV, OP> {
    Registrar() { this->addFactory(Teuchos::rcp(new RBiCGSolverFactory<SC, MV, OP>)); }
  };
  static const Registrar once;
}

}  // namespace Belos

#endif  // BELOS_RBICG_FACTORY_HPP
