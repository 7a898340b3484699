#include "epetra/EpetraCopy.hpp"

#include <vector>

#include "Epetra_CrsMatrix.h"
#include "Epetra_Map.h"
#include "RBiCG_Collective.hpp"
#include "Teuchos_DefaultSerialComm.hpp"
#ifdef EPETRA_MPI
#include "Epetra_MpiComm.h"
#include "Teuchos_DefaultMpiComm.hpp"
#endif

namespace RBiCG::Details {
namespace {

std::vector<GlobalIndex> indicesOf(const Epetra_Map& map) {
  std::vector<GlobalIndex> indices(map.NumMyElements());
  for (int i = 0; i < map.NumMyElements(); ++i) indices[i] = map.GID64(i);
  return indices;
}

}  // namespace

void EpetraCopy::useCommunicator([[maybe_unused]] const Epetra_Comm& comm) {
#ifdef EPETRA_MPI
  if (const auto* mpi = dynamic_cast<const Epetra_MpiComm*>(&comm)) {
    const auto* known = dynamic_cast<const Teuchos::MpiComm<int>*>(comm_.get());
    if (known == nullptr || *known->getRawMpiComm() != mpi->Comm())
      comm_ = Teuchos::rcp(new Teuchos::MpiComm<int>(mpi->Comm()));
    return;
  }
#endif
  if (dynamic_cast<const Teuchos::SerialComm<int>*>(comm_.get()) == nullptr)
    comm_ = Teuchos::rcp(new Teuchos::SerialComm<int>);
}

Teuchos::RCP<const CrsMatrix<double>> EpetraCopy::of(const Epetra_RowMatrix& matrix) {
  if (!matrix.Filled()) throw InputError("the Epetra matrix is not filled; call FillComplete()");
  useCommunicator(matrix.Comm());
  // An Epetra_CrsMatrix names its own maps as they are, whatever UseTranspose() says.
  const auto* crs = dynamic_cast<const Epetra_CrsMatrix*>(&matrix);
  MatrixCopy::Indices indices{
      indicesOf(matrix.RowMatrixRowMap()), indicesOf(matrix.RowMatrixColMap()),
      indicesOf(crs != nullptr ? crs->DomainMap() : matrix.OperatorDomainMap()),
      indicesOf(crs != nullptr ? crs->RangeMap() : matrix.OperatorRangeMap())};
  int *storedStarts = nullptr, *storedColumns = nullptr;
  double* storedValues = nullptr;
  if (crs != nullptr && crs->StorageOptimized() &&
      crs->ExtractCrsDataPointers(storedStarts, storedColumns, storedValues) == 0 &&
      storedStarts != nullptr)
    return copy_.of(comm_, std::move(indices), storedStarts, storedColumns, storedValues);

  std::vector<int> starts{0}, columns(matrix.NumMyNonzeros());
  std::vector<double> values(columns.size());
  for (int i = 0; i < matrix.NumMyRows(); ++i) {
    int count = 0;
    matrix.ExtractMyRowCopy(i, static_cast<int>(columns.size()) - starts.back(), count,
                            values.data() + starts.back(), columns.data() + starts.back());
    starts.push_back(starts.back() + count);
  }
  return copy_.of(comm_, std::move(indices), starts.data(), columns.data(), values.data());
}

}  // namespace RBiCG::Details
