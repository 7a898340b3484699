/// \file
/// \brief Files of other programs that are not read: what each is, and how to convert it.
#ifndef RBICG_FORMAT_FOREIGN_FORMATS_HPP
#define RBICG_FORMAT_FOREIGN_FORMATS_HPP

#include <optional>
#include <string>
#include <string_view>

namespace RBiCG::Format {

/// The end of a sentence about a file that starts with these bytes, if it is a known binary one.
std::optional<std::string> adviceOnBinary(std::string_view start);

/// The same for a line of numbers, if it looks like one entry of a sparse matrix.
std::optional<std::string> adviceOnEntry(std::string_view line);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_FOREIGN_FORMATS_HPP
