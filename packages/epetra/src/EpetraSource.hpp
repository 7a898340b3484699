/// \file
/// \brief Gives a solver on Epetra's vectors the preconditioners of a Tpetra copy of its matrix.
#ifndef RBICG_EPETRA_SOURCE_HPP
#define RBICG_EPETRA_SOURCE_HPP

#include <memory>
#include <string>

#include "RBiCG_Epetra.hpp"

namespace RBiCG::Details {

std::shared_ptr<Belos::PreconditionerSource<double, Epetra_MultiVector, Epetra_Operator>>
makeEpetraSource(const std::string& type, const Teuchos::ParameterList& list);

}  // namespace RBiCG::Details

#endif  // RBICG_EPETRA_SOURCE_HPP
