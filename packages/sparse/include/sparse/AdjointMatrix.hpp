/// \file
/// \brief The adjoint of a matrix, with entries of its own.
#ifndef RBICG_ADJOINT_MATRIX_HPP
#define RBICG_ADJOINT_MATRIX_HPP

#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

/// \brief Its rows are on the matrix's domain map. Collective.
template <class SC>
Teuchos::RCP<const CrsMatrix<SC>> adjointMatrixOf(const CrsMatrix<SC>& matrix);

}  // namespace RBiCG::Details

#endif  // RBICG_ADJOINT_MATRIX_HPP
