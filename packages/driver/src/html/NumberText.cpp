#include "html/NumberText.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace RBiCG::Driver::Html {
namespace {

constexpr const char* notFinite = "not finite";

}  // namespace

std::string formatNumber(double value, int digits) {
  if (!std::isfinite(value)) return notFinite;
  if (value == 0) return "0";
  std::array<char, 32> buffer{};
  char* const first = buffer.data();
  std::string text(
      first,
      std::to_chars(first, first + buffer.size(), value, std::chars_format::general, digits).ptr);
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return text;
  return text.substr(0, e + 1) + std::to_string(std::stoi(text.substr(e + 1)));
}

std::string formatCount(double count) {
  const bool isCount = count >= 0 && count < 1e15;
  if (!isCount) return formatNumber(count);
  std::string text = std::to_string(std::llround(count));
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

std::string counted(double count, std::string_view noun) {
  if (!std::isfinite(count)) return "an unknown number of " + std::string(noun) + "s";
  return formatCount(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string formatComplex(std::complex<double> value, int digits) {
  if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) return notFinite;
  if (value.imag() == 0) return formatNumber(value.real(), digits);
  return formatNumber(value.real(), digits) + (value.imag() < 0 ? " - " : " + ") +
         formatNumber(std::abs(value.imag()), digits) + "i";
}

std::string formatSeconds(double seconds) {
  if (!std::isfinite(seconds)) return notFinite;
  // The limits are where three digits would round up to 1e3.
  if (seconds > 0 && seconds < 0.9995) return formatNumber(1000 * seconds) + " ms";
  return (seconds < 999.5 ? formatNumber(seconds) : formatCount(seconds)) + " s";
}

std::string formatCoordinate(double value) { return formatNumber(std::round(10 * value) / 10, 9); }

}  // namespace RBiCG::Driver::Html
