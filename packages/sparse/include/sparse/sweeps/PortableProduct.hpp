/// \file
/// \brief A rank's part of the products with A and its adjoint, where the matrix lives.
#ifndef RBICG_PORTABLE_PRODUCT_HPP
#define RBICG_PORTABLE_PRODUCT_HPP

#include "BelosPreconditionedPair.hpp"
#include "RBiCG_HostColumns.hpp"
#include "Tpetra_CrsGraph.hpp"
#include "kernels/KernelChoice.hpp"
#include "kernels/portable/Basics.hpp"

namespace RBiCG::Details {

/// \brief It keeps the transposed pattern for as long as the matrices share their graph.
class PortableProduct {
 public:
  /// \param in,out x and the dual results are on the column map.
  /// \param hasTerms As PreconditionedPair::applyWithTerms().
  template <class SC>
  void multiply(const CrsMatrix<SC>& matrix, const Belos::BySide<DeviceColumns<const SC>>& in,
                const Belos::BySide<DeviceColumns<SC>>& out, bool hasTerms);

 private:
  void transpose(const Teuchos::RCP<const Tpetra::CrsGraph<>>& graph);

  Teuchos::RCP<const Tpetra::CrsGraph<>> graph_;
  Portable::Array<int, DeviceSpace> starts_, rows_, sources_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PORTABLE_PRODUCT_HPP
