/// \file
/// \brief The test matrix in Epetra's types.
#ifndef RBICG_TEST_EPETRA_PROBLEM_HPP
#define RBICG_TEST_EPETRA_PROBLEM_HPP

#include "Epetra_CrsMatrix.h"
#include "Epetra_Map.h"
#include "Teuchos_RCP.hpp"
#include "support/GridStencil.hpp"
#ifdef EPETRA_MPI
#include "Epetra_MpiComm.h"
#else
#include "Epetra_SerialComm.h"
#endif

namespace RBiCG::Test {

/// \param surplus Rows that each rank but the last takes beyond its share.
inline Epetra_Map epetraMap(int size, int surplus = 0) {
#ifdef EPETRA_MPI
  const Epetra_MpiComm comm(MPI_COMM_WORLD);
#else
  const Epetra_SerialComm comm;
#endif
  const int share = size / comm.NumProc() + surplus;
  const int last = comm.NumProc() - 1;
  return {size, comm.MyPID() < last ? share : size - last * share, 0, comm};
}

inline Teuchos::RCP<Epetra_CrsMatrix> epetraMatrix(const GridStencil& stencil,
                                                   const Epetra_Map& map) {
  auto matrix = Teuchos::rcp(new Epetra_CrsMatrix(Copy, map, 5));
  for (int i = 0; i < map.NumMyElements(); ++i) {
    stencil.visitRow(map.GID(i), [&](int column, double value) {
      matrix->InsertGlobalValues(map.GID(i), 1, &value, &column);
    });
  }
  matrix->FillComplete();
  return matrix;
}

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_EPETRA_PROBLEM_HPP
