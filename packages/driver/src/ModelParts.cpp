#include "driver/ModelParts.hpp"

#include <RBiCG_Collective.hpp>
#include <RBiCG_MatFile.hpp>
#include <array>
#include <filesystem>
#include <optional>
#include <parameters/BelosParameterSchema.hpp>
#include <set>

namespace RBiCG::Driver {
namespace {

namespace fs = std::filesystem;
using Belos::Details::lowerCase;

constexpr std::string_view kLetters = "abcdekm";
constexpr std::array<std::string_view, 10> kParts{"A", "B", "C",  "D",  "E",
                                                  "K", "M", "Cp", "Cv", "Ts"};

// Such as the A of rail.A or rail_A.mtx.gz, with "rail." or "rail_" as its family.
struct PartName {
  std::string family;
  std::string name;
  bool isCapital;
  std::string path;
};

bool dropEnding(std::string& name, const std::string& ending) {
  if (name.size() <= ending.size() || lowerCase(name.substr(name.size() - ending.size())) != ending)
    return false;
  name.resize(name.size() - ending.size());
  return true;
}

std::optional<PartName> partIn(const std::string& name, const std::string& path) {
  const std::size_t start = name.find_last_of("._-") + 1;
  for (const std::string_view part : kParts) {
    if (lowerCase(name.substr(start)) == lowerCase(std::string(part)))
      return PartName{name.substr(0, start), std::string(part), name[start] == part.front(), path};
  }
  return std::nullopt;
}

// Such as B2 or E.txt, after the family's part of the name.
bool looksLikePart(const std::string& name, const std::string& family) {
  const std::string rest = name.substr(name.rfind(family, 0) == 0 ? family.size() : 0);
  const std::string stem = lowerCase(rest.substr(0, rest.find('.')));
  return !stem.empty() && stem.size() <= 2 && kLetters.find(stem.front()) != std::string_view::npos;
}

class Finder {
 public:
  Finder(const std::string& model, ModelParts& result) : model_(model), result_(result) {
    if (fs::is_regular_file(model)) {
      addVariablesOf(model);
    } else if (fs::is_directory(model)) {
      addFilesIn(model, "");
    } else if (const fs::path folder = fs::absolute(model).parent_path();
               fs::is_directory(folder)) {
      addFilesIn(folder, fs::path(model).filename());
    }
    if (found_.empty() && !fs::exists(model)) throw InputError(model + ": no such folder or file");
    if (found_.empty() && matlabFiles_.size() == 1)
      addVariablesOf(std::exchange(matlabFiles_, {}).front());
    if (found_.empty() && !matlabFiles_.empty())
      throw InputError(model + ": it holds several MATLAB files; give --model one of them");
    result.others.insert(result.others.end(), matlabFiles_.begin(), matlabFiles_.end());
    choose();
  }

 private:
  // A script's k and m count things, its cp is a heat capacity, and its ts a list of times.
  static bool isNamesake(const PartName& part, const MatrixShape& shape) {
    const bool isNumber = shape.rows * shape.columns == 1;
    if (part.name == "Cp" || part.name == "Cv") return isNumber;
    if (part.isCapital) return false;
    return isNumber ? part.name == "K" || part.name == "M" : part.name == "Ts";
  }

  void addVariablesOf(const std::string& file) {
    result_.isMatlab = true;
    for (const MatVariable& variable : listMatVariables(file)) {
      const std::string path = file + ':' + variable.name;
      const std::optional<PartName> part = partIn(variable.name, path);
      // MATLAB's way to say "none".
      if (variable.isMatrix && variable.shape.rows * variable.shape.columns == 0) continue;
      if (part && variable.isMatrix && !isNamesake(*part, variable.shape)) {
        found_.push_back(*part);
      } else if (part && part->isCapital && part->family.empty()) {
        throw InputError(path + ": it is no numeric matrix that matio can read");
      } else {
        unused_.emplace_back(variable.name, path);
        if (variable.shape.rows * variable.shape.columns != 1) outputs_.insert(path);
      }
    }
  }

  void addFilesIn(const fs::path& folder, const std::string& family) {
    const std::set<fs::path> sorted(fs::directory_iterator(folder), {});
    for (const fs::path& path : sorted) {
      std::string name = path.filename();
      // A broken link is an error to report, not an absent E.
      if (fs::is_directory(path) || name.front() == '.') continue;
      dropEnding(name, ".gz");
      const bool isMat = dropEnding(name, ".mat");
      const bool hasEnding = isMat || dropEnding(name, ".mtx") || dropEnding(name, ".mm");
      const std::optional<PartName> part = partIn(name, path);
      if (!family.empty() && (!part || part->family.substr(0, part->family.size() - 1) != family)) {
        if (!part && name.rfind(family, 0) == 0) unused_.emplace_back(name, path);
        continue;
      }
      // Without an ending, name.m and name.c are programs.
      if (part && (hasEnding || part->isCapital)) {
        found_.push_back(*part);
      } else if (isMat) {
        matlabFiles_.push_back(path);
      } else {
        unused_.emplace_back(name, path);
        outputs_.insert(path);
      }
    }
  }

  // The family that has an A or a K; that of the bare letters before any other.
  std::string chosenFamily() const {
    std::set<std::string> families;
    for (const PartName& part : found_) {
      if (part.name == "A" || part.name == "K") families.insert(part.family);
    }
    if (families.size() > 1 && families.count("") == 0) {
      throw InputError(model_ + ": it holds several models, such as " + *families.begin() +
                       "* and " + *families.rbegin() + '*' +
                       (result_.isMatlab
                            ? "; save one of them alone"
                            : "; give --model the folder with the start of one's names"));
    }
    return families.empty() ? "" : *families.begin();
  }

  void choose() {
    const std::string family = chosenFamily();
    // In MATLAB, b and B are different variables, and the capital one is the model's.
    std::stable_partition(found_.begin(), found_.end(),
                          [](const PartName& part) { return part.isCapital; });
    for (const PartName& part : found_) {
      if (part.family == family && result_.paths.count(part.name) == 0) {
        result_.paths[part.name] = withMatVariable(part.path, {part.name});
        continue;
      }
      if (part.family == family && !result_.isMatlab)
        throw InputError("both " + result_[part.name] + " and " + part.path + " exist");
      result_.others.push_back(part.path);
    }
    for (const auto& [name, path] : unused_) {
      if (!looksLikePart(name, family)) continue;
      result_.others.push_back(path);
      const char first = name[name.rfind(family, 0) == 0 ? family.size() : 0];
      if (first == 'C' && outputs_.count(path) > 0) result_.likelyOutput = path;
    }
  }

  const std::string& model_;
  ModelParts& result_;
  std::vector<PartName> found_;
  std::vector<std::string> matlabFiles_;
  std::vector<std::pair<std::string, std::string>> unused_;  // Names, and their paths.
  std::set<std::string> outputs_;                            // Those of them that could hold one.
};

}  // namespace

ModelParts::ModelParts(const std::string& model, const Comm& comm) {
  onRootRank(comm, [&] { const Finder finder(model, *this); });
  isMatlab = onAnyRank(comm, isMatlab);
  for (const std::string_view part : kParts) {
    const std::string name(part);
    if (const std::string path = broadcastText(comm, 0, (*this)[name]); !path.empty())
      paths[name] = path;
  }
  likelyOutput = broadcastText(comm, 0, likelyOutput);
  auto count = static_cast<int>(others.size());
  Teuchos::broadcast(comm, 0, 1, &count);
  others.resize(count);
  for (std::string& path : others) path = broadcastText(comm, 0, path);
}

}  // namespace RBiCG::Driver
