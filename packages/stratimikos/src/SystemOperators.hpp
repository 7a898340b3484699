/// \file
/// \brief An operator with its preconditioners.
#ifndef RBICG_SYSTEM_OPERATORS_HPP
#define RBICG_SYSTEM_OPERATORS_HPP

#include "Teuchos_RCP.hpp"

namespace RBiCG::Details {

template <class OP>
struct SystemOperators {
  Teuchos::RCP<const OP> A;
  Teuchos::RCP<const OP> left;   ///< May be null.
  Teuchos::RCP<const OP> right;  ///< May be null.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SYSTEM_OPERATORS_HPP
