#include "Peers.hpp"

#include <Tpetra_CrsMatrix.hpp>

namespace RBiCG::Bench {

Peer::Rows::Rows(const CrsMatrix<double>& matrix) {
  if (!matrix.getColMap()->isSameAs(*matrix.getRowMap())) {
    throw InputError("the peers run on one rank");
  }
  const auto local = matrix.getLocalMatrixHost();
  starts.assign(local.graph.row_map.data(), local.graph.row_map.data() + local.numRows() + 1);
  columns.assign(local.graph.entries.data(), local.graph.entries.data() + local.nnz());
  values.assign(local.values.data(), local.values.data() + local.nnz());
}

#ifndef RBICG_HAVE_PETSC
std::unique_ptr<PartsSolver> createPetsc(const Teuchos::ParameterList& /*params*/) {
  return nullptr;
}
#endif

#ifndef RBICG_HAVE_UMFPACK
std::unique_ptr<PartsSolver> createUmfpack(const Teuchos::ParameterList& /*params*/) {
  return nullptr;
}
#endif

}  // namespace RBiCG::Bench
