/// \file
/// \brief A real vector as a plain list of numbers, one a line or all on one line; or a table.
#ifndef RBICG_FORMAT_NUMBER_LIST_READER_HPP
#define RBICG_FORMAT_NUMBER_LIST_READER_HPP

#include <string>
#include <string_view>

#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Format {

/// Whether a line that is not blank starts with % or #.
bool isCommentLine(std::string_view line);

/// Checks and counts all numbers.
MatrixShape readNumberListShape(const std::string& path, Tables tables);

/// Reads the file twice, since the sink needs the length first.
void readNumberList(const std::string& path, MatrixSink& sink, Tables tables);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_NUMBER_LIST_READER_HPP
