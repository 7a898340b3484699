#include "RBiCG_Stratimikos.hpp"

#include <string>
#include <utility>

#include "PreconditionerFactory.hpp"
#include "RBiCG_Multigrid.hpp"
#include "RBiCG_SplitIlut.hpp"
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

template <class Kind, class Options>
using FixedFactory = Details::PreconditionerFactory<Details::FixedPreconditioner<Kind, Options>>;

template <class Factory>
void offer(Stratimikos::DefaultLinearSolverBuilder& builder, const Teuchos::ParameterList& known,
           const std::string& name) {
  if (known.isSublist(name)) return;
  builder.setPreconditioningStrategyFactory(
      Teuchos::rcp(new NamedMaker<PreconditionerStrategy, Factory>(name)), name);
}

}  // namespace

void enableInStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder) {
  const auto known = builder.getValidParameters();
  for (const char* name : {"RBiCG", "RBiCGStab"}) {
    if (known->sublist("Linear Solver Types").isSublist(name)) continue;
    builder.setLinearSolveStrategyFactory(
        Teuchos::rcp(new NamedMaker<SolverStrategy, Details::SolverFactory>(name)), name);
  }
  const Teuchos::ParameterList& preconditioners = known->sublist("Preconditioner Types");
  offer<FixedFactory<SplitIlut<double>, IlutOptions>>(builder, preconditioners, "Split ILUT");
  offer<FixedFactory<DirectFactors<double>, DirectOptions>>(builder, preconditioners,
                                                            "Direct Factors");
  offer<FixedFactory<Multigrid<double>, MultigridOptions>>(builder, preconditioners, "Multigrid");
  offer<Details::AutoFactory>(builder, preconditioners, "Auto");
  if (const char* name = "Ifpack2"; !preconditioners.isSublist(name)) {
    using Ifpack2Factory = Thyra::Ifpack2PreconditionerFactory<CrsMatrix<double>>;
    builder.setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<PreconditionerStrategy, Ifpack2Factory>(), name);
  }
}

}  // namespace RBiCG
