#include "RBiCG_MatFile.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <tuple>

#include "MatReader.hpp"
#include "MatStructure.hpp"
#include "Matio.hpp"
#include "RBiCG_AtomicFile.hpp"
#include "Text.hpp"

namespace RBiCG {
namespace {

// Outside any structure first, and in the letter case that is asked for first.
std::optional<MatVariable> variableNamed(const std::vector<MatVariable>& variables,
                                         const std::string& name) {
  std::optional<MatVariable> best;
  int bestRank = 0;
  for (const MatVariable& variable : variables) {
    const std::string last = variable.name.substr(variable.name.find('.') + 1);
    if (Format::toLower(last) != Format::toLower(name) ||
        variable.shape.rows * variable.shape.columns == 0)
      continue;
    const int rank = 1 + (last == name ? 1 : 0) + (last == variable.name ? 2 : 0);
    if (rank <= bestRank) continue;
    best = variable;
    bestRank = rank;
  }
  return best;
}

std::vector<MatVariable> matricesIn(const std::string& path) {
  std::vector<MatVariable> variables = listMatVariables(path);
  variables.erase(std::remove_if(variables.begin(), variables.end(),
                                 [](const MatVariable& variable) { return !variable.isMatrix; }),
                  variables.end());
  return variables;
}

std::string namesOf(const std::vector<MatVariable>& variables) {
  std::string names;
  for (const MatVariable& variable : variables)
    names += (names.empty() ? "" : ", ") + variable.name;
  return names.empty() ? "no matrix" : names;
}

}  // namespace

bool isMatFile(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(std::string_view("MATLAB 5.0 MAT-file").size(), '\0');
  std::ifstream(path, std::ios::binary)
      .read(start.data(), static_cast<std::streamsize>(start.size()));
  return Format::startsWith(start, "MATLAB ") && start.find("MAT-file") != std::string::npos;
}

std::string fileNamedIn(const std::string& path) {
  std::error_code ignored;
  const std::string file = path.substr(0, path.rfind(':'));
  return file != path && !std::filesystem::exists(path, ignored) && isMatFile(file) ? file : path;
}

std::vector<MatVariable> listMatVariables(const std::string& path) {
  // A model's file is asked about many times, and each check unpacks all of it.
  using Stamp = std::tuple<std::string, std::uintmax_t, std::filesystem::file_time_type>;
  thread_local std::optional<std::pair<Stamp, std::vector<MatVariable>>> last;
  if (!isMatFile(path)) throw FileError(path, "it is no MATLAB file of version 5 or 7.3");
  const Stamp stamp{std::filesystem::absolute(path), std::filesystem::file_size(path),
                    std::filesystem::last_write_time(path)};
  // A small file can be rewritten within one tick of the clock, and is checked in no time.
  constexpr std::uintmax_t leastRemembered = 1 << 20;
  if (!last || last->first != stamp || std::get<1>(stamp) < leastRemembered) {
    const std::vector<std::string> objects = Format::requireSoundMatStructure(path);
    last = {stamp, Format::listWithMatio(path)};
    for (const std::string& name : objects) {
      if (!name.empty()) last->second.push_back({name, {}, false});
    }
  }
  return last->second;
}

std::string withMatVariable(const std::string& path, const std::vector<std::string>& names) {
  if (!isMatFile(path)) return path;
  const std::vector<MatVariable> variables = matricesIn(path);
  for (const std::string& name : names) {
    if (const auto variable = variableNamed(variables, name)) return path + ':' + variable->name;
  }
  if (variables.size() == 1) return path;
  throw FileError(path, "it holds " + namesOf(variables) + ", but no " + names.front() +
                            "; name a variable, as in FILE:NAME");
}

void writeMatFile(const std::string& path, const std::vector<NamedArray>& arrays) {
  writeFileAtomically(path, Format::encodedWithMatio(path, arrays));
}

namespace Format {

bool namesMatFile(const std::string& path) { return isMatFile(fileNamedIn(path)); }

MatVariable chosenMatVariable(const std::string& path) {
  const std::string file = fileNamedIn(path);
  const std::string named = withMatVariable(path, {"A"});
  const std::vector<MatVariable> variables = matricesIn(file);
  const auto chosen =
      std::find_if(variables.begin(), variables.end(), [&](const MatVariable& variable) {
        return named == file || named == file + ':' + variable.name;
      });
  if (chosen == variables.end())
    throw FileError(file, "it has no matrix " + named.substr(file.size() + 1) + "; it holds " +
                              namesOf(variables));
  if (chosen->shape.rows * chosen->shape.columns == 0)
    throw FileError(file, "the matrix " + chosen->name + " is empty");
  return *chosen;
}

std::optional<MatVariable> matRightHandSide(const std::string& path) {
  const MatVariable matrix = chosenMatVariable(path);
  auto rhs = variableNamed(listMatVariables(fileNamedIn(path)), "b");
  return rhs && rhs->name != matrix.name && rhs->shape.rows == matrix.shape.rows ? rhs
                                                                                 : std::nullopt;
}

}  // namespace Format
}  // namespace RBiCG
