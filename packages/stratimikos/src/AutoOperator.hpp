/// \file
/// \brief Auto as a Thyra operator, which is computed only when it is first applied.
#ifndef RBICG_AUTO_OPERATOR_HPP
#define RBICG_AUTO_OPERATOR_HPP

#include <memory>
#include <utility>

#include "MergedOperator.hpp"
#include "Thyra_LinearOpDefaultBase.hpp"
#include "sequence/KeptPreconditioner.hpp"

namespace RBiCG::Details {

/// \brief The recycling solvers never apply it, but take its source of preconditioners. They may
/// have a named sequence with a better one, of which Stratimikos knows nothing when it builds this.
class AutoOperator : public Thyra::LinearOpDefaultBase<double> {
 public:
  using Kept = KeptPreconditioner<double>;
  static constexpr const char* kOperators =
      "a matrix of Tpetra or Epetra, or have such matrices as its blocks";

  AutoOperator(std::shared_ptr<Kept> kept, const Teuchos::RCP<const ThyraOperator>& matrix)
      : kept_(std::move(kept)), matrix_(matrix), space_(matrix->range()) {}

  const std::shared_ptr<Kept>& kept() const { return kept_; }
  /// \brief What it was initialized with, until releaseMatrix().
  const Teuchos::RCP<const ThyraOperator>& matrix() const { return matrix_; }
  void releaseMatrix() { matrix_ = Teuchos::null; }

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> range() const override { return space_; }
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> domain() const override { return space_; }

 private:
  bool opSupportedImpl(Thyra::EOpTransp /*mode*/) const override { return true; }

  void applyImpl(Thyra::EOpTransp mode, const ThyraVectors& x, const Teuchos::Ptr<ThyraVectors>& y,
                 double alpha, double beta) const override {
    if (!isPrepared_ && !matrix_.is_null()) kept_->prepareFor(*MergedOperator().matrixOf(matrix_));
    isPrepared_ = true;
    const auto M = kept_->current().whole();
    if (M.is_null())
      throw InputError("Auto has no preconditioner for this operator; initialize it again.");
    const auto result = mergedVectors(*y, M->getDomainMap());
    M->apply(*mergedVectors(x, M->getDomainMap()), *result,
             Thyra::real_trans(mode) == Thyra::NOTRANS ? Teuchos::NO_TRANS : Teuchos::TRANS, alpha,
             beta);
    splitVectors(*result, *y);
  }

  std::shared_ptr<Kept> kept_;
  Teuchos::RCP<const ThyraOperator> matrix_;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_;
  mutable bool isPrepared_ = false;
};

}  // namespace RBiCG::Details

#endif  // RBICG_AUTO_OPERATOR_HPP
