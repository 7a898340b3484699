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

  /// \brief The path of the matrix with this capital letter, or an empty one.
  std::string operator[](char letter) const {
    return paths.count(letter) > 0 ? paths.at(letter) : "";
  }

  std::map<char, std::string> paths;
  /// What looks like a part, but has no place here.
  std::vector<std::string> others;
  bool isMatlab = false;
};

}  // namespace RBiCG::Driver

#endif  // RBICG_MODEL_PARTS_HPP
