#include "RBiCG_TextFile.hpp"

#include <algorithm>

#include "TextDecoder.hpp"

namespace RBiCG {

std::string readTextFile(const std::string& path, std::size_t maxBytes) {
  Format::TextDecoder decoder(path);
  std::string text;
  while (decoder.appendTo(text)) {
    if (text.size() > maxBytes) {
      throw FileError(path, "the text is longer than " + std::to_string(maxBytes) + " bytes");
    }
  }
  const auto zero = std::find(text.begin(), text.end(), '\0');
  if (zero != text.end()) {
    throw FileError(path, 1 + std::count(text.begin(), zero, '\n'),
                    "found a zero byte; the file is binary or damaged");
  }
  return text;
}

}  // namespace RBiCG
