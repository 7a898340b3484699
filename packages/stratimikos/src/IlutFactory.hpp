/// \file
/// \brief The split ILUT as a Thyra preconditioner.
#ifndef RBICG_ILUT_FACTORY_HPP
#define RBICG_ILUT_FACTORY_HPP

#include <memory>

#include "OptionsAcceptor.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "Teuchos_dyn_cast.hpp"
#include "ThyraTpetra.hpp"
#include "Thyra_DefaultPreconditioner.hpp"
#include "Thyra_PreconditionerFactoryBase.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {

/// \brief To Thyra it is one unspecified operator, because Stratimikos's Belos adapter would apply
/// only the left half of a split one. The recycling solvers take the halves from factors().
class IlutPreconditioner : public Thyra::DefaultPreconditioner<double> {
 public:
  /// \brief While the options stay, so does the ordering, in which the recycle space is stored.
  void compute(const CrsMatrix<double>& matrix, const std::shared_ptr<const IlutOptions>& options) {
    auto factors = options == options_ ? factors_ : std::make_shared<SplitIlut<double>>(*options);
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

  /// \brief Null before compute().
  const SplitIlut<double>* factors() const { return factors_.get(); }

 private:
  std::shared_ptr<SplitIlut<double>> factors_;
  std::shared_ptr<const IlutOptions> options_;
};

class IlutFactory : public OptionsAcceptor<Thyra::PreconditionerFactoryBase<double>, IlutOptions> {
  using Source = Thyra::LinearOpSourceBase<double>;
  using Preconditioner = Thyra::PreconditionerBase<double>;

 public:
  using OptionsAcceptor::OptionsAcceptor;

  bool isCompatible(const Source& source) const override { return !matrixIn(source).is_null(); }

  Teuchos::RCP<Preconditioner> createPrec() const override {
    return Teuchos::rcp(new IlutPreconditioner);
  }

  void initializePrec(const Teuchos::RCP<const Source>& source, Preconditioner* preconditioner,
                      Thyra::ESupportSolveUse /*use*/) const override {
    const auto matrix = matrixIn(*source.assert_not_null());
    if (matrix.is_null()) throw InputError(name() + ": the operator must be a Tpetra::CrsMatrix.");
    Teuchos::dyn_cast<IlutPreconditioner>(*preconditioner).compute(*matrix, options());
  }

  void uninitializePrec(Preconditioner* preconditioner, Teuchos::RCP<const Source>* source,
                        Thyra::ESupportSolveUse* use) const override {
    Teuchos::dyn_cast<IlutPreconditioner>(*preconditioner).clear();
    if (source != nullptr) *source = Teuchos::null;  // The factors never held on to it.
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  }

  bool applyTransposeSupportsConj(Thyra::EConj /*conjugation*/) const override { return true; }

 private:
  static Teuchos::RCP<const CrsMatrix<double>> matrixIn(const Source& source) {
    return Teuchos::rcp_dynamic_cast<const CrsMatrix<double>>(tpetraOperatorIn(source.getOp()));
  }
};

}  // namespace RBiCG::Details

#endif  // RBICG_ILUT_FACTORY_HPP
