/// \file
/// \brief What the readers need of the matio library.
#ifndef RBICG_FORMAT_MATIO_HPP
#define RBICG_FORMAT_MATIO_HPP

#include "RBiCG_MatFile.hpp"

namespace RBiCG::Format {

// In a build without matio, each of these throws a FileError that says so.

std::vector<MatVariable> listWithMatio(const std::string& path);
/// \param name From that list.
void readWithMatio(const std::string& path, const std::string& name, MatrixSink& sink);
/// The content of a file of version 5.
std::string encodedWithMatio(const std::string& path, const std::vector<NamedArray>& arrays);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_MATIO_HPP
