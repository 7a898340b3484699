/// \file
/// \brief Short names for the Tpetra types that the compiled libraries support.
#ifndef RBICG_TYPES_HPP
#define RBICG_TYPES_HPP

#include "RBiCG_TrilinosCompat.hpp"
#include "Tpetra_CrsMatrix_fwd.hpp"
#include "Tpetra_MultiVector.hpp"
#include "Tpetra_Operator.hpp"

/// \brief Everything outside the Belos solvers themselves.
namespace RBiCG {

using Comm = Teuchos::Comm<int>;               ///< A communicator.
using Map = Tpetra::Map<>;                     ///< With Tpetra's default ordinals and node.
using GlobalIndex = Map::global_ordinal_type;  ///< A row or column of the whole matrix.

/// \brief Belos's MV.
template <class SC>
using MultiVector = Tpetra::MultiVector<SC>;
/// \brief Belos's OP.
template <class SC>
using Operator = Tpetra::Operator<SC>;
/// \brief A sparse matrix; include Tpetra_CrsMatrix.hpp to use it.
template <class SC>
using CrsMatrix = Tpetra::CrsMatrix<SC>;

}  // namespace RBiCG

#endif  // RBICG_TYPES_HPP
