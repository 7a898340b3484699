#include "LinearOpWithSolve.hpp"

#include <iostream>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "AutoOperator.hpp"
#include "BelosThyraAdapter.hpp"
#include "RBiCG_ThyraEntries.hpp"
#include "SolveCriteria.hpp"
#include "Thyra_ProductVectorSpaceBase.hpp"
#include "tpetra/SequenceLifetime.hpp"

namespace RBiCG::Details {
namespace {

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
  if (!result.preconditioner.empty()) {
    status.extraParameters->set("RBiCG/Preconditioner", result.preconditioner)
        .set("RBiCG/Preconditioner Renewed", result.preconditionerRenewed);
  }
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
Belos::Details::Systems<MV, OP> withVectors(Belos::Details::Systems<MV, OP> systems,
                                            Belos::SystemSide side, const Teuchos::RCP<MV>& x,
                                            const Teuchos::RCP<const MV>& b) {
  systems.x[side] = x;
  systems.b[side] = b;
  return systems;
}

// Takes Auto's operator out of the system, if that has a matrix for it. Returns Auto's source.
std::shared_ptr<AutoOperator::Kept> takeAutoFrom(ThyraSystem& system) {
  if (system.left.is_null() == system.right.is_null()) return nullptr;
  const Unwrapped given(system.left.is_null() ? system.right : system.left);
  const auto* chosen = dynamic_cast<const AutoOperator*>(given.op.get());
  if (chosen == nullptr) return nullptr;
  if (system.approximation.is_null() && !MergedOperator::hasEntries(system.A)) {
    if (chosen->matrix().is_null()) return nullptr;
    system.approximation = given.isTransposed ? adjointOf(chosen->matrix()) : chosen->matrix();
  }
  system.left = system.right = Teuchos::null;
  return chosen->kept();
}

// Whether it is the transpose of a system whose preconditioners can be applied as they are.
bool isPosedAsTranspose(const ThyraSystem& system) {
  const auto fits = [](const auto& op) { return op.is_null() || Unwrapped(op).isTransposed; };
  return fits(system.A) && fits(system.left) && fits(system.right);
}

std::string joinThyraSequence(const std::string& name, const ThyraVectors& vectors) {
  auto space = vectors.range();
  while (const auto* product =
             dynamic_cast<const Thyra::ProductVectorSpaceBase<double>*>(space.get()))
    space = product->getBlock(0);
  const auto* spmd = dynamic_cast<const Thyra::SpmdVectorSpaceBase<double>*>(space.get());
  return spmd != nullptr ? joinSequenceOn(name, spmd->getComm().get()) : joinSerialSequence();
}

}  // namespace

struct LinearOpWithSolve::Solvers {
  Manager<MultiVector<double>, Operator<double>> tpetra;
  Manager<ThyraVectors, ThyraOperator> generic;
  MergedOperator merged;
};

LinearOpWithSolve::LinearOpWithSolve() : solvers_(std::make_unique<Solvers>()) {
  Belos::Details::Services<double, ThyraVectors, ThyraOperator>::installed().joinSequence =
      &joinThyraSequence;
}

LinearOpWithSolve::~LinearOpWithSolve() = default;

void LinearOpWithSolve::initialize(const std::string& solverName,
                                   const Belos::Details::RecyclingOptions& options,
                                   const ThyraSystem& system) {
  solverName_ = solverName;
  options_ = options;
  system_ = system;
  Belos::OutputManager<double> printer(options_.verbosity, options_.outputStream);
  const std::string prefix = solverName + ": ";
  for (const std::string& warning : std::exchange(options_.warnings, {}))
    Belos::Details::warn(printer, prefix + warning, true);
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
  const Thyra::SolveStatus<double> status = statusOf(result, solverName_);
  if (Teuchos::includesVerbLevel(getVerbLevel(), Teuchos::VERB_MEDIUM)) {
    *getOStream() << status.message << std::endl;
  }
  return status;
}

// On whichever vector type suits the operators. The result has the solve as its primary side.
SystemResult LinearOpWithSolve::solveOn(Belos::SystemSide side,
                                        const Belos::Details::RecyclingOptions& options,
                                        ThyraVectors& x, const ThyraVectors& b) const {
  ThyraSystem system = system_;
  const auto kept = takeAutoFrom(system);
  const bool needsEntries = kept || !options.isPreconditionerGiven();
  if (needsEntries) system.left = system.right = Teuchos::null;
  if (isPosedAsTranspose(system)) {
    system = system.adjoint();
    side = Belos::Details::opposite(side);
  }
  const auto exchanged = [side](SystemResult result) {
    if (side == Belos::DualSide) Belos::Details::exchangeSides(result);
    return result;
  };

  Belos::Details::Systems<MultiVector<double>, Operator<double>> inner{
      tpetraOperatorIn(system.A),
      {},
      {},
      tpetraOperatorIn(system.left),
      tpetraOperatorIn(system.right)};
  const bool hasTpetrasVectors = !inner.A.is_null();
  if (needsEntries) {
    const auto matrix = system.approximation.is_null() ? system.A : system.approximation;
    if (!MergedOperator::hasEntries(matrix)) {
      throw InputError(description() +
                       ": the \"Preconditioner Type\" needs the entries of A, or of an approximate "
                       "operator. It must be " +
                       AutoOperator::kOperators + '.');
    }
    inner.matrix = solvers_->merged.matrixOf(matrix);
    if (!hasTpetrasVectors)
      inner.A = system.approximation.is_null()
                    ? inner.matrix
                    : onMergedVectors(system.A, inner.matrix->getDomainMap());
  }
  if (inner.A.is_null() || inner.left.is_null() != system.left.is_null() ||
      inner.right.is_null() != system.right.is_null()) {
    const auto systems = withVectors<ThyraVectors, ThyraOperator>(
        {system.A, {}, {}, system.left, system.right}, side, Teuchos::rcpFromRef(x),
        Teuchos::rcpFromRef(b));
    return exchanged(solvers_->generic.with(solverName_, options).solveSystems(systems, nullptr));
  }

  const auto map = inner.A->getDomainMap();
  const auto innerX = hasTpetrasVectors
                          ? TpetraExtraction::getTpetraMultiVector(Teuchos::rcpFromRef(x))
                          : mergedVectors(x, map);
  const auto innerB = hasTpetrasVectors
                          ? TpetraExtraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(b))
                          : mergedVectors(b, map).getConst();
  const SystemResult& result = solvers_->tpetra.with(solverName_, options)
                                   .solveSystems(withVectors(inner, side, innerX, innerB), kept);
  if (!hasTpetrasVectors) splitVectors(*innerX, x);
  return exchanged(result);
}

void LinearOpWithSolve::requireInitialized() const {
  if (system_.A.is_null()) {
    throw std::logic_error("RBiCG: the solver has no operator; call Thyra::initializeOp() first.");
  }
}

}  // namespace RBiCG::Details
