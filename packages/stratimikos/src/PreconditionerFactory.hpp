/// \file
/// \brief RBiCG's preconditioners as Thyra's.
#ifndef RBICG_PRECONDITIONER_FACTORY_HPP
#define RBICG_PRECONDITIONER_FACTORY_HPP

#include <memory>
#include <utility>

#include "AutoOperator.hpp"
#include "OptionsAcceptor.hpp"
#include "Teuchos_dyn_cast.hpp"
#include "Thyra_DefaultPreconditioner.hpp"
#include "Thyra_PreconditionerFactoryBase.hpp"

namespace RBiCG::Details {

/// \brief To Thyra it is one unspecified operator, because Stratimikos's Belos adapter would apply
/// only the left half of a split one.
class ThyraPreconditioner : public Thyra::DefaultPreconditioner<double> {
 public:
  /// \brief What the recycling solvers apply, without A.
  virtual ThyraSystem parts() const {
    return {Teuchos::null, Teuchos::null, getUnspecifiedPrecOp()};
  }
};

/// \brief One kind, which is computed for every matrix that it is given.
template <class Kind, class KindOptions>
class FixedPreconditioner : public ThyraPreconditioner {
 public:
  using Options = KindOptions;
  static constexpr const char* kOperators = "a Tpetra::CrsMatrix, or its transpose";

  static bool takes(const Teuchos::RCP<const ThyraOperator>& op) { return !matrixIn(op).is_null(); }

  /// \brief While the options stay, so does the ordering, in which the recycle space is stored.
  void compute(const Teuchos::RCP<const ThyraOperator>& op,
               const std::shared_ptr<const Options>& options) {
    auto factors = options == options_ ? factors_ : std::make_shared<Kind>(*options);
    factors->compute(*matrixIn(op));
    factors_ = factors;
    options_ = options;
    isTransposed_ = Unwrapped(op).isTransposed;
    const auto whole = thyraOperatorOf(factors_->whole());
    initializeUnspecified(isTransposed_ ? adjointOf(whole) : whole);
  }

  void clear() {
    uninitialize();
    factors_.reset();
    options_.reset();
  }

  ThyraSystem parts() const override {
    if (!factors_) return {};
    const ThyraSystem halves{Teuchos::null, thyraOperatorOf(factors_->left()),
                             thyraOperatorOf(factors_->right())};
    return isTransposed_ ? halves.adjoint() : halves;
  }

 private:
  static Teuchos::RCP<const CrsMatrix<double>> matrixIn(
      const Teuchos::RCP<const ThyraOperator>& op) {
    return Teuchos::rcp_dynamic_cast<const CrsMatrix<double>>(
        tpetraOperatorIn(Unwrapped(op).isTransposed ? adjointOf(op) : op));
  }

  std::shared_ptr<Kind> factors_;
  std::shared_ptr<const Options> options_;
  bool isTransposed_ = false;
};

/// \brief Only the recycling solvers tell it how a solve goes. For any other it chooses by its
/// forecasts alone, and is computed for every new matrix.
class AutoPreconditioner : public ThyraPreconditioner {
 public:
  using Options = PreconditionerOptions;
  static constexpr const char* kOperators = AutoOperator::kOperators;

  static bool takes(const Teuchos::RCP<const ThyraOperator>& op) {
    return MergedOperator::hasEntries(op);
  }

  void compute(const Teuchos::RCP<const ThyraOperator>& op,
               const std::shared_ptr<const Options>& options) {
    uninitialize();
    if (options != options_) state_ = std::make_shared<AutoState>(*options);
    options_ = options;
    const bool isTransposed = Unwrapped(op).isTransposed;
    state_->initialize(isTransposed ? adjointOf(op) : op, isLeftToSolver_);
    const Teuchos::RCP<const ThyraOperator> forward =
        Teuchos::rcp(new AutoOperator(state_, op->range()));
    initializeUnspecified(isTransposed ? adjointOf(forward) : forward);
  }

  void clear() {
    uninitialize();
    state_.reset();
    options_.reset();
  }

  /// \brief From now on, compute() only notes the matrix for a recycling solver.
  void leaveToSolver() { isLeftToSolver_ = true; }
  void releaseMatrix() {
    if (state_) state_->releaseMatrix();
  }

 private:
  bool isLeftToSolver_ = false;
  std::shared_ptr<AutoState> state_;
  std::shared_ptr<const Options> options_;
};

template <class Product>
class PreconditionerFactory
    : public OptionsAcceptor<Thyra::PreconditionerFactoryBase<double>, typename Product::Options> {
  using Acceptor =
      OptionsAcceptor<Thyra::PreconditionerFactoryBase<double>, typename Product::Options>;
  using Source = Thyra::LinearOpSourceBase<double>;
  using Preconditioner = Thyra::PreconditionerBase<double>;

 public:
  using Acceptor::Acceptor;

  bool isCompatible(const Source& source) const override { return Product::takes(source.getOp()); }

  Teuchos::RCP<Preconditioner> createPrec() const override { return Teuchos::rcp(new Product); }

  void initializePrec(const Teuchos::RCP<const Source>& source, Preconditioner* preconditioner,
                      Thyra::ESupportSolveUse /*use*/) const override {
    if (!isCompatible(*source.assert_not_null()))
      throw InputError(this->name() + ": the operator must be " + Product::kOperators + '.');
    Teuchos::dyn_cast<Product>(*preconditioner).compute(source->getOp(), this->options());
  }

  void uninitializePrec(Preconditioner* preconditioner, Teuchos::RCP<const Source>* source,
                        Thyra::ESupportSolveUse* use) const override {
    Teuchos::dyn_cast<Product>(*preconditioner).clear();
    if (source != nullptr) *source = Teuchos::null;
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  }

  bool applyTransposeSupportsConj(Thyra::EConj /*conjugation*/) const override { return true; }
};

/// \brief Where the solver keeps Auto's factors itself, as a named sequence does, a new
/// preconditioner must not cost a set-up.
class AutoFactory : public PreconditionerFactory<AutoPreconditioner> {
 public:
  using PreconditionerFactory::PreconditionerFactory;

  void setLeftToSolver(bool isLeftToSolver) { isLeftToSolver_ = isLeftToSolver; }

  Teuchos::RCP<Thyra::PreconditionerBase<double>> createPrec() const override {
    const auto product = Teuchos::rcp(new AutoPreconditioner);
    if (isLeftToSolver_) product->leaveToSolver();
    return product;
  }

 private:
  bool isLeftToSolver_ = false;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PRECONDITIONER_FACTORY_HPP
