#include "driver/Settings.hpp"

#include <RBiCG_Collective.hpp>
#include <filesystem>
#include <parameters/BelosParameterSchema.hpp>

#include "frontend/ParameterXml.hpp"

namespace RBiCG::Driver {
namespace {

using Belos::Details::ParameterReader;
using Belos::Details::ParameterWriter;

std::vector<std::string> splitArray(const std::string& text) {
  if (text.empty()) return {};
  if (text.front() != '{' || text.back() != '}') return {text};
  std::vector<std::string> items;
  std::istringstream stream(text.substr(1, text.size() - 2));
  for (std::string item; std::getline(stream >> std::ws, item, ',');) {
    items.push_back(item.erase(item.find_last_not_of(' ') + 1));
  }
  return items;
}

void visitFiles(ParameterReader& reader, const std::string& name, std::vector<std::string>& files,
                const char* /*doc*/) {
  const auto* entry = reader.find(name);
  if (entry == nullptr) return;
  if (!entry->isList()) {
    files = splitArray(valueText(*entry));
    return;
  }
  const auto& list = Teuchos::getValue<Teuchos::ParameterList>(*entry);
  for (auto item = list.begin(); item != list.end(); ++item) {
    if (list.entry(item).isList()) reader.refuse(name, "a list of file names");
    files.push_back(valueText(list.entry(item)));
  }
}

void visitFiles(ParameterWriter& writer, const std::string& name, std::vector<std::string>& files,
                const char* doc) {
  if (files.empty()) return writer.text(name, "", doc);
  writer.sublist(name, fileSublist(files));
}

struct VisitableOptions : DriverOptions {
  template <class Visitor>
  void visit(Visitor& v) {
    visitFiles(v, "Matrix", matrices,
               "--matrix. This and the next two take a file, an array such as {a.mtx, b.mtx}, or a "
               "sublist of files.");
    visitFiles(v, "RHS", rhs, "--rhs");
    visitFiles(v, "Dual RHS", dualRhs, "--dual-rhs");
    v.text("Guess", guess, "--guess");
    v.text("Dual Guess", dualGuess, "--dual-guess");
    v.flag("Dual Only", isDualOnly, "--dual-only");
    v.text("Load Recycle", loadRecycle, "--load-recycle");
    v.text("Save Recycle", saveRecycle, "--save-recycle");
    v.text("Coordinates", coordinates, "--coordinates");
    v.text("Near Null Space", nearNullSpace, "--near-null-space");
    v.text("Model", model, "--model");
    v.number("Input", input, {0}, "--input, counted from 1. 0 takes all inputs.");
    v.number("Output", output, {0}, "--output, counted from 1. 0 takes all outputs.");
    v.flag("Write MAT", writesMat, "--mat");
    v.flag("Write Bases", writesBases, "--bases");
    v.text("Out", out, "--out, the folder for the results.");
    v.flag("Quiet", quiet, "--quiet");
    v.number("Threads", threads, {0},
             "--threads, on each rank. 0 takes OMP_NUM_THREADS, or else the rank's share of the "
             "cores.");
  }
};

// Unlike ParameterList::setParameters(), it lets a list of files replace a single one.
void overlay(const Teuchos::ParameterList& flags, Teuchos::ParameterList& list) {
  for (auto group = flags.begin(); group != flags.end(); ++group) {
    const std::string& name = flags.name(group);
    if (list.isParameter(name) && !list.isSublist(name)) {
      throw InputError('"' + name + "\" must be a sublist");
    }
    const Teuchos::ParameterList& entries = flags.sublist(name);
    for (auto item = entries.begin(); item != entries.end(); ++item) {
      list.sublist(name).setEntry(entries.name(item), entries.entry(item));
    }
  }
}

// Here all top-level names are known, so a misspelt one gets the right suggestion.
void requireKnownNames(const Teuchos::ParameterList& list) {
  ParameterReader reader(list, "the top level");
  for (const char* name : {"Solver Type", "Solver", "Preconditioner Type", "Preconditioner",
                           "Complex Arithmetic", "IRKA", "Driver"}) {
    reader.find(name);
  }
  reader.rejectUnknownNames();
}

}  // namespace

Settings::Settings(const Overrides& overrides, const Teuchos::Comm<int>& comm)
    : xml(overrides.xml) {
  if (!xml.empty()) library = readParameterXml(xml, comm);
  for (const std::string& assignment : overrides.assignments) applyAssignment(assignment, library);
  for (const std::string& assignment : overrides.flagAssignments)
    applyAssignment(assignment, library);
  overlay(overrides.flags, library);
  requireKnownNames(library);
  Teuchos::ParameterList own;
  ParameterReader(library, "the top level").sublist("Driver", own);
  driver = Belos::Details::readOptions(VisitableOptions(), own, "Driver");
  library.remove("Driver", false);
}

Teuchos::ParameterList toList(DriverOptions options) {
  const auto makeAbsolute = [](std::string& path) {
    if (!path.empty()) path = std::filesystem::absolute(path).string();
  };
  const auto makeVectorAbsolute = [&](std::string& path) {
    if (path != kOnes) makeAbsolute(path);
  };
  std::for_each(options.matrices.begin(), options.matrices.end(), makeAbsolute);
  std::for_each(options.rhs.begin(), options.rhs.end(), makeVectorAbsolute);
  std::for_each(options.dualRhs.begin(), options.dualRhs.end(), makeVectorAbsolute);
  for (auto* path : {&options.guess, &options.dualGuess}) makeVectorAbsolute(*path);
  for (auto* path : {&options.loadRecycle, &options.saveRecycle, &options.coordinates,
                     &options.nearNullSpace, &options.model}) {
    makeAbsolute(*path);
  }
  // A repeated run must not overwrite the first, wherever that went.
  options.out = DriverOptions().out;
  options.quiet = false;
  return Belos::Details::writeOptions(VisitableOptions{options}, "Driver");
}

Teuchos::ParameterList fileSublist(const std::vector<std::string>& files) {
  Teuchos::ParameterList list;
  for (std::size_t i = 0; i < files.size(); ++i) list.set(std::to_string(i), files[i]);
  return list;
}

}  // namespace RBiCG::Driver
