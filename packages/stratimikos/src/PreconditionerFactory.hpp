/// \file
/// \brief RBiCG's preconditioners as Thyra's.
#ifndef RBICG_PRECONDITIONER_FACTORY_HPP
#define RBICG_PRECONDITIONER_FACTORY_HPP

#include <memory>
#include <utility>

#include "OptionsAcceptor.hpp"
#include "Teuchos_dyn_cast.hpp"
#include "ThyraTpetra.hpp"
#include "Thyra_DefaultPreconditioner.hpp"
#include "Thyra_PreconditionerFactoryBase.hpp"
#include "sequence/KeptPreconditioner.hpp"

namespace RBiCG::Details {

/// \brief To Thyra it is one unspecified operator, because Stratimikos's Belos adapter would apply
/// only the left half of a split one. The recycling solvers take the halves from factors().
class ThyraPreconditioner : public Thyra::DefaultPreconditioner<double> {
 public:
  /// \brief Null unless it has been computed.
  virtual const DualPreconditioner<double>* factors() const = 0;
};

/// \brief One kind, which is computed for every matrix that it is given.
template <class Kind, class KindOptions>
class FixedPreconditioner : public ThyraPreconditioner {
 public:
  using Options = KindOptions;

  /// \brief While the options stay, so does the ordering, in which the recycle space is stored.
  void compute(const CrsMatrix<double>& matrix, const std::shared_ptr<const Options>& options) {
    auto factors = options == options_ ? factors_ : std::make_shared<Kind>(*options);
    factors->compute(matrix);
    factors_ = factors;
    options_ = options;
    initializeUnspecified(thyraOperatorOf(factors_->whole()));
  }

  void clear() {
    uninitialize();
    factors_.reset();
    options_.reset();
  }

  const DualPreconditioner<double>* factors() const override { return factors_.get(); }

 private:
  std::shared_ptr<Kind> factors_;
  std::shared_ptr<const Options> options_;
};

/// \brief Applies whatever Auto has chosen by now.
class ChosenOperator : public Operator<double> {
 public:
  explicit ChosenOperator(std::shared_ptr<const KeptPreconditioner<double>> kept)
      : kept_(std::move(kept)) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return whole()->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return whole()->getRangeMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector<double>& x, MultiVector<double>& y, Teuchos::ETransp mode,
             double alpha, double beta) const override {
    whole()->apply(x, y, mode, alpha, beta);
  }

 private:
  Teuchos::RCP<const Operator<double>> whole() const {
    const auto op = kept_->current().whole();
    if (op.is_null()) throw InputError("Auto: its last set-up has failed; initialize it again.");
    return op;
  }

  std::shared_ptr<const KeptPreconditioner<double>> kept_;
};

/// \brief Only the recycling solvers tell it how a solve goes. For any other it chooses by its
/// forecasts alone, and is computed for every new matrix.
class AutoPreconditioner : public ThyraPreconditioner {
 public:
  using Options = PreconditionerOptions;

  void compute(const CrsMatrix<double>& matrix, const std::shared_ptr<const Options>& options) {
    uninitialize();
    if (options != options_) {
      kept_ = std::make_shared<KeptPreconditioner<double>>(
          "Auto", Belos::Details::writeOptions(*options, "Auto"));
      options_ = options;
    }
    kept_->prepareFor(matrix);
    initializeUnspecified(thyraOperatorOf(Teuchos::rcp(new ChosenOperator(kept_))));
  }

  void clear() {
    uninitialize();
    kept_.reset();
    options_.reset();
  }

  const DualPreconditioner<double>* factors() const override {
    return getUnspecifiedPrecOp().is_null() ? nullptr : &kept_->current();
  }
  const std::shared_ptr<KeptPreconditioner<double>>& kept() const { return kept_; }

 private:
  std::shared_ptr<KeptPreconditioner<double>> kept_;
  std::shared_ptr<const Options> options_;
};

/// \brief Null for any other operator.
inline Teuchos::RCP<const CrsMatrix<double>> matrixIn(
    const Thyra::LinearOpSourceBase<double>& source) {
  return Teuchos::rcp_dynamic_cast<const CrsMatrix<double>>(tpetraOperatorIn(source.getOp()));
}

template <class Product>
class PreconditionerFactory
    : public OptionsAcceptor<Thyra::PreconditionerFactoryBase<double>, typename Product::Options> {
  using Acceptor =
      OptionsAcceptor<Thyra::PreconditionerFactoryBase<double>, typename Product::Options>;
  using Source = Thyra::LinearOpSourceBase<double>;
  using Preconditioner = Thyra::PreconditionerBase<double>;

 public:
  using Acceptor::Acceptor;

  bool isCompatible(const Source& source) const override { return !matrixIn(source).is_null(); }

  Teuchos::RCP<Preconditioner> createPrec() const override { return Teuchos::rcp(new Product); }

  void initializePrec(const Teuchos::RCP<const Source>& source, Preconditioner* preconditioner,
                      Thyra::ESupportSolveUse /*use*/) const override {
    const auto matrix = matrixIn(*source.assert_not_null());
    if (matrix.is_null())
      throw InputError(this->name() + ": the operator must be a Tpetra::CrsMatrix.");
    Teuchos::dyn_cast<Product>(*preconditioner).compute(*matrix, this->options());
  }

  void uninitializePrec(Preconditioner* preconditioner, Teuchos::RCP<const Source>* source,
                        Thyra::ESupportSolveUse* use) const override {
    Teuchos::dyn_cast<Product>(*preconditioner).clear();
    if (source != nullptr) *source = Teuchos::null;  // The factors never held on to it.
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  }

  bool applyTransposeSupportsConj(Thyra::EConj /*conjugation*/) const override { return true; }
};

}  // namespace RBiCG::Details

#endif  // RBICG_PRECONDITIONER_FACTORY_HPP
