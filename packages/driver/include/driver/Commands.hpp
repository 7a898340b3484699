/// \file
/// \brief The verbs. Each is collective, and returns the exit status.

#ifndef RBICG_COMMANDS_HPP
#define RBICG_COMMANDS_HPP

#include <Teuchos_Comm.hpp>
#include <optional>
#include <string>

#include "driver/Settings.hpp"

namespace RBiCG::Driver {

enum ExitStatus { Success = 0, NotConverged = 1, BadInput = 2 };

using CommPointer = Teuchos::RCP<const Teuchos::Comm<int>>;

ExitStatus solve(const Settings& settings, const CommPointer& comm);
ExitStatus reduce(const Settings& settings, const CommPointer& comm);

struct GalleryRequest {
  std::string name;
  std::optional<int> cells, count;
  std::optional<double> convection;
  std::string out = DriverOptions().out;
};

ExitStatus writeGallery(const GalleryRequest& request, const CommPointer& comm);

/// \brief Every parameter with its default and its meaning, as XML or as the manual's page.
std::string describeParameters(bool asMarkdown);

/// \brief Parses the command line, and runs its verb.
ExitStatus runCommandLine(int argc, const char* const* argv, const CommPointer& comm);

}  // namespace RBiCG::Driver

#endif  // RBICG_COMMANDS_HPP
