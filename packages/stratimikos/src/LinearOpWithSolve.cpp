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

// What lasts beside the manager's state, where the solves build their own preconditioner.
struct ThyraSequence {
  MergedOperator merged;
  // Of the last solve that had a matrix:
  std::weak_ptr<TpetraSource<double>> source;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space;
};

}  // namespace

// A solve as the managers take it: without Auto's operator, and with the forward operators.
struct LinearOpWithSolve::Request {
  Request(ThyraSystem given, Belos::SystemSide givenSide,
          Belos::Details::RecyclingOptions givenOptions)
      : system(std::move(given)), side(givenSide), options(std::move(givenOptions)) {
    const Unwrapped preconditioner(system.onlyPreconditioner());
    const auto* chosen = dynamic_cast<const AutoOperator*>(preconditioner.op.get());
    hasType = chosen != nullptr || !options.isPreconditionerGiven();
    if (hasType) system.left = system.right = Teuchos::null;
    if (system.approximation.is_null()) system.approximation = system.A;
    if (chosen != nullptr) take(chosen->state(), preconditioner.isTransposed);
    // Finished factors cannot be transposed to suit A, so they decide which way is forward.
    if (system.approximation.is_null() ? preconditioner.isTransposed : isPosedAsTranspose(system)) {
      const bool isFromA = system.approximation == system.A;
      system = system.adjoint();
      if (isFromA) system.approximation = system.A;
      side = Belos::Details::opposite(side);
    }
  }

  void take(AutoState& state, bool isTransposed) {
    system.approximation =
        state.matrixFor(system.approximation, isTransposed, hasOwnSource(options));
    system.isReuse = true;
    if (system.approximation.is_null() || !hasOwnSource(options)) {
      source = state.kept();
    } else if (options.isPreconditionerGiven()) {
      // The named sequence then holds the only factors, and forgetSequence() frees them.
      options.preconditionerType = state.kept()->type();
      options.preconditioner = state.kept()->parameters();
    }
  }

  ThyraSystem system;  // Its approximation may be A itself. It is null behind finished factors.
  Belos::SystemSide side;
  Belos::Details::RecyclingOptions options;
  bool hasType = false;                          // Auto, or the solver's "Preconditioner Type".
  std::shared_ptr<TpetraSource<double>> source;  // Null unless it is that of Stratimikos's Auto.
};

struct LinearOpWithSolve::Solvers {
  Manager<MultiVector<double>, Operator<double>> tpetra;
  Manager<ThyraVectors, ThyraOperator> generic;
  std::shared_ptr<ThyraSequence> unnamed = std::make_shared<ThyraSequence>();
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
  const Request request(system_, isTransposed ? Belos::DualSide : Belos::PrimarySide,
                        std::move(options));
  SystemResult result;
  try {
    result = request.hasType ? solveWithOwn(request, *x, b) : solveWithGiven(request, *x, b);
  } catch (const Belos::BelosError& error) {
    throw Thyra::CatastrophicSolveFailure(description() + ": " + error.what());
  }
  if (request.side == Belos::DualSide) Belos::Details::exchangeSides(result);
  const Thyra::SolveStatus<double> status = statusOf(result, solverName_);
  if (Teuchos::includesVerbLevel(getVerbLevel(), Teuchos::VERB_MEDIUM)) {
    *getOStream() << status.message << std::endl;
  }
  return status;
}

// On whichever vector type suits the operators.
SystemResult LinearOpWithSolve::solveWithGiven(const Request& request, ThyraVectors& x,
                                               const ThyraVectors& b) const {
  const ThyraSystem& system = request.system;
  Belos::Details::Systems<MultiVector<double>, Operator<double>> inner{
      tpetraOperatorIn(system.A),
      {},
      {},
      tpetraOperatorIn(system.left),
      tpetraOperatorIn(system.right)};
  // Only the solver on Tpetra's vectors has a stand-in for MueLu's adjoint.
  if (inner.A.is_null() && request.side == Belos::DualSide) {
    const auto mueLu = mueLuOperatorIn(Unwrapped(system.onlyPreconditioner()).op.get());
    if (!mueLu.is_null()) inner.A = onMergedVectors(system.A, mueLu->getDomainMap());
  }
  if (inner.A.is_null() || inner.left.is_null() != system.left.is_null() ||
      inner.right.is_null() != system.right.is_null()) {
    const auto systems = withVectors<ThyraVectors, ThyraOperator>(
        {system.A, {}, {}, system.left, system.right}, request.side, Teuchos::rcpFromRef(x),
        Teuchos::rcpFromRef(b));
    return solvers_->generic.with(solverName_, request.options).solveSystems(systems, nullptr);
  }
  auto& manager = solvers_->tpetra.with(solverName_, request.options);
  withTpetraVectors(b, x, inner.A->getDomainMap(), [&](const auto& innerB, const auto& innerX) {
    manager.solveSystems(withVectors(inner, request.side, innerX, innerB), nullptr);
  });
  return manager.getResult();
}

// On the map of the matrix that the preconditioner is built from, or else was.
SystemResult LinearOpWithSolve::solveWithOwn(const Request& request, ThyraVectors& x,
                                             const ThyraVectors& b) const {
  const ThyraSystem& system = request.system;
  const std::string& name = request.options.sequenceName;
  const auto sequence = name.empty() ? solvers_->unnamed
                                     : Belos::Details::NamedSequences::all().stateOf<ThyraSequence>(
                                           name, joinThyraSequence(name, b));
  Belos::Details::Systems<MultiVector<double>, Operator<double>> inner{
      tpetraOperatorIn(system.A), {}, {}};
  auto source = request.source;
  if (MergedOperator::hasEntries(system.approximation)) {
    inner.matrix = sequence->merged.matrixOf(system.approximation);
  } else if (!source && system.isReuse && !sequence->source.expired() &&
             sequence->space->isCompatible(*system.A->range())) {
    source = sequence->source.lock();
  }
  const auto model = inner.matrix.is_null() && source ? source->current().whole() : inner.matrix;
  if (model.is_null()) {
    throw InputError(description() +
                     ": the \"Preconditioner Type\" needs the entries of A, or of an approximate "
                     "operator. It must be " +
                     AutoOperator::kOperators + '.');
  }
  const auto map = model->getDomainMap();
  if (system.approximation == system.A && !inner.matrix.is_null()) {
    inner.A = inner.matrix;
  } else if (inner.A.is_null() || !inner.A->getDomainMap()->isSameAs(*map)) {
    inner.A = onMergedVectors(system.A, map);
  }

  auto& manager = solvers_->tpetra.with(solverName_, request.options);
  SystemResult result;
  withTpetraVectors(b, x, map, [&](const auto& innerB, const auto& innerX) {
    const auto systems = withVectors(inner, request.side, innerX, innerB);
    result = inner.matrix.is_null() ? manager.solveBehindOffer(systems, *source)
                                    : manager.solveSystems(systems, source);
  });
  if (inner.matrix.is_null()) {
    result.preconditioner = source->current().name();
  } else {
    sequence->source = std::dynamic_pointer_cast<TpetraSource<double>>(manager.state()->source());
    sequence->space = system.A->range();
  }
  return result;
}

void LinearOpWithSolve::requireInitialized() const {
  if (system_.A.is_null()) {
    throw std::logic_error("RBiCG: the solver has no operator; call Thyra::initializeOp() first.");
  }
}

}  // namespace RBiCG::Details
