#include "HarwellBoeingHeader.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <string>
#include <string_view>
#include <utility>

#include "Numbers.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

// The second header line: how many lines the file and each of its sections have.
bool isLineCounts(std::string_view line) {
  int count = 0;
  for (auto word = takeWord(line); !word.empty(); word = takeWord(line)) {
    if (++count > 5 || !parseInteger(word)) return false;
  }
  return count >= 3;
}

// The third header line: three letters, then the sizes.
bool isTypeAndSizes(std::string_view line) {
  const std::string_view type = takeWord(line);
  const auto isLetter = [](char c) { return toLower(c) >= 'a' && toLower(c) <= 'z'; };
  return type.size() == 3 && std::all_of(type.begin(), type.end(), isLetter) &&
         parseInteger(takeWord(line)).has_value();
}

// Moves to the third header line and returns the second. The title before them may be blank.
std::optional<std::string> findTypeLine(LineReader& lines) {
  std::optional<std::string> lineCounts;
  for (int i = 0; i < 3 && lines.advance(); ++i) {
    if (lineCounts && isTypeAndSizes(lines.line())) return lineCounts;
    lineCounts.reset();
    if (isLineCounts(lines.line())) lineCounts = lines.line();
  }
  return std::nullopt;
}

// The other counts follow from the sizes and formats, and files in use often have them wrong.
bool announcesRightHandSides(std::string_view lineCounts) {
  for (int i = 0; i < 4; ++i) takeWord(lineCounts);
  return parseInteger(takeWord(lineCounts)).value_or(0) > 0;
}

void parseType(LineReader& lines, std::string_view word, HarwellBoeingHeader& header) {
  constexpr Field fields[] = {Field::Real, Field::Complex, Field::Integer, Field::Pattern};
  constexpr Symmetry symmetries[] = {Symmetry::General, Symmetry::General, Symmetry::Symmetric,
                                     Symmetry::Hermitian, Symmetry::SkewSymmetric};
  const std::size_t field = std::string_view("rcip").find(toLower(word[0]));
  const std::size_t symmetry = std::string_view("urshz").find(toLower(word[1]));
  if (toLower(word[2]) == 'e') {
    lines.fail("the type " + quote(word) + " is elemental; only assembled matrices are read");
  }
  if (field >= std::size(fields) || symmetry >= std::size(symmetries) || toLower(word[2]) != 'a') {
    lines.fail("the type is " + quote(word) +
               "; expected R, C, I or P, then U, R, S, H or Z, then A");
  }
  header.field = fields[field];
  header.symmetry = symmetries[symmetry];
  header.shape.isComplex = header.field == Field::Complex;
  if (header.field == Field::Pattern && header.symmetry == Symmetry::SkewSymmetric) {
    lines.fail("a pattern cannot be skew-symmetric");
  }
}

void parseTypeLine(LineReader& lines, HarwellBoeingHeader& header) {
  std::string_view line = lines.line();
  parseType(lines, takeWord(line), header);
  header.shape.rows = requireDimension(lines, takeWord(line), "rows");
  header.shape.columns = requireDimension(lines, takeWord(line), "columns");
  header.storedEntries = requireInteger(lines, takeWord(line), "number of entries", 0, maxCount);
  requireShapeFits(lines, header.shape, header.symmetry);
  // Fixed fields need no separator, so a number can take a single byte.
  lines.requireRoomFor(header.shape.columns, 1, counted(header.shape.columns, "column", "columns"));
  lines.requireRoomFor(header.storedEntries, header.field == Field::Pattern ? 1 : 2,
                       counted(header.storedEntries, "entry", "entries"));
}

std::string_view nextHeaderLine(LineReader& lines) {
  if (!lines.advance()) lines.fail("the file ends inside its header");
  return lines.line();
}

// Formats are found by their parentheses, because writers disagree on their columns.
std::string_view takeFormatText(std::string_view& line) {
  line = trim(line);
  std::size_t length = 0;
  for (int depth = 0; length < line.size();) {
    const char c = line[length++];
    if (c == '(') ++depth;
    if (c == ')' && --depth == 0) break;
  }
  const std::string_view text = line.substr(0, length);
  line.remove_prefix(length);
  return text;
}

FortranFormat takeFormat(LineReader& lines, std::string_view& line, const std::string& contents) {
  const std::string_view text = takeFormatText(line);
  if (text.empty()) lines.fail("the format of the " + contents + " is missing");
  std::optional<FortranFormat> format = parseFortranFormat(text);
  if (!format) {
    lines.fail("the format of the " + contents + ", " + quote(text) + ", is not understood");
  }
  return std::move(*format);
}

std::optional<RightHandSideHeader> readRightHandSideLine(LineReader& lines, MatrixShape shape,
                                                         FortranFormat valueFormat) {
  // The type's letters are told apart by their columns, so it can hold blanks, as in "F X".
  std::string_view line = trim(nextHeaderLine(lines));
  const std::size_t typeLength = std::min(line.find_first_of("+-0123456789"), line.size());
  const std::string type = toLower(line.substr(0, typeLength));
  if (!startsWith(type, "f") && !startsWith(type, "m")) {
    lines.fail("expected the type of the right-hand sides, F or M, found " + quote(line));
  }
  line.remove_prefix(typeLength);

  RightHandSideHeader header;
  header.isSparse = type.front() == 'm';
  header.hasGuesses = contains(type, 'g');
  header.hasSolutions = contains(type, 'x');
  header.valueFormat = std::move(valueFormat);
  shape.columns = requireDimension(lines, takeWord(line), "right-hand sides");
  header.shape = shape;
  if (shape.columns == 0) return std::nullopt;
  lines.requireRoomFor(header.isSparse ? shape.columns : shape.rows * shape.columns, 1,
                       counted(shape.columns, "right-hand side", "right-hand sides"));
  if (header.isSparse) {
    header.storedEntries = requireInteger(lines, takeWord(line), "number of entries", 0, maxCount);
    lines.requireRoomFor(header.storedEntries, 2,
                         counted(header.storedEntries, "entry", "entries"));
  }
  return header;
}

}  // namespace

bool startsAsHarwellBoeing(LineReader& lines) { return findTypeLine(lines).has_value(); }

HarwellBoeingHeader readHarwellBoeingHeader(LineReader& lines) {
  const std::optional<std::string> lineCounts = findTypeLine(lines);
  if (!lineCounts) lines.fail("expected a Harwell-Boeing header");
  HarwellBoeingHeader header;
  parseTypeLine(lines, header);

  std::string_view formats = nextHeaderLine(lines);
  header.pointerFormat = takeFormat(lines, formats, "column pointers");
  header.indexFormat = takeFormat(lines, formats, "row indices");
  if (header.field != Field::Pattern) header.valueFormat = takeFormat(lines, formats, "values");
  if (announcesRightHandSides(*lineCounts)) {
    // A pattern may name a value format or leave it blank.
    if (!header.valueFormat) {
      std::string_view rest = formats;
      takeFormatText(rest);
      if (!trim(rest).empty()) formats = rest;
    }
    FortranFormat format = takeFormat(lines, formats, "right-hand sides");
    header.rightHandSides = readRightHandSideLine(lines, header.shape, std::move(format));
  }
  return header;
}

}  // namespace RBiCG::Format
