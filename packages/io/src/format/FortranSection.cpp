#include "FortranSection.hpp"

#include <algorithm>
#include <utility>

#include "Numbers.hpp"
#include "Text.hpp"

namespace RBiCG::Format {

FortranSection::FortranSection(LineReader& lines, const FortranFormat& format, std::int64_t count,
                               std::string contents)
    : lines_(lines), format_(format), count_(count), contents_(std::move(contents)) {}

std::int64_t FortranSection::takeInteger(std::string_view name, std::int64_t lowest,
                                         std::int64_t highest) {
  const std::size_t index = takeIndex();
  return requireInteger(lines_, cells_[index], name, lowest, highest);
}

double FortranSection::takeReal() {
  const std::size_t index = takeIndex();
  const std::string_view text = cells_[index];
  const FortranField& field = format_.fields[index];
  const double value = requireFinite(lines_, text, parseFortranReal(text, field.scale));
  if (field.isInteger) requireWhole(lines_, text, value);
  // Fortran would read 4 under E16.8 as 4e-8, and a C program that wrote it meant 4.
  if (field.decimals > 0 && value != 0 && !contains(text, '.')) {
    lines_.fail("the value " + quote(text) + " is ambiguous under the format " +
                quote(format_.text) + "; write it with a decimal point");
  }
  return value;
}

std::size_t FortranSection::takeIndex() {
  if (nextCell_ == cells_.size()) readLine();
  ++taken_;
  return nextCell_++;
}

void FortranSection::readLine() {
  if (!lines_.advance()) {
    lines_.fail("the file ends after " + std::to_string(taken_) + " of the " +
                std::to_string(count_) + " " + contents_ + " that its header promises");
  }
  const auto count = static_cast<std::size_t>(
      std::min(count_ - taken_, static_cast<std::int64_t>(format_.fields.size())));
  // Several writers do not keep to the widths that they declare, so blanks are trusted first.
  if (!splitAtBlanks(count)) splitAtColumns(count);
  nextCell_ = 0;

  // Numbers end where their fields end, which exposes a file cut off inside its last number.
  const FortranField& last = format_.fields[count - 1];
  const auto width = static_cast<std::size_t>(last.offset) + last.width;
  if (!lines_.hasLineEnd() && lines_.line().size() < width) {
    lines_.fail("the file ends inside a number, at " + quote(cells_.back()));
  }
}

bool FortranSection::splitAtBlanks(std::size_t count) {
  cells_.clear();
  std::string_view rest = lines_.line();
  while (cells_.size() < count) {
    const std::string_view word = takeWord(rest);
    // A word that ends in a letter is the first half of a number such as "1.0D 00".
    if (word.empty() || !(isDigit(word.back()) || word.back() == '.')) return false;
    cells_.push_back(word);
  }
  return trim(rest).empty();
}

void FortranSection::splitAtColumns(std::size_t count) {
  cells_.clear();
  const std::string_view line = lines_.line();
  std::size_t end = 0;
  bool fits = true;
  for (std::size_t i = 0; fits && i < count; ++i) {
    const FortranField& field = format_.fields[i];
    const std::size_t begin = std::min<std::size_t>(field.offset, line.size());
    const std::string_view skipped = line.substr(end, begin - end);
    const std::string_view cell = line.substr(begin, field.width);
    cells_.push_back(trim(cell));
    end = begin + cell.size();
    fits = trim(skipped).empty() && !cells_.back().empty();
  }
  // Some original files have leftovers of an earlier line beyond the end of a section. Fortran
  // never looks there, and an empty field before them tells them from surplus numbers.
  std::string_view rest = line.substr(end);
  if (count < format_.fields.size()) rest = rest.substr(0, format_.fields[count].width);
  if (fits && trim(rest).empty()) return;
  lines_.fail("expected " + std::to_string(count) + " of the " + contents_ + " in the format " +
              quote(format_.text) + ", found " + quote(trim(line)));
}

}  // namespace RBiCG::Format
