#include "sequence/StockSolver.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "BelosSolverFactory_Tpetra.hpp"
#include "RBiCG_Tpetra.hpp"
#include "parameters/BelosParameterSchema.hpp"
#include "sequence/ForeignParameters.hpp"

namespace RBiCG::Details {
namespace {

constexpr const char* kTolerance = "Convergence Tolerance";

template <class SC>
double normOf(const MultiVector<SC>& vector) {
  double norm = 0;
  vector.norm2(Teuchos::arrayView(&norm, 1));
  return norm;
}

}  // namespace

template <class SC>
StockSolver<SC>::StockSolver(std::string name) : name_(std::move(name)) {
  params_.set(kTolerance, Belos::Details::RecyclingOptions().tolerance);
  try {
    create();
  } catch (const std::invalid_argument&) {
    registerSolvers();
    const auto names = Belos::SolverFactory<SC, MV, OP>().supportedSolverNames().toVector();
    const std::string nearest = Belos::Details::nearestName(name_, names);
    const bool isListed = Belos::Details::lowerCase(nearest) == Belos::Details::lowerCase(name_);
    throw Teuchos::Exceptions::InvalidParameterValue(
        "\"Solver Type\": Belos has no solver \"" + name_ + '"' +
        (isListed ? " for these vector and scalar types." : ". Did you mean \"" + nearest + "\"?"));
  }
}

template <class SC>
void StockSolver<SC>::create() {
  manager_ = Belos::SolverFactory<SC, MV, OP>().create(name_, Teuchos::parameterList(params_));
  toleranceInEffect_ = params_.get<double>(kTolerance);
}

template <class SC>
void StockSolver<SC>::setParameters(const Teuchos::ParameterList& params) {
  const auto valid = manager_->getValidParameters();
  params_.setParameters(valid.is_null() ? params : conformTo(*valid, true, params, name_));
  try {
    manager_->setParameters(Teuchos::parameterList(params_));
  } catch (const std::logic_error& error) {
    throw Teuchos::Exceptions::InvalidParameterValue(name_ + ": " + error.what());
  }
  toleranceInEffect_ = params_.get<double>(kTolerance);
}

template <class SC>
Teuchos::ParameterList StockSolver<SC>::parameters() const {
  const auto valid = manager_->getValidParameters();
  const auto current = manager_->getCurrentParameters();
  Teuchos::ParameterList result = params_;
  if (valid.is_null() || current.is_null()) return result;
  for (auto item = current->begin(); item != current->end(); ++item) {
    const std::string& name = current->name(item);
    if (valid->isParameter(name) && !result.isParameter(name)) {
      result.setEntry(name, current->entry(item));
    }
  }
  return result;
}

// Each pass solves for a correction from zero, so every solver's own scaling of the residual means
// the same. A second pass is needed only where its recursive residual was too hopeful.
template <class SC>
Belos::SolveStatistics StockSolver<SC>::solve(const Teuchos::RCP<const OP>& A,
                                              const Teuchos::RCP<const OP>& preconditioner, MV& x,
                                              const MV& b) {
  if (!map_.is_null() && !map_->isSameAs(*b.getMap())) create();  // GCRODR keeps vectors.
  map_ = b.getMap();
  const double tolerance = params_.get<double>(kTolerance);
  const double rhsNorm = normOf(b);
  if (rhsNorm == 0) x.putScalar(SC(0));
  const auto residual = Teuchos::rcp(new MV(map_, 1));
  const auto candidate = Teuchos::rcp(new MV(map_, 1));
  const auto relativeResidualOf = [&](const MV& solution) {
    A->apply(solution, *residual);
    residual->update(SC(1), b, SC(-1));
    return rhsNorm == 0 ? 0 : normOf(*residual) / rhsNorm;
  };

  Belos::SolveStatistics result;
  result.residual = relativeResidualOf(x);
  result.status = std::isfinite(result.residual) ? Belos::SolveStatus::Converged
                                                 : Belos::SolveStatus::NotFinite;
  for (int pass = 0; result.status == Belos::SolveStatus::Converged && result.residual > tolerance;
       ++pass) {
    candidate->putScalar(SC(0));
    const auto problem = Teuchos::rcp(new Belos::LinearProblem<SC, MV, OP>(A, candidate, residual));
    problem->setRightPrec(preconditioner);
    problem->setProblem();
    result.status =
        runOnce(problem, (pass == 0 ? 1 : 0.5) * tolerance / result.residual, result.iterations);
    result.restarts = pass;

    candidate->update(SC(1), x, SC(1));
    const double achieved = relativeResidualOf(*candidate);
    if (result.status == Belos::SolveStatus::Converged && !(achieved < 0.7 * result.residual)) {
      result.status = Belos::SolveStatus::Stagnation;
    }
    if (achieved < result.residual) {
      x.assign(*candidate);
      result.residual = achieved;
    }
  }
  if (result.residual <= tolerance) result.status = Belos::SolveStatus::Converged;
  return result;
}

template <class SC>
Belos::SolveStatus StockSolver<SC>::runOnce(
    const Teuchos::RCP<Belos::LinearProblem<SC, MV, OP>>& problem, double tolerance,
    int& iterations) {
  if (tolerance != toleranceInEffect_) {
    const auto params = Teuchos::parameterList(params_);
    params->set(kTolerance, toleranceInEffect_ = tolerance);
    manager_->setParameters(params);
  }
  manager_->setProblem(problem);
  try {
    const bool converged = manager_->solve() == Belos::Converged;
    iterations += manager_->getNumIters();
    if (converged || manager_->isLOADetected()) return Belos::SolveStatus::Converged;
    return std::isfinite(normOf(*problem->getLHS())) ? Belos::SolveStatus::IterationLimit
                                                     : Belos::SolveStatus::Breakdown;
  } catch (const std::logic_error&) {
    // That is how several stock solvers report a breakdown, and it leaves them in no defined state.
    create();
    return Belos::SolveStatus::Breakdown;
  }
}

#define RBICG_INSTANTIATE(SC) template class StockSolver<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
