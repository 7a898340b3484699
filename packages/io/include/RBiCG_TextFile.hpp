/// \file
/// \brief Reading a small text file, however an editor has saved it.
#ifndef RBICG_TEXT_FILE_HPP
#define RBICG_TEXT_FILE_HPP

#include <cstddef>
#include <string>

#include "RBiCG_FileError.hpp"

namespace RBiCG {

/// \brief Returns a file's text as UTF-8 with LF line ends and no byte-order mark.
///
/// Gzip, UTF-16 and UTF-32 are recognized by content. Text in an 8-bit encoding keeps its bytes.
/// An empty file gives an empty string.
/// \param path The file.
/// \param maxBytes The most text to accept, counted after decoding.
/// \throws FileError if the file cannot be read, is not text or is too long.
std::string readTextFile(const std::string& path, std::size_t maxBytes);

}  // namespace RBiCG

#endif  // RBICG_TEXT_FILE_HPP
