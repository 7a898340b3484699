#include "LineReader.hpp"

#include <algorithm>

#include "Limits.hpp"
#include "RBiCG_FileError.hpp"
#include "Text.hpp"

namespace RBiCG::Format {

bool LineReader::advance() {
  while (readLine()) {
    ++linesRead_;
    const bool isTooLong = line_.size() > maxLineLength;
    if (!isTooLong && trim(line_).empty()) continue;
    lineNumber_ = linesRead_;
    if (contains(line_, '\0')) fail("found a zero byte; the file is binary or damaged");
    if (isTooLong) fail("the line is longer than " + std::to_string(maxLineLength >> 20) + " MiB");
    return true;
  }
  return false;
}

bool LineReader::readLine() {
  std::size_t end = buffer_.find('\n', nextLineStart_);
  while (end == std::string::npos) {
    buffer_.erase(0, nextLineStart_);
    nextLineStart_ = 0;
    const std::size_t searched = buffer_.size();
    if (searched > maxLineLength || !decoder_.appendTo(buffer_)) break;
    end = buffer_.find('\n', searched);
  }
  hasLineEnd_ = end != std::string::npos;
  end = std::min(end, buffer_.size());
  line_ = std::string_view(buffer_).substr(nextLineStart_, end - nextLineStart_);
  nextLineStart_ = hasLineEnd_ ? end + 1 : end;
  return hasLineEnd_ || !line_.empty();
}

void LineReader::fail(const std::string& cause) {
  ByteSource& source = decoder_.source();
  source.throwIfDamagedAhead();
  if (lineNumber_ == 0) throw FileError(source.path(), cause);
  throw FileError(source.path(), lineNumber_, cause);
}

void LineReader::requireRoomFor(std::int64_t count, int bytesEach, const std::string& promise) {
  const ByteSource& source = decoder_.source();
  if (count <= source.maxContentSize() / bytesEach) return;
  fail("the header promises " + promise + ", more than a file of " +
       std::to_string(source.fileSize()) + " bytes can hold");
}

}  // namespace RBiCG::Format
