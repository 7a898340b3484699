#include <RBiCG_Collective.hpp>
#include <RBiCG_IrkaOptions.hpp>
#include <algorithm>
#include <optional>
#include <parameters/BelosParameterSchema.hpp>
#include <sstream>

namespace RBiCG {
namespace {

using Belos::Details::parseNumber;

std::optional<std::complex<double>> complexIn(std::string word) {
  if (word.back() != 'i' && word.back() != 'j') return parseNumber(word);
  word.pop_back();
  std::size_t split = word.find_last_of("+-");
  if (split != std::string::npos && split > 0 && (word[split - 1] | ' ') == 'e') {
    split = word.find_last_of("+-", split - 1);
  }
  if (split == std::string::npos) split = 0;
  std::string imaginaryText = word.substr(split);
  if (imaginaryText.find_first_not_of("+-") == std::string::npos) imaginaryText += '1';
  const auto real = split == 0 ? 0.0 : parseNumber(word.substr(0, split));
  const auto imaginary = parseNumber(imaginaryText);
  if (!real || !imaginary) return std::nullopt;
  return std::complex<double>(*real, *imaginary);
}

}  // namespace

std::vector<std::complex<double>> parseShifts(const std::string& text) {
  std::string spaced = text;
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return c == ',' || c == '{' || c == '}'; }, ' ');
  std::istringstream words(spaced);
  std::vector<std::complex<double>> shifts;
  for (std::string word; words >> word;) {
    const auto shift = complexIn(word);
    if (!shift) throw InputError("the shift \"" + word + "\" is no number such as 0.5 or 2+3i");
    shifts.push_back(*shift);
  }
  return shifts;
}

}  // namespace RBiCG
