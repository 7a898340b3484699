/// \file
/// \brief Colours that show on both a light and a dark background.
#ifndef RBICG_HTML_PALETTE_HPP
#define RBICG_HTML_PALETTE_HPP

#include <cstddef>
#include <string>

namespace RBiCG::Driver::Html {

inline constexpr const char* firstColour = "#2b7fd9";
inline constexpr const char* secondColour = "#dd9209";
inline constexpr const char* neutralColour = "#868e99";
/// Red is used for nothing else.
inline constexpr const char* failureColour = "#e5383b";

/// A longer sequence takes its colours from the ramp.
inline constexpr std::size_t maxDistinctColours = 6;

/// From violet at 0 through blue and green to amber at 1.
std::string rampColour(double fraction);

/// The colour of member `index` of a sequence of `count`.
std::string sequenceColour(std::size_t index, std::size_t count);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_PALETTE_HPP
