/// \file
/// \brief The lines of a text file, and errors that name them.
#ifndef RBICG_FORMAT_LINE_READER_HPP
#define RBICG_FORMAT_LINE_READER_HPP

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "TextDecoder.hpp"

namespace RBiCG::Format {

class LineReader {
 public:
  explicit LineReader(const std::string& path) : decoder_(path) {}

  /// Moves to the next line that is not blank. At the end of the file it returns false, and
  /// lineNumber() stays at the last such line.
  bool advance();

  /// The current line without its line end. Valid until the next advance().
  std::string_view line() const { return line_; }

  std::int64_t lineNumber() const { return lineNumber_; }

  /// False if the file stops on the current line without a line end.
  bool hasLineEnd() const { return hasLineEnd_; }

  /// Throws a FileError for the current line.
  [[noreturn]] void fail(const std::string& cause);

  /// Fails unless the file could hold `count` items of `bytesEach` bytes. `promise` names them.
  void requireRoomFor(std::int64_t count, int bytesEach, const std::string& promise);

 private:
  bool readLine();

  TextDecoder decoder_;
  std::string buffer_;
  std::size_t nextLineStart_ = 0;
  std::string_view line_;
  std::int64_t linesRead_ = 0;
  std::int64_t lineNumber_ = 0;
  bool hasLineEnd_ = true;
};

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_LINE_READER_HPP
