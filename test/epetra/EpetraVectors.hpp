/// \file
/// \brief Right-hand sides and true residuals in Epetra's types.
#ifndef RBICG_TEST_EPETRA_VECTORS_HPP
#define RBICG_TEST_EPETRA_VECTORS_HPP

#include "Epetra_Vector.h"
#include "support/EpetraProblem.hpp"

namespace RBiCG::Test {

using MV = Epetra_MultiVector;
using OP = Epetra_Operator;

inline Teuchos::RCP<MV> roughVector(const Epetra_Map& map, int seed) {
  auto vector = Teuchos::rcp(new MV(map, 1));
  for (int i = 0; i < map.NumMyElements(); ++i) (*vector)[0][i] = roughValue(map.GID(i), seed);
  return vector;
}

inline double residualOf(const Epetra_CrsMatrix& matrix, bool isTransposed, const MV& x,
                         const MV& b) {
  MV residual(b.Map(), 1);
  matrix.Multiply(isTransposed, x, residual);
  residual.Update(1, b, -1);
  double norm = 0, scale = 0;
  residual.Norm2(&norm);
  b.Norm2(&scale);
  return norm / scale;
}

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_EPETRA_VECTORS_HPP
