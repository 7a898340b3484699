// A code that solves with MueLu gets an adjoint solution from the hierarchy that it already has.
//
// MueLu cannot apply its cycle transposed. RBiCG takes the hierarchy's transfers and its choice of
// smoother, and runs the cycle and its exact adjoint itself.
#include <cstdlib>

#include "MueLu_CreateTpetraPreconditioner.hpp"
#include "RBiCG_MueLu.hpp"
#include "RBiCG_SequenceSolver.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "model_problem.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.

  // What the code has.
  const auto map = model::gridMap();
  const auto A = model::assemble(map, 10, 0);
  Teuchos::ParameterList tuning;
  tuning.set("verbosity", "none").set("coarse: max size", 100).set("smoother: type", "CHEBYSHEV");
  tuning.sublist("smoother: params").set("chebyshev: degree", 3);
  const auto mueLu =
      MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Tpetra::Operator<double>>(A), tuning);

  // What it adds. With set("MueLu", tuning) instead, RBiCG would have MueLu build the levels.
  Teuchos::ParameterList params;
  params.sublist("Preconditioner")
      .sublist("Multigrid")
      .set("Levels", RBiCG::levelsOf(*mueLu->GetHierarchy()));
  RBiCG::SequenceSolver<double> solver(params);

  const auto source = model::bump(map, 0.3, 0.5), sensor = model::bump(map, 0.7, 0.5);
  const auto x = Teuchos::rcp(new model::Vector(map)), y = Teuchos::rcp(new model::Vector(map));
  const RBiCG::SystemResult result = solver.solve({A, x, source, y, sensor});

  const double residual = model::relativeResidual(*A, Teuchos::NO_TRANS, *x, *source);
  const double dualResidual = model::relativeResidual(*A, Teuchos::TRANS, *y, *sensor);
  out << result.iterations << " iterations with " << result.preconditioner << "\n"
      << "residual " << residual << ", adjoint residual " << dualResidual << "\n"
      << "the sensor reads " << sensor->dot(*x) << ", and by the adjoint " << y->dot(*source)
      << "\n";
  return residual <= 1e-8 && dualResidual <= 1e-8 ? EXIT_SUCCESS : EXIT_FAILURE;
}
