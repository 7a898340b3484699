/// \file
/// \brief Teuchos parameter lists as XML, and as text on the command line.

#ifndef RBICG_PARAMETER_XML_HPP
#define RBICG_PARAMETER_XML_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>

namespace RBiCG::Driver {

// Teuchos's own reader recurses without a limit, takes "1e-8" for the int 1, and reports errors
// without their file. Arrays of any type are kept as their text.

/// \param path Names the text in error messages.
/// \throws FileError
Teuchos::ParameterList parseParameterXml(const std::string& text, const std::string& path);

/// \brief Collective.
/// \throws InputError
Teuchos::ParameterList readParameterXml(const std::string& path, const Teuchos::Comm<int>& comm);

/// \brief Leaves out what XML cannot hold, such as streams.
std::string toParameterXml(const Teuchos::ParameterList& list, bool withDocumentation = false);

/// \brief Applies "Sublist/Name=value".
/// \throws InputError
void applyAssignment(const std::string& assignment, Teuchos::ParameterList& list);

/// \brief A number with the fewest digits that read back exactly; other values as Teuchos has them.
std::string valueText(const Teuchos::ParameterEntry& entry);

}  // namespace RBiCG::Driver

#endif  // RBICG_PARAMETER_XML_HPP
