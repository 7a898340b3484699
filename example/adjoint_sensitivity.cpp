// How a sensor's last reading of a drifting plume depends on the wind w.
//
// Implicit Euler gives A(w) u_n = u_(n-1) / dt for n = 1 ... N, and the reading is J = s^T u_N.
// With A^T z_N = s and A^T z_n = z_(n+1) / dt, its derivative is -sum z_n^T (dA/dw) u_n. The
// adjoint does not depend on the state, so one dual solve takes u a step forward and z a step back.
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <vector>

#include "RBiCG_SplitIlut.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "model_problem.hpp"

namespace {

using model::Vector;

constexpr int kSteps = 20;
constexpr double kStep = 2e-3;

struct Response {
  double reading = 0;
  double derivative = 0;
  int iterations = 0;
};

Response simulate(const Teuchos::RCP<const model::Map>& map, double wind) {
  const auto A = model::assemble(map, wind, 1 / kStep);
  RBiCG::SplitIlut<double> ilut;
  ilut.compute(*A);
  const auto params = Teuchos::parameterList();
  params->set("Convergence Tolerance", 1e-11);
  RBiCG::Solver<double> solver(Teuchos::null, params);

  Response response;
  const auto sensor = model::bump(map, 0.7, 0.5);
  const auto b = model::bump(map, 0.3, 0.5), c = Teuchos::rcp(new Vector(*sensor, Teuchos::Copy));
  b->scale(1 / kStep);
  std::vector<Teuchos::RCP<Vector>> states(kSteps), adjoints(kSteps);
  for (int n = 0; n < kSteps; ++n) {
    const auto u = states[n] = Teuchos::rcp(new Vector(map));
    const auto z = adjoints[kSteps - 1 - n] = Teuchos::rcp(new Vector(map));
    const auto problem = Teuchos::rcp(new RBiCG::DualProblem<double>(A, u, b, z, c));
    ilut.attachTo(*problem);
    problem->setProblem();
    solver.setProblem(problem);
    if (solver.solve() != Belos::Converged) throw std::runtime_error(toString(solver.getStatus()));
    response.iterations += solver.getNumIters();
    b->scale(1 / kStep, *u);
    c->scale(1 / kStep, *z);
  }
  response.reading = sensor->dot(*states.back());

  // A is affine in the wind, so dA/dw = A(w + 1) - A(w).
  const auto windier = model::assemble(map, wind + 1, 1 / kStep);
  Vector change(map);
  for (int n = 0; n < kSteps; ++n) {
    windier->apply(*states[n], change);
    A->apply(*states[n], change, Teuchos::NO_TRANS, -1, 1);
    response.derivative -= adjoints[n]->dot(change);
  }
  return response;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.

  const auto map = model::gridMap();
  const double wind = 5, delta = 1e-2;
  const Response response = simulate(map, wind);
  const double difference =
      (simulate(map, wind + delta).reading - simulate(map, wind - delta).reading) / (2 * delta);

  out.precision(9);
  out << "reading " << response.reading << " after " << response.iterations << " iterations\n"
      << "derivative by the adjoint       " << response.derivative << "\n"
      << "derivative by finite difference " << difference << "\n";
  const bool agrees = std::abs(response.derivative - difference) < 1e-5 * std::abs(difference);
  return agrees ? EXIT_SUCCESS : EXIT_FAILURE;
}
