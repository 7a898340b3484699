/// \file
/// \brief An Epetra matrix as a Tpetra matrix.
#ifndef RBICG_EPETRA_COPY_HPP
#define RBICG_EPETRA_COPY_HPP

#include "Epetra_RowMatrix.h"
#include "sparse/parts/MatrixCopy.hpp"

namespace RBiCG::Details {

class EpetraCopy {
 public:
  /// \brief It may be rectangular. Collective.
  /// \throws InputError if it is not filled.
  Teuchos::RCP<const CrsMatrix<double>> of(const Epetra_RowMatrix& matrix);

 private:
  // Keeps comm_ while it wraps the same one, since a new one would rebuild the copy.
  void useCommunicator(const Epetra_Comm& comm);

  Teuchos::RCP<const Comm> comm_;
  MatrixCopy copy_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_EPETRA_COPY_HPP
