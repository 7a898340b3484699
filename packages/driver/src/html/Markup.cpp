#include "html/Markup.hpp"

#include <cstddef>

namespace RBiCG::Driver::Html {
namespace {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 1;
};

/// An invalid sequence reads as one NUL byte, so that decoding resumes right after its first byte.
Character decodeFirst(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t bytes = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc0 || lead > 0xf4 || text.size() < bytes) return {};
  char32_t code = lead & (0x7fU >> bytes);
  for (const char c : text.substr(1, bytes - 1)) {
    const auto byte = static_cast<unsigned char>(c);
    if ((byte & 0xc0) != 0x80) return {};
    code = code << 6 | (byte & 0x3f);
  }
  constexpr char32_t smallestOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < smallestOfLength[bytes] || code > 0x10ffff || surrogate) return {};
  return {code, bytes};
}

bool isPrintable(char32_t code) {
  const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
  const bool reorders = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  const bool barredFromXml = code == 0xfffe || code == 0xffff;
  return !control && !reorders && !barredFromXml;
}

std::string_view entityOf(char32_t code) {
  switch (code) {
    case '&':
      return "&amp;";
    case '<':
      return "&lt;";
    case '>':
      return "&gt;";
    case '"':
      return "&quot;";
    case '\'':
      return "&#39;";
    default:
      return {};
  }
}

std::string spellBytes(std::string_view bytes) {
  constexpr std::string_view hexDigits = "0123456789abcdef";
  std::string result;
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    result += {'\\', 'x', hexDigits[byte >> 4], hexDigits[byte & 0xf]};
  }
  return result;
}

}  // namespace

std::string escape(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const Character character = decodeFirst(text);
    const std::string_view bytes = text.substr(0, character.bytes);
    const std::string_view entity = entityOf(character.code);
    if (isPrintable(character.code)) {
      result += entity.empty() ? bytes : entity;
    } else {
      result += spellBytes(bytes);
    }
    text.remove_prefix(character.bytes);
  }
  return result;
}

std::string element(std::string_view name, Attributes attributes, std::string_view markup) {
  std::string result = "<";
  result += name;
  for (const auto& [key, value] : attributes) {
    if (!value.empty()) result.append(" ").append(key).append("=\"").append(escape(value)) += '"';
  }
  result.append(">").append(markup).append("</").append(name) += '>';
  return result;
}

std::string textElement(std::string_view name, Attributes attributes, std::string_view text) {
  return element(name, attributes, escape(text));
}

}  // namespace RBiCG::Driver::Html
