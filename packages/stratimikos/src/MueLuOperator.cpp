#include "ThyraTpetra.hpp"
#ifdef RBICG_HAVE_MUELU
#include "MueLu_ConfigDefs.hpp"
#endif
#if defined(RBICG_HAVE_MUELU) && defined(HAVE_MUELU_STRATIMIKOS) && defined(HAVE_MUELU_THYRA)
#define RBICG_HAVE_THYRA_MUELU
#include "MueLu_TpetraOperator.hpp"
#include "MueLu_XpetraOperator.hpp"
#include "Thyra_XpetraLinearOp.hpp"
#include "Xpetra_BlockedMap.hpp"
#endif

namespace RBiCG::Details {

Teuchos::RCP<const Operator<double>> mueLuOperatorIn([[maybe_unused]] const ThyraOperator* op) {
#ifdef RBICG_HAVE_THYRA_MUELU
  using Index = Map::local_ordinal_type;
  using Node = Map::node_type;
  const auto* wrapper =
      dynamic_cast<const Thyra::XpetraLinearOp<double, Index, GlobalIndex, Node>*>(op);
  if (wrapper == nullptr) return Teuchos::null;
  const auto* cycle = dynamic_cast<const MueLu::XpetraOperator<double, Index, GlobalIndex, Node>*>(
      wrapper->getConstXpetraOperator().get());
  if (cycle == nullptr) return Teuchos::null;
  const auto map = cycle->getDomainMap();
  if (map->lib() == Xpetra::UseTpetra &&
      dynamic_cast<const Xpetra::BlockedMap<Index, GlobalIndex, Node>*>(map.get()) == nullptr) {
    return Teuchos::rcp(
        new MueLu::TpetraOperator<double, Index, GlobalIndex, Node>(cycle->GetHierarchy()));
  }
#endif
  return Teuchos::null;
}

}  // namespace RBiCG::Details
