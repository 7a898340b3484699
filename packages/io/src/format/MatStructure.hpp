/// \file
/// \brief Checks a MATLAB file of version 5 before matio reads it.
#ifndef RBICG_FORMAT_MAT_STRUCTURE_HPP
#define RBICG_FORMAT_MAT_STRUCTURE_HPP

#include <string>
#include <vector>

namespace RBiCG::Format {

/// matio trusts the sizes in a file, and reads zeros where it is cut off.
/// \return The names of the variables that are objects, which matio passes over.
/// \throws FileError unless all elements are whole, fit each other, and pass their checksums.
std::vector<std::string> requireSoundMatStructure(const std::string& path);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_MAT_STRUCTURE_HPP
