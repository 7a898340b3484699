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
  /// \brief Lets go of the operator that it was initialized with.
  virtual void releaseMatrix() {}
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
    const bool isTransposed = Unwrapped(op).isTransposed;
    auto kept = std::exchange(options_, options) == options
                    ? operator_->kept()
                    : std::make_shared<AutoOperator::Kept>(
                          "Auto", Belos::Details::writeOptions(*options, "Auto"));
    operator_ = Teuchos::rcp(new AutoOperator(std::move(kept), isTransposed ? adjointOf(op) : op));
    const Teuchos::RCP<const ThyraOperator> forward = operator_;
    initializeUnspecified(isTransposed ? adjointOf(forward) : forward);
  }

  void clear() {
    uninitialize();
    operator_ = Teuchos::null;
    options_.reset();
  }

  void releaseMatrix() override {
    if (!operator_.is_null()) operator_->releaseMatrix();
  }

 private:
  Teuchos::RCP<AutoOperator> operator_;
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

}  // namespace RBiCG::Details

#endif  // RBICG_PRECONDITIONER_FACTORY_HPP
