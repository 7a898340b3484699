// Piro's adjoint gradient of g = |u|^2 / 2 by the source p, where K u + u^3 = p. Piro makes a new
// solver and a new preconditioner for each adjoint. By the "Sequence Name" in the XML file, they
// go on with what Newton's method has left. One line here names RBiCG.
//
//   piro_gradient piro_gradient.xml
#include <cmath>
#include <cstdlib>
#include <utility>

#include "Piro_NOXSolver.hpp"
#include "RBiCG_Stratimikos.hpp"
#include "Teuchos_XMLParameterListHelpers.hpp"
#include "Thyra_DefaultDiagonalLinearOp.hpp"
#include "Thyra_StateFuncModelEvaluatorBase.hpp"
#include "Thyra_TpetraThyraWrappers.hpp"
#include "model_problem.hpp"

namespace {

using Teuchos::RCP;
using Space = Thyra::VectorSpaceBase<double>;
using Field = Thyra::VectorBase<double>;
using SolverFactory = Thyra::LinearOpWithSolveFactoryBase<double>;
using Extract = Thyra::TpetraOperatorVectorExtraction<double, model::Map::local_ordinal_type,
                                                      model::Index, model::Map::node_type>;

constexpr double kWind = 10;

class Reaction : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  explicit Reaction(RCP<const SolverFactory> factory) : factory_(std::move(factory)) {}

  RCP<Field> uniform(double value) const {
    const auto field = Thyra::createMember(space_);
    field->assign(value);
    return field;
  }

  RCP<const Space> get_x_space() const override { return space_; }
  RCP<const Space> get_f_space() const override { return space_; }
  RCP<const Space> get_p_space(int /*index*/) const override { return space_; }
  RCP<const Space> get_g_space(int /*index*/) const override { return number_; }
  RCP<const SolverFactory> get_W_factory() const override { return factory_; }
  RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    const RCP<Tpetra::Operator<double>> jacobian = model::assemble(map_, kWind, 0);
    return Thyra::createLinearOp(jacobian, space_, space_);
  }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> args;
    args.setModelEvalDescription(description());
    args.setSupports(IN_ARG_x);
    args.set_Np(1);
    return args;
  }

  InArgs<double> getNominalValues() const override {
    InArgs<double> args = createInArgs();
    args.set_x(uniform(0));
    args.set_p(0, uniform(0));
    return args;
  }

 private:
  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> args;
    args.setModelEvalDescription(description());
    args.set_Np_Ng(1, 1);
    args.setSupports(OUT_ARG_f);
    args.setSupports(OUT_ARG_W_op);
    args.setSupports(OUT_ARG_DfDp, 0, DERIV_LINEAR_OP);
    args.setSupports(OUT_ARG_DgDx, 0, DERIV_MV_GRADIENT_FORM);
    args.setSupports(OUT_ARG_DgDp, 0, 0, DERIV_MV_GRADIENT_FORM);
    return args;
  }

  RCP<Thyra::LinearOpBase<double>> create_DfDp_op_impl(int /*index*/) const override {
    return Teuchos::rcp(new Thyra::DefaultDiagonalLinearOp<double>(uniform(-1)));
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    const Field& u = *in.get_x();
    if (const auto f = out.get_f(); !f.is_null()) {
      stiffness_->apply(*Extract::getConstTpetraVector(in.get_x()), *Extract::getTpetraVector(f));
      const auto square = uniform(0);
      Thyra::ele_wise_prod(1.0, u, u, square.ptr());
      Thyra::ele_wise_prod(1.0, *square, u, f.ptr());
      if (!in.get_p(0).is_null()) f->update(-1, *in.get_p(0));
    }
    if (!out.get_W_op().is_null()) {
      fillJacobian(*Extract::getConstTpetraVector(in.get_x()),
                   dynamic_cast<model::Matrix&>(*Extract::getTpetraOperator(out.get_W_op())));
    }
    if (!out.get_g(0).is_null()) out.get_g(0)->assign(Thyra::dot(u, u) / 2);
    if (const auto byState = out.get_DgDx(0).getMultiVector(); !byState.is_null())
      byState->col(0)->assign(u);
    if (const auto bySource = out.get_DgDp(0, 0).getMultiVector(); !bySource.is_null())
      bySource->assign(0.0);
  }

  void fillJacobian(const model::Vector& state, model::Matrix& jacobian) const {
    const auto u = state.getData();
    jacobian.resumeFill();
    for (int i = 0; i < u.size(); ++i) {
      const model::Index row = map_->getGlobalElement(i);
      model::visitRow(row, kWind, 3 * u[i] * u[i], [&](model::Index column, double value) {
        jacobian.replaceGlobalValues(row, 1, &value, &column);
      });
    }
    jacobian.fillComplete();
  }

  RCP<const SolverFactory> factory_;
  RCP<const model::Map> map_ = model::gridMap();
  RCP<const Space> space_ = Thyra::createVectorSpace<double>(map_);
  RCP<const Space> number_ = Thyra::createVectorSpace<double>(
      RCP<const model::Map>(new model::Map(1, 0, map_->getComm(), Tpetra::LocallyReplicated)));
  RCP<const model::Matrix> stiffness_ = model::assemble(map_, kWind, 0);
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.
  if (argc != 2) {
    out << "usage: piro_gradient FILE.xml\n";
    return EXIT_FAILURE;
  }
  const auto list = Teuchos::getParametersFromXmlFile(argv[1]);
  Stratimikos::DefaultLinearSolverBuilder builder;
  RBiCG::enableInStratimikos(builder);
  builder.setParameterList(Teuchos::sublist(list, "Stratimikos"));
  const auto reaction = Teuchos::rcp(new Reaction(builder.createLinearSolveStrategy("")));
  const Piro::NOXSolver<double> piro(Teuchos::sublist(list, "Piro"), reaction);

  const auto gradient = reaction->uniform(0);
  const auto responseTo = [&](double source) {
    auto in = piro.createInArgs();
    auto results = piro.createOutArgs();
    const auto g = Thyra::createMember(reaction->get_g_space(0));
    in.set_p(0, reaction->uniform(source));
    results.set_g(0, g);
    results.set_DgDp(0, 0, {gradient, Thyra::ModelEvaluatorBase::DERIV_MV_GRADIENT_FORM});
    list->sublist("Piro").sublist("Optimization Status").set("Compute State", true);
    piro.evalModel(in, results);
    return Thyra::get_ele(*g, 0);
  };
  const double source = 50, step = 0.05;
  const double quotient = (responseTo(source + step) - responseTo(source - step)) / (2 * step);
  responseTo(source);
  const double derivative = Thyra::sum(*gradient);
  out << "the derivative by a uniform source is " << derivative << ", and by finite differences "
      << quotient << "\n";
  return std::abs(derivative / quotient - 1) < 1e-5 ? EXIT_SUCCESS : EXIT_FAILURE;
}
