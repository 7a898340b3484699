/// \file
/// \brief Finds the matrices of a model, in a folder or a MATLAB file.
#ifndef RBICG_MODEL_PARTS_HPP
#define RBICG_MODEL_PARTS_HPP

#include <RBiCG_Types.hpp>
#include <map>
#include <string>
#include <vector>

namespace RBiCG::Driver {

struct ModelParts {
  /// \brief Collective.
  /// \param model A folder, a MATLAB file, or the common start of files such as name.A and name.B.
  ModelParts(const std::string& model, const Comm& comm);

  /// \brief The path of the part with this name, such as "A" or "Cv", or an empty one.
  std::string operator[](const std::string& name) const {
    return paths.count(name) > 0 ? paths.at(name) : "";
  }

  std::map<std::string, std::string> paths;
  /// What looks like a part, but has no place here.
  std::vector<std::string> others;
  std::string likelyOutput;  ///< One of those whose name starts with C, or empty.
  bool isMatlab = false;
};

}  // namespace RBiCG::Driver

#endif  // RBICG_MODEL_PARTS_HPP
