#include "Numbers.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <system_error>

#include "Text.hpp"

namespace RBiCG::Format {
namespace {

// from_chars takes no plus sign.
std::string_view withoutPlus(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && !isSign(text[1])) text.remove_prefix(1);
  return text;
}

std::optional<double> parseCReal(std::string_view text) {
  text = withoutPlus(text);
  const char* const end = text.data() + text.size();
  double value = 0;
  // Versions of fast_float differ on whether to report a range error; all give 0 or infinity.
  const auto result = fast_float::from_chars(text.data(), end, value);
  if (result.ec == std::errc::invalid_argument || result.ptr != end) return std::nullopt;
  return value;
}

std::size_t mantissaLength(std::string_view text) {
  const std::size_t signLength = !text.empty() && isSign(text.front()) ? 1 : 0;
  return std::min(text.find_first_not_of("0123456789.", signLength), text.size());
}

}  // namespace

std::optional<std::int64_t> parseInteger(std::string_view text) {
  text = withoutPlus(text);
  const char* const end = text.data() + text.size();
  std::int64_t value = 0;
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec == std::errc::invalid_argument || result.ptr != end) return std::nullopt;
  if (result.ec == std::errc::result_out_of_range) {
    using Range = std::numeric_limits<std::int64_t>;
    return text.front() == '-' ? Range::min() : Range::max();
  }
  return value;
}

std::optional<double> parseFortranReal(std::string_view text, int scale) {
  const std::string_view mantissa = text.substr(0, mantissaLength(text));
  std::string_view exponent = text.substr(mantissa.size());
  if (exponent.empty() && scale != 0) {
    // Scaling in decimal keeps the result correctly rounded.
    return parseCReal(std::string(mantissa) + 'e' + std::to_string(-scale));
  }
  if (const auto value = parseCReal(text)) return value;
  if (exponent.empty()) return std::nullopt;
  if (contains("edq", toLower(exponent.front()))) {
    exponent = trim(exponent.substr(1));
  } else if (!isSign(exponent.front())) {
    return std::nullopt;
  }
  return parseCReal(std::string(mantissa).append("e").append(exponent));
}

std::optional<double> parseReal(std::string_view word) {
  if (const auto value = parseCReal(word)) return value;
  // Fortran drops the exponent's letter only to fit three digits. Anything else, such as 1-2, is
  // more likely two numbers that have run together.
  const std::string_view exponent = word.substr(mantissaLength(word));
  const bool lacksLetter = !exponent.empty() && isSign(exponent.front());
  if (lacksLetter && (exponent.size() != 4 || !contains(word, '.'))) return std::nullopt;
  return parseFortranReal(word, 0);
}

std::int64_t requireInteger(LineReader& lines, std::string_view text, std::string_view name,
                            std::int64_t lowest, std::int64_t highest) {
  const auto value = parseInteger(text);
  if (value && *value >= lowest && *value <= highest) return *value;
  const std::string subject = std::string("the ").append(name);
  if (text.empty()) lines.fail(subject + " is missing");
  if (!value) lines.fail(subject + " " + quote(text) + " is not an integer");
  lines.fail(subject + " " + quote(text) + " is outside the range " + std::to_string(lowest) +
             " to " + std::to_string(highest) +
             (*value == 0 && lowest == 1 ? "; this format counts from 1" : ""));
}

double requireFinite(LineReader& lines, std::string_view text, std::optional<double> parsed) {
  if (parsed && std::isfinite(*parsed)) return *parsed;
  if (parsed) lines.fail("the value " + quote(text) + " is not finite in double precision");
  lines.fail(quote(text) + " is not a number" +
             (contains(text, ',') ? "; write it with a decimal point and no comma" : ""));
}

void requireWhole(LineReader& lines, std::string_view text, double value) {
  if (value == std::trunc(value)) return;
  lines.fail("the value " + quote(text) + " has a fraction, but the header declares integers");
}

}  // namespace RBiCG::Format
