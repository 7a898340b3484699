// What a sensor reads downwind of a source, and how that reading changes with the wind w.
//
// The reading is J = c^T x, where A(w) x = b. With A^T y = c, its derivative is -y^T (dA/dw) x.
// The program also writes its systems into the working folder, for the driver.
#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

#include "BelosSolverFactory_Tpetra.hpp"
#include "RBiCG_DistributedFiles.hpp"
#include "RBiCG_Tpetra.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "model_problem.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.

  const auto list = Teuchos::parameterList();
  list->set("Preconditioner Type", "Auto");
  const auto solver = Belos::SolverFactory<double, MV, OP>().create("RBiCG", list);

  const auto map = model::gridMap();
  const auto b = model::bump(map, 0.3, 0.5), c = model::bump(map, 0.7, 0.5);
  // A is affine in the wind, so dA/dw = A(1) - A(0).
  const auto breezy = model::assemble(map, 1, 0), calm = model::assemble(map, 0, 0);
  const double windStep = 0.1;
  std::vector<double> readings, derivatives;
  for (int step = 0; step < 10; ++step) {
    const auto A = model::assemble(map, 2 + windStep * step, 0);
    const auto x = Teuchos::rcp(new model::Vector(map)), y = Teuchos::rcp(new model::Vector(map));

    const auto problem = Teuchos::rcp(new Belos::DualLinearProblem<double, MV, OP>(A, x, b, y, c));
    problem->setProblem();
    solver->setProblem(problem);
    const bool converged = solver->solve() == Belos::Converged;

    const auto& result = dynamic_cast<Belos::RecyclingSolMgr<double, MV, OP>&>(*solver).getResult();
    if (!converged) {
      out << result.diagnosis << "\n";
      return EXIT_FAILURE;
    }
    out << result.iterations << " iterations with " << (result.preconditionerRenewed ? "new " : "")
        << result.preconditioner << ", residuals " << result.residual << " and "
        << result.dualResidual << ". " << result.note << "\n";

    model::Vector change(map);
    breezy->apply(*x, change);
    calm->apply(*x, change, Teuchos::NO_TRANS, -1, 1);
    readings.push_back(c->dot(*x));
    derivatives.push_back(-y->dot(change));

    RBiCG::writeMatrix("A_" + std::to_string(step) + ".mtx", *A);
  }
  RBiCG::writeVectors("b.mtx", {b});
  RBiCG::writeVectors("c.mtx", {c});

  const double quotient = (readings[6] - readings[4]) / (2 * windStep);
  out << "dJ/dw is " << derivatives[5] << " by the adjoint, and " << quotient
      << " by a finite difference\n";
  return std::abs(derivatives[5] / quotient - 1) < 1e-3 ? EXIT_SUCCESS : EXIT_FAILURE;
}
