/// \file
/// \brief Chooses a variable of a MATLAB file.
#ifndef RBICG_FORMAT_MAT_READER_HPP
#define RBICG_FORMAT_MAT_READER_HPP

#include <optional>

#include "RBiCG_MatFile.hpp"

namespace RBiCG::Format {

/// Whether the path names a MATLAB file, or a variable in one.
bool namesMatFile(const std::string& path);

/// The variable that the path names, or else the file's matrix.
MatVariable chosenMatVariable(const std::string& path);

/// The right-hand side that stands beside that matrix.
std::optional<MatVariable> matRightHandSide(const std::string& path);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_MAT_READER_HPP
