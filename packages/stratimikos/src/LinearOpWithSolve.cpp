#include "LinearOpWithSolve.hpp"

#include <iostream>
#include <optional>
#include <sstream>
#include <stdexcept>

#include "BelosThyraAdapter.hpp"
#include "KeptManager.hpp"
#include "RBiCG_ThyraEntries.hpp"
#include "SolveCriteria.hpp"
#include "ThyraTpetra.hpp"
#include "Thyra_DefaultScaledAdjointLinearOp.hpp"
#include "sequence/ColumnResults.hpp"

namespace RBiCG::Details {
namespace {

using ThyraSystem = SystemOperators<ThyraOperator>;
using TpetraSystem = SystemOperators<Operator<double>>;

ThyraSystem adjointOf(const ThyraSystem& system) {
  const auto adjoint = [](const Teuchos::RCP<const ThyraOperator>& op) {
    return op.is_null() ? op : Thyra::adjoint(op);
  };
  return {adjoint(system.A), adjoint(system.right), adjoint(system.left)};
}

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

// RBiCG serves both directions with one space. RBiCGStab has one for each, since that of a
// direction would not serve the other for long, and the transposed one starts from the forward one.
template <class MV, class OP>
class BothDirections {
 public:
  std::vector<Belos::SolveStatistics> solve(const SolveRequest& request,
                                            const SystemOperators<OP>& system, MV& x, const MV& b) {
    if (!request.isTransposed || request.isDualSide()) return forward_.solve(request, system, x, b);
    transposed_.startWithSpaceOf(forward_, request);
    return transposed_.solve(request, system, x, b);
  }

 private:
  KeptManager<MV, OP> forward_, transposed_;
};

// Solves on whichever vector type suits the operators.
class ThyraSolver {
 public:
  std::vector<Belos::SolveStatistics> solve(const SolveRequest& request, const ThyraSystem& forward,
                                            ThyraVectors& x, const ThyraVectors& b) {
    const ThyraSystem system =
        request.isTransposed && !request.isDualSide() ? adjointOf(forward) : forward;
    requireShapes(*system.A, x, b);
    const auto inner = tpetraSystemIn(system);
    if (!inner) {
      // Through Belos's traits the manager would notice a new length, but no new distribution.
      if (!genericSpace_.is_null() && !genericSpace_->isCompatible(*b.range())) generic_ = {};
      genericSpace_ = system.A->range();
      return generic_.solve(request, system, x, b);
    }
    const auto innerX = TpetraExtraction::getTpetraMultiVector(Teuchos::rcpFromRef(x));
    const auto innerB = TpetraExtraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(b));
    return fused_.solve(request, *inner, *innerX, *innerB);
  }

 private:
  BothDirections<MultiVector<double>, Operator<double>> fused_;
  BothDirections<ThyraVectors, ThyraOperator> generic_;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> genericSpace_;
};

// One Thyra solve, for as many preconditioners as Auto tries.
class AutoSolve : public ResumableSolve<double> {
 public:
  AutoSolve(ThyraSolver& solver, SolveRequest request, Teuchos::RCP<const ThyraOperator> A,
            ThyraVectors& x, const ThyraVectors& b)
      : solver_(solver), request_(std::move(request)), A_(std::move(A)), x_(x), b_(b) {}

  std::vector<Belos::SolveStatistics> run(const DualPreconditioner<double>& preconditioner,
                                          int generation,
                                          const Belos::ProgressMonitor& monitor) override {
    ThyraSystem system = thyraOperatorsOf(preconditioner);
    system.A = A_;
    request_.generation = generation;
    request_.monitor = monitor;
    auto result = solver_.solve(request_, system, x_, b_);
    request_.resumes = true;
    return result;
  }

  std::optional<int> iterationLimit() const override { return request_.options.maxIterations; }
  int numColumns() const override { return static_cast<int>(b_.domain()->dim()); }

  Examination examineWith(const CrsMatrix<double>& matrix, int column) const override {
    const auto x =
        TpetraExtraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(x_))->getVector(column);
    const auto b =
        TpetraExtraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(b_))->getVector(column);
    Belos::BySide<const MultiVector<double>*> solutions{}, rightHandSides{};
    const Belos::SystemSide side = request_.isTransposed ? Belos::DualSide : Belos::PrimarySide;
    solutions[side] = x.get();
    rightHandSides[side] = b.get();
    return examine(matrix, solutions, rightHandSides);
  }

 private:
  ThyraSolver& solver_;
  SolveRequest request_;
  Teuchos::RCP<const ThyraOperator> A_;
  ThyraVectors& x_;
  const ThyraVectors& b_;
};

}  // namespace

struct LinearOpWithSolve::Solvers : ThyraSolver {};

LinearOpWithSolve::LinearOpWithSolve() : solvers_(std::make_unique<Solvers>()) {}

LinearOpWithSolve::~LinearOpWithSolve() = default;

void LinearOpWithSolve::initialize(const std::string& solverName,
                                   const Belos::Details::RecyclingOptions& options,
                                   const ThyraSystem& system) {
  solverName_ = solverName;
  options_ = options;
  system_ = system;
  auto_.reset();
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
  SolveRequest request{solverName_,
                       criteria.is_null() ? options_ : withCriteria(options_, *criteria),
                       Thyra::real_trans(mode) != Thyra::NOTRANS};
  // "Output File" and setOStream() hold unless the solver has been given a stream of its own.
  if (request.options.outputStream.get() == &std::cout && getOStream() != getDefaultOStream()) {
    request.options.outputStream = getOStream();
  }
  ThyraSolver& solver = *solvers_;
  SystemResult result;
  try {
    if (auto_) {
      AutoSolve solve(solver, request, system_.A, *x, b);
      result = auto_->solve(*autoMatrix_, solve);
    } else {
      result = summaryOf(solver.solve(request, system_, *x, b));
      addCaveat(result);
    }
  } catch (const Belos::BelosError& error) {
    throw Thyra::CatastrophicSolveFailure(
        description() +
        (request.isTransposed && !request.isDualSide()
             ? ", transposed, so that left and right change places: "
             : ": ") +
        error.what());
  }
  const Thyra::SolveStatus<double> status = statusOf(result, solverName_);
  if (Teuchos::includesVerbLevel(getVerbLevel(), Teuchos::VERB_MEDIUM)) {
    *getOStream() << status.message << std::endl;
  }
  return status;
}

void LinearOpWithSolve::requireInitialized() const {
  if (system_.A.is_null()) {
    throw std::logic_error("RBiCG: the solver has no operator; call Thyra::initializeOp() first.");
  }
}

}  // namespace RBiCG::Details
