/// \file
/// \brief Everything that a run is told, from its XML file and its flags.

#ifndef RBICG_SETTINGS_HPP
#define RBICG_SETTINGS_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace RBiCG::Driver {

/// \brief Stands for a vector of ones where a file is expected.
inline constexpr const char* kOnes = "ones";

/// \brief The "Driver" sublist. Each entry has a flag.
struct DriverOptions {
  std::vector<std::string> matrices, rhs, dualRhs;
  std::string guess, dualGuess, loadRecycle, saveRecycle;
  bool isDualOnly = false;
  std::string coordinates, nearNullSpace;
  std::string model;
  int input = 0;
  int output = 0;
  bool writesMat = false;
  bool writesBases = false;
  std::string out = "rbicg-out";
  bool quiet = false;
  int threads = 0;
};

/// \brief What the command line holds beyond DriverOptions.
struct Overrides {
  std::string xml;
  std::vector<std::string> assignments;
  std::vector<std::string> flagAssignments;  ///< From flags that stand for a --set.
  Teuchos::ParameterList flags;              ///< In the layout of the XML file.
};

struct Settings {
  /// \brief The XML file, then --set, then the other flags. Collective.
  Settings(const Overrides& overrides, const Teuchos::Comm<int>& comm);

  std::string xml;  ///< The file, or empty.
  DriverOptions driver;
  Teuchos::ParameterList library;  ///< All but "Driver".
};

/// \brief The sublist, with absolute paths, so that it reproduces a run from any folder.
Teuchos::ParameterList toList(DriverOptions options);

/// \brief A list of files as the XML file holds it: a sublist, for a name may hold any character.
Teuchos::ParameterList fileSublist(const std::vector<std::string>& files);

}  // namespace RBiCG::Driver

#endif  // RBICG_SETTINGS_HPP
