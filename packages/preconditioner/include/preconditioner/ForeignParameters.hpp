/// \file
/// \brief Gives a typed list's leniency to the lists of stock Belos and Ifpack2 classes.
#ifndef RBICG_FOREIGN_PARAMETERS_HPP
#define RBICG_FOREIGN_PARAMETERS_HPP

#include <string>

#include "Teuchos_ParameterList.hpp"

namespace RBiCG::Details {

/// \brief `given`, with each entry converted to the type that it has in `valid`.
/// \param isComplete Whether a name that `valid` lacks is an error.
Teuchos::ParameterList conformTo(const Teuchos::ParameterList& valid, bool isComplete,
                                 const Teuchos::ParameterList& given, const std::string& owner);

}  // namespace RBiCG::Details

#endif  // RBICG_FOREIGN_PARAMETERS_HPP
