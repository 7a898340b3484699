#include "LinearOpWithSolve.hpp"

#include <iostream>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "BelosThyraAdapter.hpp"
#include "RBiCG_ThyraEntries.hpp"
#include "SolveCriteria.hpp"
#include "ThyraTpetra.hpp"

namespace RBiCG::Details {
namespace {

using ThyraSystem = SystemOperators<ThyraOperator>;
using TpetraSystem = SystemOperators<Operator<double>>;

// Nothing unless all of the operators are Tpetra's.
std::optional<TpetraSystem> tpetraSystemIn(const ThyraSystem& system) {
  TpetraSystem inner{tpetraOperatorIn(system.A), tpetraOperatorIn(system.left),
                     tpetraOperatorIn(system.right)};
  if (inner.A.is_null() || inner.left.is_null() != system.left.is_null() ||
      inner.right.is_null() != system.right.is_null()) {
    return std::nullopt;
  }
  return inner;
}

// The class behind Thyra's wrapper, without its template arguments.
std::string classNameOf(const Teuchos::RCP<const ThyraOperator>& op) {
  const auto inner = tpetraOperatorIn(op);
  const std::string name = inner.is_null() ? Teuchos::typeName(*op) : Teuchos::typeName(*inner);
  return name.substr(0, name.find('<'));
}

std::string partsOf(const ThyraSystem& system) {
  std::string parts = "operator " + classNameOf(system.A);
  if (!system.left.is_null()) parts += ", left preconditioner " + classNameOf(system.left);
  if (!system.right.is_null()) parts += ", right preconditioner " + classNameOf(system.right);
  return parts;
}

void requireShapes(const ThyraOperator& op, const ThyraVectors& x, const ThyraVectors& b) {
  if (!x.range()->isCompatible(*op.domain()) || !b.range()->isCompatible(*op.range()) ||
      x.domain()->dim() != b.domain()->dim()) {
    throw Thyra::Exceptions::IncompatibleVectorSpaces(
        "RBiCG: the solution and the right-hand side must lie in the operator's spaces and have "
        "the same number of columns.");
  }
}

Thyra::SolveStatus<double> statusOf(const SystemResult& result, const std::string& solverName) {
  const Belos::SolveStatus outcome = result.status;
  Thyra::SolveStatus<double> status;
  status.solveStatus = outcome == Belos::SolveStatus::Converged ? Thyra::SOLVE_STATUS_CONVERGED
                                                                : Thyra::SOLVE_STATUS_UNCONVERGED;
  status.achievedTol = result.residual;
  std::ostringstream message;
  message << solverName << ": " << Belos::toString(outcome) << " after " << result.iterations
          << " iterations, residual " << status.achievedTol;
  for (const std::string& text : {result.note, result.diagnosis}) {
    if (!text.empty()) message << (message.str().back() == '.' ? " " : ". ") << text;
  }
  status.message = message.str();
  // Clients of Stratimikos's Belos adapter look for the first three.
  status.extraParameters = Teuchos::parameterList();
  status.extraParameters->set("Iteration Count", result.iterations)
      .set("Belos/Iteration Count", result.iterations)
      .set("Belos/Achieved Tolerance", status.achievedTol)
      .set("RBiCG/Status", Belos::toString(outcome))
      .set("RBiCG/Recycle Dimension", result.recycleDimension);
  if (result.estimatedError)
    status.extraParameters->set("RBiCG/Estimated Error", *result.estimatedError);
  if (!result.preconditioner.empty())
    status.extraParameters->set("RBiCG/Preconditioner", result.preconditioner);
  return status;
}

template <class MV, class OP>
struct Manager {
  Belos::RecyclingSolMgr<double, MV, OP>& with(const std::string& solverName,
                                               const Belos::Details::RecyclingOptions& options) {
    if (std::exchange(name, solverName) != solverName)
      manager = Belos::RBiCGSolverFactory<double, MV, OP>::create(name);
    manager->setParameters(Teuchos::parameterList(Belos::Details::writeOptions(options, name)));
    return *manager;
  }

  std::string name;
  Teuchos::RCP<Belos::RecyclingSolMgr<double, MV, OP>> manager;
};

// A transposed system is the dual one of the forward operators.
template <class MV, class OP>
Belos::Details::Systems<MV, OP> systemsOn(Belos::SystemSide side,
                                          const SystemOperators<OP>& operators,
                                          const Teuchos::RCP<MV>& x,
                                          const Teuchos::RCP<const MV>& b) {
  Belos::Details::Systems<MV, OP> systems{operators.A, {}, {}, operators.left, operators.right};
  systems.x[side] = x;
  systems.b[side] = b;
  return systems;
}

}  // namespace

struct LinearOpWithSolve::Solvers {
  Manager<MultiVector<double>, Operator<double>> tpetra;
  Manager<ThyraVectors, ThyraOperator> generic;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> genericSpace;
};

LinearOpWithSolve::LinearOpWithSolve() : solvers_(std::make_unique<Solvers>()) {}

LinearOpWithSolve::~LinearOpWithSolve() = default;

void LinearOpWithSolve::initialize(const std::string& solverName,
                                   const Belos::Details::RecyclingOptions& options,
                                   const ThyraSystem& system) {
  solverName_ = solverName;
  options_ = options;
  system_ = system;
  auto_.reset();
  if (!solvers_->tpetra.manager.is_null()) solvers_->tpetra.manager->state().setSource(nullptr);
  autoMatrix_ = Teuchos::null;
}

void LinearOpWithSolve::letAutoPrecondition(std::shared_ptr<KeptPreconditioner<double>> kept,
                                            Teuchos::RCP<const CrsMatrix<double>> matrix) {
  auto_ = std::move(kept);
  autoMatrix_ = std::move(matrix);
  system_.left = system_.right =
      Teuchos::null;  // They would keep factors alive that Auto has left.
}

Teuchos::RCP<const Thyra::VectorSpaceBase<double>> LinearOpWithSolve::range() const {
  return system_.A.is_null() ? Teuchos::null : system_.A->range();
}

Teuchos::RCP<const Thyra::VectorSpaceBase<double>> LinearOpWithSolve::domain() const {
  return system_.A.is_null() ? Teuchos::null : system_.A->domain();
}

std::string LinearOpWithSolve::description() const {
  return "RBiCG::LinearOpWithSolve{" +
         (system_.A.is_null() ? "uninitialized" : solverName_ + ", " + partsOf(system_)) + "}";
}

bool LinearOpWithSolve::opSupportedImpl(Thyra::EOpTransp mode) const {
  return !system_.A.is_null() && system_.A->opSupported(mode);
}

void LinearOpWithSolve::applyImpl(Thyra::EOpTransp mode, const ThyraVectors& x,
                                  const Teuchos::Ptr<ThyraVectors>& y, double alpha,
                                  double beta) const {
  requireInitialized();
  system_.A->apply(mode, x, y, alpha, beta);
}

// The preconditioners are not asked, as their answers prove nothing. The solve tests them.
bool LinearOpWithSolve::solveSupportsImpl(Thyra::EOpTransp mode) const {
  return opSupportedImpl(Thyra::real_trans(mode));
}

bool LinearOpWithSolve::solveSupportsNewImpl(Thyra::EOpTransp mode, Criteria criteria) const {
  return solveSupportsImpl(mode) && (criteria.is_null() || isSupported(*criteria));
}

bool LinearOpWithSolve::solveSupportsSolveMeasureTypeImpl(
    Thyra::EOpTransp mode, const Thyra::SolveMeasureType& measure) const {
  Thyra::SolveCriteria<double> criteria;
  criteria.solveMeasureType = measure;
  return solveSupportsImpl(mode) && isSupported(criteria);
}

Thyra::SolveStatus<double> LinearOpWithSolve::solveImpl(Thyra::EOpTransp mode,
                                                        const ThyraVectors& b,
                                                        const Teuchos::Ptr<ThyraVectors>& x,
                                                        Criteria criteria) const {
  requireInitialized();
  requireShapes(*system_.A, *x, b);
  auto options = criteria.is_null() ? options_ : withCriteria(options_, *criteria);
  // "Output File" and setOStream() hold unless the solver has been given a stream of its own.
  if (options.outputStream.get() == &std::cout && getOStream() != getDefaultOStream())
    options.outputStream = getOStream();
  const bool isTransposed = Thyra::real_trans(mode) != Thyra::NOTRANS;
  SystemResult result;
  try {
    result = solveOn(isTransposed ? Belos::DualSide : Belos::PrimarySide, options, *x, b);
  } catch (const Belos::BelosError& error) {
    throw Thyra::CatastrophicSolveFailure(description() + ": " + error.what());
  }
  if (isTransposed) result.residual = result.dualResidual;
  const Thyra::SolveStatus<double> status = statusOf(result, solverName_);
  if (Teuchos::includesVerbLevel(getVerbLevel(), Teuchos::VERB_MEDIUM)) {
    *getOStream() << status.message << std::endl;
  }
  return status;
}

// On whichever vector type suits the operators.
SystemResult LinearOpWithSolve::solveOn(Belos::SystemSide side,
                                        const Belos::Details::RecyclingOptions& options,
                                        ThyraVectors& x, const ThyraVectors& b) const {
  auto inner = tpetraSystemIn(system_);
  if (!inner && auto_)
    inner = TpetraSystem{asTpetraOperator(system_.A, autoMatrix_->getDomainMap()), {}, {}};
  if (inner) {
    auto systems =
        systemsOn(side, *inner, TpetraExtraction::getTpetraMultiVector(Teuchos::rcpFromRef(x)),
                  TpetraExtraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(b)));
    systems.matrix = autoMatrix_;
    auto& manager = solvers_->tpetra.with(solverName_, options);
    manager.state().setSource(auto_);
    return manager.solveSystems(systems);
  }
  // Through Belos's traits the manager would notice a new length, but no new distribution.
  const auto before = std::exchange(solvers_->genericSpace, system_.A->range());
  if (!before.is_null() && !before->isCompatible(*b.range())) solvers_->generic = {};
  return solvers_->generic.with(solverName_, options)
      .solveSystems(systemsOn(side, system_, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
}

void LinearOpWithSolve::requireInitialized() const {
  if (system_.A.is_null()) {
    throw std::logic_error("RBiCG: the solver has no operator; call Thyra::initializeOp() first.");
  }
}

}  // namespace RBiCG::Details
