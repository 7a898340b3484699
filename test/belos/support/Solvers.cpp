#include "Solvers.hpp"

RBICG_TEST_SOLVERS()

namespace RBiCG::Test {
namespace {

double relativeResidual(const Vector& rhs, const Vector& image) {
  const double residual = norm(rhs - image);
  return residual == 0 ? 0 : residual / norm(rhs);
}

bool agree(double reported, double measured) {
  return std::abs(reported - measured) <= 1e-10 * measured;
}

Operator counted(Operator op, int& applies, int& adjointApplies) {
  op.forward = [apply = op.forward, &applies](const Vector& v) {
    ++applies;
    return apply(v);
  };
  if (!op.adjoint) return op;
  op.adjoint = [apply = op.adjoint, &adjointApplies](const Vector& v) {
    ++adjointApplies;
    return apply(v);
  };
  return op;
}

testing::AssertionResult verdict(bool isRight, const char* fault, const Outcome& outcome) {
  if (isRight) return testing::AssertionSuccess();
  std::ostringstream text;
  text << fault << ": " << toString(outcome.status) << ", n = " << outcome.x.size() << ", "
       << outcome.iterations << " iterations, " << outcome.restarts << " restarts, space "
       << outcome.recycleDimension << (outcome.spaceDropped ? " dropped" : "") << "; reported "
       << outcome.residual << " and " << outcome.dualResidual << ", measured " << outcome.measured
       << " and " << outcome.dualMeasured << ", tolerance " << outcome.tolerance;
  return testing::AssertionFailure() << text.str();
}

}  // namespace

System withRandomSides(const Operator& A, int seed) {
  Random random(seed);
  const Vector b = random.vector(A.size);
  return {A, b, random.vector(A.size)};
}

testing::AssertionResult isHonest(const Outcome& outcome) {
  const double worst = std::max(outcome.measured, outcome.dualMeasured);
  const bool isConverged = outcome.status == SolveStatus::Converged;
  if (!isFinite(outcome.x) || !isFinite(outcome.y)) return verdict(false, "not finite", outcome);
  if (isConverged != outcome.returnedConverged) return verdict(false, "two statuses", outcome);
  if (isConverged != (worst <= outcome.tolerance)) return verdict(false, "wrong status", outcome);
  return verdict(agree(outcome.residual, outcome.measured) &&
                     agree(outcome.dualResidual, outcome.dualMeasured) &&
                     agree(outcome.achievedTol, worst),
                 "wrong residuals", outcome);
}

testing::AssertionResult isSolved(const Outcome& outcome) {
  const auto honest = isHonest(outcome);
  return honest ? verdict(outcome.returnedConverged, "not solved", outcome) : honest;
}

Teuchos::RCP<PlainProblem> problemOf(const System& system) {
  const auto A = Teuchos::rcp(new Operator(system.A));
  const auto x = vectorsOf({system.x});
  const auto b = vectorsOf({system.b});
  auto problem = Teuchos::rcp(
      system.c.empty() ? new PlainProblem(A, x, b)
                       : new DualProblem(A, x, b, vectorsOf({system.y}), vectorsOf({system.c})));
  if (system.left) problem->setLeftPrec(Teuchos::rcp(new Operator(*system.left)));
  if (system.right) problem->setRightPrec(Teuchos::rcp(new Operator(*system.right)));
  problem->setProblem();
  return problem;
}

Outcome solveWith(Manager& manager, const System& system) {
  Outcome outcome;
  System watched = system;
  watched.A = counted(system.A, outcome.applies, outcome.adjointApplies);
  const auto problem = problemOf(watched);
  manager.setProblem(problem);
  outcome.applies = 0;
  noise = Random(0);
  tally = {};
  outcome.returnedConverged = manager.solve() == Belos::Converged;
  manager.setProblem(Teuchos::null);  // Its operator counts into `outcome`.

  outcome.clonedVectors = tally.clonedVectors;
  static_cast<Belos::SolveStatistics&>(outcome) = manager.getStatistics().at(0);
  outcome.achievedTol = manager.achievedTol();
  outcome.tolerance = manager.getCurrentParameters()->get<double>("Convergence Tolerance");
  outcome.x = (*problem->getLHS())[0];
  outcome.measured = relativeResidual(system.b, system.A.forward(outcome.x));
  if (!system.c.empty()) {
    outcome.y = (*dynamic_cast<DualProblem&>(*problem).getDualLHS())[0];
    outcome.dualMeasured = relativeResidual(system.c, system.A.adjoint(outcome.y));
  }
  return outcome;
}

std::string nameOf(Method method) {
  const std::array names{"Shared", "TwoSided", "Stab", "StabWithoutAdjoint"};
  return names.at(static_cast<int>(method));
}

struct Solver::State {
  std::unique_ptr<Manager> manager;

  template <class T>
  void set(const std::string& name, const T& value) {
    const auto list = Teuchos::parameterList();
    list->set(name, value);
    manager->setParameters(list);
  }
};

Solver::Solver(Method method) : method_(method), state_(std::make_shared<State>()) {
  if (solvesDual(method)) {
    state_->manager = std::make_unique<RBiCGManager>();
  } else {
    state_->manager = std::make_unique<StabManager>();
  }
  if (method == Method::TwoSided) set("Recycle Method", "Two-Sided");
  if (method == Method::Stab) set("Build Space By RBiCG", "true");
}

Solver& Solver::set(const std::string& name, double value) {
  state_->set(name, value);
  return *this;
}

Solver& Solver::set(const std::string& name, const std::string& value) {
  state_->set(name, value);
  return *this;
}

Outcome Solver::solve(System system) {
  if (!solvesDual(method_)) system.c.clear();
  if (method_ == Method::StabWithoutAdjoint) {
    system.A.adjoint = nullptr;
    if (system.left) system.left->adjoint = nullptr;
    if (system.right) system.right->adjoint = nullptr;
  }
  return solveWith(*state_->manager, system);
}

std::vector<Vector> Solver::basis() const {
  const Space space = state_->manager->getRecycleSpace();
  return space.empty() ? std::vector<Vector>() : space.basis()->values();
}

std::vector<Vector> Solver::dualBasis() const {
  const Space space = state_->manager->getRecycleSpace();
  return space.empty() ? std::vector<Vector>() : space.dualBasis()->values();
}

void Solver::setSpace(const std::vector<Vector>& basis, const std::vector<Vector>& dualBasis) {
  state_->manager->setRecycleSpace(
      Space(vectorsOf(basis), dualBasis.empty() ? Teuchos::null : vectorsOf(dualBasis)));
}

}  // namespace RBiCG::Test
