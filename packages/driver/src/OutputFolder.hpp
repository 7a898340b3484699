/// \file
/// \brief The folder for the results, and the files that every run leaves in it.

#ifndef RBICG_OUTPUT_FOLDER_HPP
#define RBICG_OUTPUT_FOLDER_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "driver/Settings.hpp"

namespace RBiCG::Driver {

/// \brief All members are collective, and throw InputError.
class OutputFolder {
 public:
  /// \brief Creates the folder, and proves that it can be written.
  /// \param inputs The files that the run reads, beside its XML file.
  /// \param results The names that it writes, beside the reports. None may be an input.
  OutputFolder(const Settings& settings, const Teuchos::Comm<int>& comm,
               std::vector<std::string> inputs, std::vector<std::string> results);

  std::string pathOf(const std::string& name) const;

  /// \brief Writes parameters.xml, or parameters-used.xml if the former is the run's own XML file.
  void writeParameters(Teuchos::ParameterList inEffect) const;

  /// \brief Writes report.json and report.html.
  void writeReport(const nlohmann::ordered_json& report) const;

 private:
  const Settings& settings_;
  const Teuchos::Comm<int>& comm_;
  std::string parametersName_ = "parameters.xml";
};

/// \brief Whether both exist and are one file or folder, under whatever names.
bool isSameFile(const std::string& first, const std::string& second);

}  // namespace RBiCG::Driver

#endif  // RBICG_OUTPUT_FOLDER_HPP
