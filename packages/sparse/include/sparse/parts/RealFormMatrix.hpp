/// \file
/// \brief The real form of a complex matrix, which remembers its parts.

#ifndef RBICG_REAL_FORM_MATRIX_HPP
#define RBICG_REAL_FORM_MATRIX_HPP

#include "RBiCG_Parts.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {

/// \brief Products read the parts, which take less than half of its bytes.
class RealFormMatrix : public CrsMatrix<double> {
 public:
  using Tpetra::CrsMatrix<double>::CrsMatrix;

  MatrixParts parts;  ///< With the same values, and a column map of half the size.
};

}  // namespace RBiCG::Details

#endif  // RBICG_REAL_FORM_MATRIX_HPP
