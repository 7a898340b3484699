/// \file
/// \brief From Thyra's wrappers to the Tpetra operators inside, and back.
#ifndef RBICG_THYRA_TPETRA_HPP
#define RBICG_THYRA_TPETRA_HPP

#include "RBiCG_DualPreconditioner.hpp"
#include "Thyra_DefaultScaledAdjointLinearOp.hpp"
#include "Thyra_TpetraLinearOp.hpp"
#include "Thyra_TpetraThyraWrappers.hpp"
#include "preconditioner/AdjointOperator.hpp"

namespace RBiCG::Details {

using ThyraOperator = Thyra::LinearOpBase<double>;
using ThyraVectors = Thyra::MultiVectorBase<double>;
using TpetraExtraction = Thyra::TpetraOperatorVectorExtraction<double, Map::local_ordinal_type,
                                                               GlobalIndex, Map::node_type>;

/// \brief An operator without Thyra's scaling and transposition. It may be null.
struct Unwrapped {
  explicit Unwrapped(const Teuchos::RCP<const ThyraOperator>& wrapped) {
    Thyra::EOpTransp mode = Thyra::NOTRANS;
    if (!wrapped.is_null()) Thyra::unwrap(wrapped, &scale, &mode, &op);
    isTransposed = Thyra::real_trans(mode) != Thyra::NOTRANS;
  }

  Teuchos::RCP<const ThyraOperator> op;
  double scale = 1;
  bool isTransposed = false;
};

/// \brief Null for null.
inline Teuchos::RCP<const ThyraOperator> adjointOf(const Teuchos::RCP<const ThyraOperator>& op) {
  return op.is_null() ? op : Thyra::adjoint(op);
}

/// \brief An operator with what preconditions it. All but A may be null.
struct ThyraSystem {
  Teuchos::RCP<const ThyraOperator> A, left, right;
  Teuchos::RCP<const ThyraOperator> approximation{};  ///< To build a preconditioner from.
  bool isReuse = false;  ///< Without entries, the last solve's preconditioner will do.

  ThyraSystem adjoint() const {
    return {adjointOf(A), adjointOf(right), adjointOf(left), adjointOf(approximation), isReuse};
  }

  /// \brief Null if there are two, or none.
  Teuchos::RCP<const ThyraOperator> onlyPreconditioner() const {
    if (left.is_null()) return right;
    return right.is_null() ? left : Teuchos::null;
  }
};

/// \brief What Stratimikos's MueLu has built for a Tpetra matrix, as a MueLu::TpetraOperator. Null
/// for anything else.
Teuchos::RCP<const Operator<double>> mueLuOperatorIn(const ThyraOperator* op);

/// \brief The Tpetra operator that `op` wraps or is the adjoint of. Null for anything else.
inline Teuchos::RCP<const Operator<double>> tpetraOperatorIn(
    const Teuchos::RCP<const ThyraOperator>& op) {
  using Wrapper =
      Thyra::TpetraLinearOp<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;
  const Unwrapped inner(op);
  const auto* wrapper = dynamic_cast<const Wrapper*>(inner.op.get());
  if (inner.scale != 1) return Teuchos::null;
  const auto forward =
      wrapper != nullptr ? wrapper->getConstTpetraOperator() : mueLuOperatorIn(inner.op.get());
  return inner.isTransposed ? AdjointOperator<double>::of(forward) : forward;
}

inline Teuchos::RCP<const ThyraOperator> thyraOperatorOf(
    const Teuchos::RCP<const Operator<double>>& op) {
  if (op.is_null()) return Teuchos::null;
  return Thyra::createConstLinearOp(op);
}

}  // namespace RBiCG::Details

#endif  // RBICG_THYRA_TPETRA_HPP
