#include "html/Palette.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

namespace RBiCG::Driver::Html {

std::string rampColour(double fraction) {
  constexpr std::array<std::array<int, 3>, 5> stops{
      {{134, 76, 208}, {43, 127, 217}, {20, 163, 152}, {126, 178, 44}, {240, 170, 20}}};
  constexpr std::string_view hexDigits = "0123456789abcdef";
  const double place = fraction * (stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const double weight = place - static_cast<double>(below);
  std::string colour = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const long level =
        std::lround((1 - weight) * stops[below][channel] + weight * stops[below + 1][channel]);
    colour += {hexDigits[level / 16], hexDigits[level % 16]};
  }
  return colour;
}

std::string sequenceColour(std::size_t index, std::size_t count) {
  constexpr std::array<const char*, maxDistinctColours> distinct{
      firstColour, secondColour, "#14a07c", "#a463d6", "#9c7150", "#4fbfe0"};
  if (count <= distinct.size()) return distinct.at(index);
  return rampColour(static_cast<double>(index) / static_cast<double>(count - 1));
}

}  // namespace RBiCG::Driver::Html
