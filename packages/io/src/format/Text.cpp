#include "Text.hpp"

#include <cerrno>
#include <system_error>

namespace RBiCG::Format {

std::int64_t countWords(std::string_view text) {
  std::int64_t count = 0;
  while (!takeWord(text).empty()) ++count;
  return count;
}

std::string toLower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = toLower(c);
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t maxShown = 40;
  constexpr std::string_view hexDigits = "0123456789abcdef";
  std::string result = "\"";
  for (const char c : text.substr(0, maxShown)) {
    const auto byte = static_cast<unsigned char>(c);
    // Escaping all but ASCII also exposes look-alikes, such as a typographic minus.
    if (byte >= 0x20 && byte < 0x7f) {
      result += c;
    } else {
      result += "\\x";
      result += hexDigits[byte / 16];
      result += hexDigits[byte % 16];
    }
  }
  result += text.size() > maxShown ? "...\"" : "\"";
  return result;
}

std::string counted(std::int64_t count, std::string_view singular, std::string_view plural) {
  return std::to_string(count).append(" ").append(count == 1 ? singular : plural);
}

std::string describePosition(std::int64_t row, std::int64_t column) {
  // Unsigned, so that even the largest index given to a writer cannot overflow.
  const auto fromOne = [](std::int64_t index) {
    return index < 0 ? std::to_string(index + 1) : std::to_string(std::uint64_t(index) + 1);
  };
  return "(" + fromOne(row) + ", " + fromOne(column) + ")";
}

std::string describeErrno() { return std::generic_category().message(errno); }

}  // namespace RBiCG::Format
