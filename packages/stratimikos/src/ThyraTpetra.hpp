/// \file
/// \brief From Thyra's wrappers to the Tpetra operators inside, and back.
#ifndef RBICG_THYRA_TPETRA_HPP
#define RBICG_THYRA_TPETRA_HPP

#include "RBiCG_DualPreconditioner.hpp"
#include "SystemOperators.hpp"
#include "Thyra_ScaledAdjointLinearOpBase.hpp"
#include "Thyra_TpetraLinearOp.hpp"
#include "Thyra_TpetraThyraWrappers.hpp"
#include "preconditioner/AdjointOperator.hpp"
#include "preconditioner/FunctionOperator.hpp"

namespace RBiCG::Details {

using TpetraExtraction = Thyra::TpetraOperatorVectorExtraction<double, Map::local_ordinal_type,
                                                               GlobalIndex, Map::node_type>;

/// \brief The Tpetra operator that `op` wraps or is the adjoint of. Null for anything else.
inline Teuchos::RCP<const Operator<double>> tpetraOperatorIn(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& op) {
  using Wrapper =
      Thyra::TpetraLinearOp<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;
  if (op.is_null()) return Teuchos::null;
  double scale = 1;
  Thyra::EOpTransp mode = Thyra::NOTRANS;
  Teuchos::RCP<const Thyra::LinearOpBase<double>> original;
  Thyra::unwrap(op, &scale, &mode, &original);
  const auto* wrapper = dynamic_cast<const Wrapper*>(original.get());
  if (wrapper == nullptr || scale != 1) return Teuchos::null;
  if (Thyra::real_trans(mode) == Thyra::NOTRANS) return wrapper->getConstTpetraOperator();
  return AdjointOperator<double>::of(wrapper->getConstTpetraOperator());
}

/// \brief For any square operator on Tpetra's vectors.
inline Teuchos::RCP<const Operator<double>> asTpetraOperator(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& op, const Teuchos::RCP<const Map>& map) {
  return Teuchos::rcp(
      new FunctionOperator<double>(map, [op](const auto& in, auto& out, bool isAdjoint) {
        op->apply(isAdjoint ? Thyra::TRANS : Thyra::NOTRANS,
                  *Thyra::createConstMultiVector(Teuchos::rcpFromRef(in), op->domain()),
                  Thyra::createMultiVector(Teuchos::rcpFromRef(out), op->range()).ptr(), 1, 0);
      }));
}

inline Teuchos::RCP<const Thyra::LinearOpBase<double>> thyraOperatorOf(
    const Teuchos::RCP<const Operator<double>>& op) {
  if (op.is_null()) return Teuchos::null;
  return Thyra::createConstLinearOp(op);
}

/// \brief Without the matrix.
inline SystemOperators<Thyra::LinearOpBase<double>> thyraOperatorsOf(
    const DualPreconditioner<double>& preconditioner) {
  return {Teuchos::null, thyraOperatorOf(preconditioner.left()),
          thyraOperatorOf(preconditioner.right())};
}

}  // namespace RBiCG::Details

#endif  // RBICG_THYRA_TPETRA_HPP
