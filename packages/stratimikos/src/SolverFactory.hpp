/// \file
/// \brief Creates and initializes LinearOpWithSolve objects, and their preconditioners.
#ifndef RBICG_SOLVER_FACTORY_HPP
#define RBICG_SOLVER_FACTORY_HPP

#include <stdexcept>
#include <string>
#include <utility>

#include "LinearOpWithSolve.hpp"
#include "OptionsAcceptor.hpp"
#include "PreconditionerFactory.hpp"
#include "Thyra_LinearOpWithSolveFactoryBase.hpp"

namespace RBiCG::Details {

class SolverFactory : public OptionsAcceptor<Thyra::LinearOpWithSolveFactoryBase<double>,
                                             Belos::Details::RecyclingOptions> {
  using Solver = Thyra::LinearOpWithSolveBase<double>;
  using Source = Teuchos::RCP<const Thyra::LinearOpSourceBase<double>>;
  using Preconditioner = Thyra::PreconditionerBase<double>;
  using PreconditionerFactory = Teuchos::RCP<Thyra::PreconditionerFactoryBase<double>>;
  using Use = Thyra::ESupportSolveUse;

 public:
  using OptionsAcceptor::OptionsAcceptor;

  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    OptionsAcceptor::setParameterList(list);
    informAutoFactory();
  }

  bool acceptsPreconditionerFactory() const override { return true; }

  void setPreconditionerFactory(const PreconditionerFactory& factory,
                                const std::string& factoryName) override {
    preconditionerFactory_ = factory.assert_not_null();
    preconditionerName_ = factoryName;
    informAutoFactory();
  }

  PreconditionerFactory getPreconditionerFactory() const override { return preconditionerFactory_; }

  void unsetPreconditionerFactory(PreconditionerFactory* factory,
                                  std::string* factoryName) override {
    handOver(preconditionerFactory_, factory);
    handOver(preconditionerName_, factoryName);
  }

  bool supportsPreconditionerInputType(Thyra::EPreconditionerInputType type) const override {
    return type == Thyra::PRECONDITIONER_INPUT_TYPE_AS_OPERATOR ||
           !preconditionerFactory_.is_null() || buildsItsOwn();
  }

  bool isCompatible(const Thyra::LinearOpSourceBase<double>& source) const override {
    return isSquare(source.getOp()) && (buildsItsOwn() || preconditionerFactory_.is_null() ||
                                        preconditionerFactory_->isCompatible(source));
  }

  Teuchos::RCP<Solver> createOp() const override { return Teuchos::rcp(new Product); }

  void initializeOp(const Source& source, Solver* solver, Use use) const override {
    initialize(productOf(solver), {source, Teuchos::null, Teuchos::null, use});
  }

  void initializePreconditionedOp(const Source& source,
                                  const Teuchos::RCP<const Preconditioner>& preconditioner,
                                  Solver* solver, Use use) const override {
    initialize(productOf(solver), {source, preconditioner.assert_not_null(), Teuchos::null, use});
  }

  void initializeApproxPreconditionedOp(const Source& source, const Source& approximation,
                                        Solver* solver, Use use) const override {
    if (preconditionerFactory_.is_null() && !buildsItsOwn()) {
      throw std::logic_error(name() + ": an approximate operator needs a \"Preconditioner Type\".");
    }
    initialize(productOf(solver), {source, Teuchos::null, approximation.assert_not_null(), use});
  }

  /// \brief Keeps the preconditioner of the last initialization, if it fits the new operator.
  ///
  /// Auto may still replace it in a solve.
  void initializeAndReuseOp(const Source& source, Solver* solver) const override {
    Product& product = productOf(solver);
    requireSquare(source);
    Inputs inputs = product.inputs;
    inputs.source = source;
    if (buildsItsOwn() ||
        fits(*source->getOp(),
             inputs.external.is_null() ? product.own.get() : inputs.external.get())) {
      if (AutoPreconditioner* own = product.ownAuto()) own->releaseMatrix();
      attach(product, inputs, true);
    } else {
      initializeOp(source, solver, inputs.use);
    }
  }

  void uninitializeOp(Solver* solver, Source* source,
                      Teuchos::RCP<const Preconditioner>* preconditioner, Source* approximation,
                      Use* use) const override {
    Product& product = productOf(solver);
    product.uninitialize();
    if (AutoPreconditioner* own = product.ownAuto()) own->releaseMatrix();
    handOver(product.inputs.source, source);
    handOver(product.inputs.external, preconditioner);
    handOver(product.inputs.approximation, approximation);
    handOver(product.inputs.use, use);
  }

 private:
  // What uninitializeOp() gives back.
  struct Inputs {
    Source source;
    Teuchos::RCP<const Preconditioner> external;
    Source approximation;
    Use use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  };

  // One factory serves many solvers, so each solver carries what the factory knows about it.
  struct Product : LinearOpWithSolve {
    AutoPreconditioner* ownAuto() const { return dynamic_cast<AutoPreconditioner*>(own.get()); }

    Inputs inputs;
    Teuchos::RCP<Preconditioner> own;  // Outlasts uninitializeOp(), to be reused or refactored.
    PreconditionerFactory ownFactory;
  };

  bool buildsItsOwn() const { return !options()->isPreconditionerGiven(); }

  void informAutoFactory() const {
    if (auto* factory = dynamic_cast<AutoFactory*>(preconditionerFactory_.get()))
      factory->setLeftToSolver(hasOwnSource(*options()));
  }

  static Product& productOf(Solver* solver) {
    return Teuchos::dyn_cast<Product>(*Teuchos::ptr(solver).assert_not_null());
  }

  template <class T>
  static void handOver(T& value, T* receiver) {
    if (receiver != nullptr) *receiver = value;
    value = T();
  }

  static bool isSquare(const Teuchos::RCP<const ThyraOperator>& op) {
    return !op.is_null() && op->range()->isCompatible(*op->domain());
  }

  void requireSquare(const Source& source) const {
    if (source.is_null() || !isSquare(source->getOp())) {
      throw std::invalid_argument(name() + ": it takes an operator whose range is its domain.");
    }
  }

  static ThyraSystem operatorsOf(const Preconditioner* preconditioner) {
    if (preconditioner == nullptr) return {};
    const auto* ours = dynamic_cast<const ThyraPreconditioner*>(preconditioner);
    if (ours != nullptr) return ours->parts();
    // On the right, the residuals that the iteration sees are the true ones.
    const auto unspecified = preconditioner->getUnspecifiedPrecOp();
    if (!unspecified.is_null()) return {Teuchos::null, Teuchos::null, unspecified};
    return {Teuchos::null, preconditioner->getLeftPrecOp(), preconditioner->getRightPrecOp()};
  }

  // False for a preconditioner that is null or uninitialized.
  static bool fits(const ThyraOperator& op, const Preconditioner* preconditioner) {
    const auto system = operatorsOf(preconditioner);
    for (const auto& part : {system.left, system.right}) {
      if (!part.is_null() && !(isSquare(part) && part->range()->isCompatible(*op.range()))) {
        return false;
      }
    }
    return !system.left.is_null() || !system.right.is_null();
  }

  void initialize(Product& product, const Inputs& inputs) const {
    // If the preconditioner fails, no solve may go on with the previous operator.
    product.uninitialize();
    requireSquare(inputs.source);
    if (!inputs.external.is_null() && !fits(*inputs.source->getOp(), inputs.external.get())) {
      throw std::invalid_argument(name() +
                                  ": the preconditioner is empty or does not fit the operator.");
    }
    if (inputs.external.is_null() && !preconditionerFactory_.is_null() && !buildsItsOwn()) {
      precondition(product, inputs);
    } else {
      product.own = Teuchos::null;
    }
    attach(product, inputs, false);
  }

  void precondition(Product& product, const Inputs& inputs) const {
    const Source& source = inputs.approximation.is_null() ? inputs.source : inputs.approximation;
    if (!preconditionerFactory_->isCompatible(*source)) {
      throw std::invalid_argument(name() + ": the \"Preconditioner Type\" \"" +
                                  preconditionerName_ + "\" does not take the operator " +
                                  source->getOp()->description() + ".");
    }
    if (product.own.is_null() || product.ownFactory != preconditionerFactory_) {
      product.own = preconditionerFactory_->createPrec();
      product.ownFactory = preconditionerFactory_;
    }
    if (AutoPreconditioner* own = product.ownAuto(); own != nullptr && source == inputs.source)
      own->leaveToSolver();
    preconditionerFactory_->initializePrec(source, product.own.get(), inputs.use);
  }

  void attach(Product& product, const Inputs& inputs, bool isReuse) const {
    const Preconditioner* preconditioner =
        inputs.external.is_null() ? product.own.get() : inputs.external.get();
    auto system = operatorsOf(preconditioner);
    system.A = inputs.source->getOp();
    if (!inputs.approximation.is_null()) system.approximation = inputs.approximation->getOp();
    system.isReuse = isReuse;
    product.initialize(name(), *options(), system);
    product.inputs = inputs;
    product.setOStream(getOStream());
    product.setVerbLevel(getVerbLevel());
  }

  PreconditionerFactory preconditionerFactory_;
  std::string preconditionerName_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SOLVER_FACTORY_HPP
