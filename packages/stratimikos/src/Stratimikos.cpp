#include "RBiCG_Stratimikos.hpp"

#include <string>
#include <utility>

#include "IlutFactory.hpp"
#include "SolverFactory.hpp"
#include "Teuchos_AbstractFactoryStd.hpp"
#include "Thyra_Ifpack2PreconditionerFactory.hpp"

namespace RBiCG {
namespace {

using SolverStrategy = Thyra::LinearOpWithSolveFactoryBase<double>;
using PreconditionerStrategy = Thyra::PreconditionerFactoryBase<double>;

template <class Strategy, class Implementation>
class NamedMaker : public Teuchos::AbstractFactory<Strategy> {
 public:
  explicit NamedMaker(std::string name) : name_(std::move(name)) {}
  Teuchos::RCP<Strategy> create() const override { return Teuchos::rcp(new Implementation(name_)); }

 private:
  std::string name_;
};

}  // namespace

void enableInStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder) {
  const auto known = builder.getValidParameters();
  for (const char* name : {"RBiCG", "RBiCGStab"}) {
    if (known->sublist("Linear Solver Types").isSublist(name)) continue;
    builder.setLinearSolveStrategyFactory(
        Teuchos::rcp(new NamedMaker<SolverStrategy, Details::SolverFactory>(name)), name);
  }
  const Teuchos::ParameterList& preconditioners = known->sublist("Preconditioner Types");
  if (const char* name = "Split ILUT"; !preconditioners.isSublist(name)) {
    builder.setPreconditioningStrategyFactory(
        Teuchos::rcp(new NamedMaker<PreconditionerStrategy, Details::IlutFactory>(name)), name);
  }
  if (const char* name = "Ifpack2"; !preconditioners.isSublist(name)) {
    using Ifpack2Factory = Thyra::Ifpack2PreconditionerFactory<CrsMatrix<double>>;
    builder.setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<PreconditionerStrategy, Ifpack2Factory>(), name);
  }
}

}  // namespace RBiCG
