#include "sequence/StockSolver.hpp"

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>
#include <vector>

#include "BelosSolverFactory_Tpetra.hpp"
#include "RBiCG_Solvers.hpp"
#include "parameters/BelosParameterSchema.hpp"
#include "preconditioner/ForeignErrors.hpp"
#include "preconditioner/ForeignParameters.hpp"

namespace RBiCG::Details {
namespace {

constexpr const char* kTolerance = "Convergence Tolerance";
constexpr const char* kAbsoluteTolerance = "Absolute Tolerance";
constexpr const char* kLimit = "Maximum Iterations";
constexpr const char* kOuterSolver = "Outer Solver";

// A correction that was too hopeful once is likely to be so again, so the next aims lower.
constexpr double kLaterAim = 0.5;
// A pass that leaves more of the residual than this has met rounding errors.
constexpr double kLeastGain = 0.7;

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
    Belos::registerRBiCG<SC, MV, OP>();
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
  manager_ = Belos::SolverFactory<SC, MV, OP>().create(name_, Teuchos::parameterList());
  const auto valid = manager_->getValidParameters();
  isPolynomial_ = !valid.is_null() && valid->isParameter(kOuterSolver);
  configure(params_.get<double>(kTolerance));
}

// Hybrid GMRES is a polynomial preconditioner, and leaves the iteration to an outer solver.
template <class SC>
void StockSolver<SC>::configure(double tolerance) {
  const auto params = Teuchos::parameterList(params_);
  params->set(kTolerance, tolerance);
  // Where its Cholesky QR fails, s-step GMRES writes to a null stream.
  if (Belos::Details::lowerCase(name_) == "tpetra gmres s-step") params->set("CholeskyQR", false);
  if (isPolynomial_) {
    if (params->get(kOuterSolver, "").empty()) params->set(kOuterSolver, "Block GMRES");
    for (const char* name : {kTolerance, kLimit}) {
      if (!params->isParameter(name)) continue;
      params->sublist("Outer Solver Params").setEntry(name, params->getEntry(name));
      params->remove(name);
    }
    // It takes that sublist only in its first list, and would keep the first matrix's polynomial.
    manager_ = Belos::SolverFactory<SC, MV, OP>().create(name_, params);
  } else {
    manager_->setParameters(params);
  }
  toleranceInEffect_ = tolerance;
}

template <class SC>
void StockSolver<SC>::setParameters(const Teuchos::ParameterList& given) {
  Belos::Details::ParameterReader reader(given, name_);
  ownOptions_.visitAbsoluteTolerance(reader);
  Teuchos::ParameterList params = given;
  params.remove(kAbsoluteTolerance, false);
  const auto known = manager_->getValidParameters();
  Teuchos::ParameterList valid = known.is_null() ? Teuchos::ParameterList() : *known;
  if (isPolynomial_) valid.set(kTolerance, 0.0).set(kLimit, 0).sublist("Outer Solver Params");
  params_.setParameters(known.is_null() ? params : conformTo(valid, true, params, name_));
  try {
    configure(params_.get<double>(kTolerance));
  } catch (const std::logic_error& error) {
    throw Teuchos::Exceptions::InvalidParameterValue(name_ + ": " + error.what());
  }
}

template <class SC>
Teuchos::ParameterList StockSolver<SC>::parameters() const {
  const auto valid = manager_->getValidParameters();
  const auto current = manager_->getCurrentParameters();
  Teuchos::ParameterList result = params_;
  if (ownOptions_.absoluteTolerance > 0)
    result.set(kAbsoluteTolerance, ownOptions_.absoluteTolerance);
  if (valid.is_null() || current.is_null()) return result;
  for (auto item = current->begin(); item != current->end(); ++item) {
    const std::string& name = current->name(item);
    if (valid->isParameter(name) && !result.isParameter(name)) {
      result.setEntry(name, current->entry(item));
    }
  }
  return result;
}

template <class SC>
Belos::SolveStatistics StockSolver<SC>::solve(const Teuchos::RCP<const OP>& A,
                                              const Teuchos::RCP<const OP>& preconditioner, MV& x,
                                              const MV& b, const IterationCallback& callback) {
  complaint_.clear();
  OperatorWatch<SC> watch(A, preconditioner, callback);
  if (!map_.is_null() && !map_->isSameAs(*b.getMap())) create();  // GCRODR keeps vectors.
  map_ = b.getMap();
  Belos::LinearProblem<SC, MV, OP> problem;
  problem.setOperator(watch.A());

  Belos::Details::MatrixPair<SC, MV, OP> matrix(problem);
  const Belos::Details::RecyclingOptions defaults;
  const Belos::Fields oneField;
  System system(Belos::PrimarySide);
  system.allocate(b);
  system.setOperators(matrix, oneField, defaults);

  Belos::SolveStatistics result;
  try {
    system.attach(x, b);
    system.examineGuess();
    result.status = solveInPasses(watch, system, result);
  } catch (const Belos::Details::NotFiniteError&) {
    result.status = Belos::SolveStatus::NotFinite;
  }
  const Belos::Details::ResidualReading& best = system.best();
  const double threshold = thresholdFor(system);
  result.isLimitedByRounding = best.excess <= threshold && best.plain > threshold;
  if (best.excess <= threshold && (best.plain <= threshold || best.passesInBetterUnits(threshold)))
    result.status = Belos::SolveStatus::Converged;
  const double residual =
      result.status == Belos::SolveStatus::Converged ? best.plain : best.worst();
  result.residual = residual == 0 ? 0 : residual / system.rhsNorm();
  return result;
}

// The largest true residual that passes, in the system's units.
template <class SC>
double StockSolver<SC>::thresholdFor(const System& system) const {
  return std::max(params_.get<double>(kTolerance) * system.rhsNorm(),
                  ownOptions_.absoluteTolerance / system.unit());
}

// Each pass solves for a correction from zero, so every solver's own scaling of the residual means
// the same. A second pass is needed only where its recursive residual was too hopeful.
template <class SC>
Belos::SolveStatus StockSolver<SC>::solveInPasses(OperatorWatch<SC>& watch, System& system,
                                                  Belos::SolveStatistics& result) {
  const double threshold = thresholdFor(system);
  const auto shortfall = [&] {
    return system.current().excess > threshold ? system.current().excess : system.current().plain;
  };
  for (int pass = 0; shortfall() > threshold; ++pass) {
    const double before = shortfall();
    const bool hasExcess = system.current().excess > threshold;
    if (hasExcess) system.clearRoundingErrors();
    const double reducibleBefore = normOf(system.residual());
    const double gain = (pass == 0 ? 1 : kLaterAim) * threshold / before;
    system.candidate().putScalar(SC(0));
    // Some solvers keep their problem, and so views must own what they show.
    const Belos::SolveStatus status = runOnce(
        watch, Teuchos::rcp(new MV(system.candidate())), Teuchos::rcp(new MV(system.residual())),
        hasExcess ? gain : std::max(gain, Belos::Details::kGainOfRefinement), result.iterations);
    result.restarts = pass;
    if (!std::isfinite(normOf(system.candidate()))) return Belos::SolveStatus::Breakdown;
    system.tryCandidate();
    if (shortfall() <= threshold) system.keepCandidate();
    system.rebase();
    if (status != Belos::SolveStatus::Converged) return status;
    if (system.current().excess > threshold) system.clearRoundingErrors();
    const bool hasGained = shortfall() < kLeastGain * before ||
                           normOf(system.residual()) < kLeastGain * reducibleBefore ||
                           (hasExcess && system.current().excess <= threshold);
    if (!hasGained) return Belos::SolveStatus::Stagnation;
  }
  return Belos::SolveStatus::Converged;
}

// On a singular matrix, some of the solvers restart without counting an iteration.
template <class SC>
std::int64_t StockSolver<SC>::mostApplies() const {
  // Several times what any of them needs, of A and the preconditioner together.
  constexpr std::int64_t kForAnIteration = 20, kForTheStart = 200;
  const auto current = manager_->getCurrentParameters();
  if (isPolynomial_ || current.is_null() || !current->template isType<int>(kLimit))
    return OperatorWatch<SC>::kUnlimited;
  return kForTheStart + kForAnIteration * current->template get<int>(kLimit);
}

template <class SC>
Belos::SolveStatus StockSolver<SC>::runOnce(OperatorWatch<SC>& watch, const Teuchos::RCP<MV>& x,
                                            const Teuchos::RCP<const MV>& b, double tolerance,
                                            int& iterations) {
  if (isPolynomial_ || tolerance != toleranceInEffect_) configure(tolerance);
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<SC, MV, OP>(watch.A(), x, b));
  problem->setRightPrec(watch.preconditioner());
  problem->setProblem();
  manager_->setProblem(problem);
  const int productsBefore = watch.products();
  const auto limit = watch.limitApplies(mostApplies());
  try {
    const bool converged = manager_->solve() == Belos::Converged;
    iterations += manager_->getNumIters();
    if (converged || manager_->isLOADetected()) return Belos::SolveStatus::Converged;
    // From Trilinos 16 on, a solver that meets NaN returns x = 0 in place of an exception.
    const double norm = normOf(*x);
    const bool hasRunOut =
        std::isfinite(norm) && (norm > 0 || watch.products() - productsBefore <= 1);
    return hasRunOut ? Belos::SolveStatus::IterationLimit : Belos::SolveStatus::Breakdown;
  } catch (const std::exception& error) {
    // A breakdown comes as an exception of any type, and leaves the solver in no defined state.
    create();
    watch.passOnFailure();
    if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) throw;
    iterations += watch.products() - productsBefore;  // Its own count is lost.
    complaint_ = reasonIn(error);
    return Belos::SolveStatus::Breakdown;
  }
}

RBICG_INSTANTIATE_CLASS(StockSolver)

}  // namespace RBiCG::Details
