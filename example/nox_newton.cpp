// Newton's method under NOX for K u = 6 exp(u), Bratu's problem with a wind. The linear solver
// comes from Stratimikos, and recycles from each Jacobian to the next. One line here names RBiCG.
//
//   nox_newton nox_newton.xml
#include <cmath>
#include <cstdlib>
#include <utility>

#include "NOX.H"
#include "NOX_Thyra.H"
#include "RBiCG_Stratimikos.hpp"
#include "Teuchos_XMLParameterListHelpers.hpp"
#include "Thyra_StateFuncModelEvaluatorBase.hpp"
#include "Thyra_TpetraThyraWrappers.hpp"
#include "model_problem.hpp"

namespace {

using Teuchos::RCP;
using Space = Thyra::VectorSpaceBase<double>;
using SolverFactory = Thyra::LinearOpWithSolveFactoryBase<double>;
using Extract = Thyra::TpetraOperatorVectorExtraction<double, model::Map::local_ordinal_type,
                                                      model::Index, model::Map::node_type>;

constexpr double kWind = 2;

double source(double u) { return 6 * std::exp(u); }  // Also its own derivative.

class Bratu : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  explicit Bratu(RCP<const SolverFactory> factory) : factory_(std::move(factory)) {}

  RCP<const Space> get_x_space() const override { return space_; }
  RCP<const Space> get_f_space() const override { return space_; }
  RCP<const SolverFactory> get_W_factory() const override { return factory_; }
  RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    const RCP<Tpetra::Operator<double>> jacobian = model::assemble(map_, kWind, 0);
    return Thyra::createLinearOp(jacobian, space_, space_);
  }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> args;
    args.setModelEvalDescription(description());
    args.setSupports(IN_ARG_x);
    return args;
  }

  void computeResidual(const model::Vector& u, model::Vector& residual) const {
    stiffness_->apply(u, residual);
    const auto in = u.getData();
    const auto out = residual.getDataNonConst();
    for (int i = 0; i < in.size(); ++i) out[i] -= source(in[i]);
  }

 private:
  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> args;
    args.setModelEvalDescription(description());
    args.setSupports(OUT_ARG_f);
    args.setSupports(OUT_ARG_W_op);
    return args;
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    const auto u = Extract::getConstTpetraVector(in.get_x());
    if (!out.get_f().is_null()) computeResidual(*u, *Extract::getTpetraVector(out.get_f()));
    if (out.get_W_op().is_null()) return;
    auto& jacobian = dynamic_cast<model::Matrix&>(*Extract::getTpetraOperator(out.get_W_op()));
    const auto values = u->getData();
    jacobian.resumeFill();
    for (int i = 0; i < values.size(); ++i) {
      const model::Index row = map_->getGlobalElement(i);
      model::visitRow(row, kWind, -source(values[i]), [&](model::Index column, double value) {
        jacobian.replaceGlobalValues(row, 1, &value, &column);
      });
    }
    jacobian.fillComplete();
  }

  RCP<const SolverFactory> factory_;
  RCP<const model::Map> map_ = model::gridMap();
  RCP<const Space> space_ = Thyra::createVectorSpace<double>(map_);
  RCP<const model::Matrix> stiffness_ = model::assemble(map_, kWind, 0);
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.
  if (argc != 2) {
    out << "usage: nox_newton FILE.xml\n";
    return EXIT_FAILURE;
  }
  Stratimikos::DefaultLinearSolverBuilder builder;
  RBiCG::enableInStratimikos(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argv[1]));
  const auto bratu = Teuchos::rcp(new Bratu(builder.createLinearSolveStrategy("")));

  const auto guess = Thyra::createMember(bratu->get_x_space());
  Thyra::assign(guess.ptr(), 0.0);
  const auto group = Teuchos::rcp(new NOX::Thyra::Group(NOX::Thyra::Vector(*guess), bratu));

  using namespace NOX::StatusTest;
  const double tolerance = 1e-8;
  const auto stop =
      Teuchos::rcp(new Combo(Combo::OR, Teuchos::rcp(new NormF(tolerance, NormF::Unscaled)),
                             Teuchos::rcp(new MaxIters(8))));
  const auto params = Teuchos::parameterList();
  params->sublist("Printing").set("Output Information", 0);
  params->sublist("Direction").sublist("Newton").sublist("Linear Solver").set("Tolerance", 1e-8);
  const auto newton = NOX::Solver::buildSolver(group, stop, params);
  const bool converged = newton->solve() == Converged;

  const auto& solution = dynamic_cast<const NOX::Thyra::Vector&>(newton->getSolutionGroup().getX());
  const auto u = Extract::getConstTpetraVector(solution.getThyraRCPVector());
  model::Vector residual(u->getMap());
  bratu->computeResidual(*u, residual);
  const double norm = residual.norm2();
  out << newton->getNumIterations() << " Newton steps, largest u " << u->normInf() << ", residual "
      << norm << "\n";
  return converged && norm <= tolerance ? EXIT_SUCCESS : EXIT_FAILURE;
}
