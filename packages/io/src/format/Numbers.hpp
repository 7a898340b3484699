/// \file
/// \brief Numbers as C and Fortran programs write them, read without regard to the locale.
#ifndef RBICG_FORMAT_NUMBERS_HPP
#define RBICG_FORMAT_NUMBERS_HPP

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

#include "LineReader.hpp"

namespace RBiCG::Format {

/// The upper bound for counts that only the size of the file limits.
inline constexpr std::int64_t maxCount = std::numeric_limits<std::int64_t>::max() - 1;

/// Digits with an optional sign. A magnitude too large for the result saturates.
std::optional<std::int64_t> parseInteger(std::string_view text);

/// A real number under Fortran's input rules: the exponent follows E, D, Q or just its sign, and
/// a blank may stand for its plus. A number without an exponent is divided by 10^scale.
std::optional<double> parseFortranReal(std::string_view text, int scale);

/// A real number that stands alone as a word. The result may be infinite or NaN.
std::optional<double> parseReal(std::string_view word);

/// The integer in `text`; fails on the current line unless it lies in [lowest, highest].
std::int64_t requireInteger(LineReader& lines, std::string_view text, std::string_view name,
                            std::int64_t lowest, std::int64_t highest);

/// The value that was `parsed` from `text`; fails on the current line unless it is finite.
double requireFinite(LineReader& lines, std::string_view text, std::optional<double> parsed);

/// Fails on the current line unless `value`, read from `text`, is whole.
void requireWhole(LineReader& lines, std::string_view text, double value);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_NUMBERS_HPP
