#include "OutputFolder.hpp"

#include <sys/stat.h>

#include <RBiCG_AtomicFile.hpp>
#include <RBiCG_Collective.hpp>
#include <RBiCG_MatFile.hpp>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>

#include "driver/html/HtmlReport.hpp"
#include "frontend/ParameterXml.hpp"

namespace RBiCG::Driver {
namespace {

using FileIdentity = std::pair<dev_t, ino_t>;

std::optional<FileIdentity> identityOf(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileIdentity(status.st_dev, status.st_ino);
}

}  // namespace

bool isSameFile(const std::string& first, const std::string& second) {
  return identityOf(first) && identityOf(first) == identityOf(second);
}

OutputFolder::OutputFolder(const Settings& settings, const Teuchos::Comm<int>& comm,
                           std::vector<std::string> inputs, std::vector<std::string> results)
    : settings_(settings), comm_(comm) {
  onRootRank(comm, [&] {
    if (settings.driver.out.empty()) throw InputError("--out names no folder");
    requireWritableDirectory(settings.driver.out);
    if (isSameFile(settings.xml, pathOf(parametersName_))) parametersName_ = "parameters-used.xml";
    inputs.push_back(settings.xml);
    results.insert(results.end(), {parametersName_, "report.json", "report.html"});
    std::map<FileIdentity, std::string> inputByIdentity;
    for (const std::string& input : inputs) {
      if (const auto identity = identityOf(fileNamedIn(input))) inputByIdentity[*identity] = input;
    }
    for (const std::string& name : results) {
      const auto identity = identityOf(pathOf(name));
      if (identity && inputByIdentity.count(*identity) > 0) {
        throw InputError("the result " + pathOf(name) + " would overwrite the input " +
                         inputByIdentity[*identity] + "; choose another --out");
      }
      if (identity && std::filesystem::is_directory(pathOf(name))) {
        throw InputError("the result " + pathOf(name) + " cannot be written: it is a folder");
      }
    }
  });
}

std::string OutputFolder::pathOf(const std::string& name) const {
  return (std::filesystem::path(settings_.driver.out) / name).string();
}

void OutputFolder::writeParameters(Teuchos::ParameterList inEffect) const {
  onRootRank(comm_, [&] {
    inEffect.set("Driver", toList(settings_.driver));
    writeFileAtomically(pathOf(parametersName_), toParameterXml(inEffect));
  });
}

void OutputFolder::writeReport(const nlohmann::ordered_json& report) const {
  onRootRank(comm_, [&] {
    // A file name need not be UTF-8.
    const auto onBadText = nlohmann::ordered_json::error_handler_t::replace;
    writeFileAtomically(pathOf("report.json"), report.dump(1, ' ', false, onBadText) + '\n');
    writeFileAtomically(pathOf("report.html"), renderHtmlReport(report));
  });
}

}  // namespace RBiCG::Driver
