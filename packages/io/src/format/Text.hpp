/// \file
/// \brief Small string functions that, unlike those of the C library, ignore the locale.
#ifndef RBICG_FORMAT_TEXT_HPP
#define RBICG_FORMAT_TEXT_HPP

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace RBiCG::Format {

/// Includes Ctrl-Z, with which DOS programs end a file.
constexpr bool isBlank(char c) {
  return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == '\x1a';
}

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }

constexpr bool isSign(char c) { return c == '+' || c == '-'; }

constexpr char toLower(char c) { return c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c; }

constexpr bool startsWith(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

constexpr bool contains(std::string_view text, char c) {
  return text.find(c) != std::string_view::npos;
}

constexpr std::string_view trim(std::string_view text) {
  while (!text.empty() && isBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && isBlank(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first blank-separated word from `text` and returns it; empty if there is none.
constexpr std::string_view takeWord(std::string_view& text) {
  std::size_t begin = 0;
  while (begin < text.size() && isBlank(text[begin])) ++begin;
  std::size_t end = begin;
  while (end < text.size() && !isBlank(text[end])) ++end;
  const std::string_view word = text.substr(begin, end - begin);
  text.remove_prefix(end);
  return word;
}

std::int64_t countWords(std::string_view text);

std::string toLower(std::string_view text);

/// File content for a message: in quotes, shortened, and safe to print on a terminal.
std::string quote(std::string_view text);

/// "1 entry", "2 entries".
std::string counted(std::int64_t count, std::string_view singular, std::string_view plural);

/// "(1, 2)" for row 0 and column 1, since files count from 1.
std::string describePosition(std::int64_t row, std::int64_t column);

/// What the present value of `errno` means.
std::string describeErrno();

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_TEXT_HPP
