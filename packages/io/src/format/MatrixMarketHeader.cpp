#include "MatrixMarketHeader.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>

#include "Numbers.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

template <class Value>
struct Keyword {
  std::string_view word;
  Value value;
};

constexpr Keyword<bool> isVectorKeywords[] = {{"matrix", false}, {"vector", true}};
constexpr Keyword<bool> isCoordinateKeywords[] = {{"coordinate", true}, {"array", false}};
constexpr Keyword<Field> fieldKeywords[] = {
    {"real", Field::Real},       {"double", Field::Real},     {"complex", Field::Complex},
    {"integer", Field::Integer}, {"pattern", Field::Pattern}, {"unsigned-integer", Field::Integer}};
constexpr Keyword<Symmetry> symmetryKeywords[] = {{"general", Symmetry::General},
                                                  {"symmetric", Symmetry::Symmetric},
                                                  {"skew-symmetric", Symmetry::SkewSymmetric},
                                                  {"hermitian", Symmetry::Hermitian}};

template <class Value, std::size_t count>
Value takeKeyword(LineReader& lines, std::string_view& banner, const std::string& name,
                  const Keyword<Value> (&keywords)[count]) {
  const std::string_view word = takeWord(banner);
  const std::string lowered = toLower(word);
  std::string choices;
  for (const Keyword<Value>& keyword : keywords) {
    if (keyword.word == lowered) return keyword.value;
    choices.append(choices.empty() ? "" : ", ").append(keyword.word);
  }
  lines.fail("the banner's " + name + (word.empty() ? " is missing" : " is " + quote(word)) +
             "; expected one of: " + choices);
}

// What follows "%%MatrixMarket". A banner passed through printf has lost one percent sign.
std::optional<std::string_view> bannerKeywords(std::string_view line) {
  constexpr std::string_view name = "matrixmarket";
  line = trim(line);
  const std::size_t percentSigns = std::min(line.find_first_not_of('%'), line.size());
  line.remove_prefix(percentSigns);
  if (percentSigns > 1) line = trim(line);
  if (percentSigns == 0 || toLower(line.substr(0, name.size())) != name) return std::nullopt;
  return line.substr(name.size());
}

void readBanner(LineReader& lines, MatrixMarketHeader& header) {
  std::optional<std::string_view> keywords;
  while (!keywords && lines.advance()) keywords = bannerKeywords(lines.line());
  std::string_view banner = keywords.value_or("");
  header.isVector = takeKeyword(lines, banner, "object", isVectorKeywords);
  header.isCoordinate = takeKeyword(lines, banner, "format", isCoordinateKeywords);
  header.field = takeKeyword(lines, banner, "field", fieldKeywords);
  header.symmetry = takeKeyword(lines, banner, "symmetry", symmetryKeywords);
  header.shape.isComplex = header.field == Field::Complex;

  const std::string_view rest = trim(banner.substr(0, banner.find('%')));
  if (!rest.empty()) lines.fail("unexpected " + quote(rest) + " at the end of the banner");
  if (header.field == Field::Pattern && !header.isCoordinate) {
    lines.fail("a pattern needs the coordinate format");
  }
  if (header.field == Field::Pattern && header.symmetry == Symmetry::SkewSymmetric) {
    lines.fail("a pattern cannot be skew-symmetric");
  }
  if (header.isVector && header.symmetry != Symmetry::General) {
    lines.fail("a vector must be general");
  }
}

std::int64_t arrayEntries(const MatrixShape& shape, Symmetry symmetry) {
  if (symmetry == Symmetry::General) return shape.rows * shape.columns;
  return shape.rows * (shape.rows + (symmetry == Symmetry::SkewSymmetric ? -1 : 1)) / 2;
}

void readSizeLine(LineReader& lines, MatrixMarketHeader& header) {
  std::string_view sizes = nextMatrixMarketData(lines);
  if (sizes.empty()) lines.fail("the file ends before the size line");
  const std::string layout = std::string("rows") + (header.isVector ? "" : " columns") +
                             (header.isCoordinate ? " entries" : "");
  if (countWords(sizes) != countWords(layout)) {
    lines.fail("expected the size line " + quote(layout) + ", found " + quote(sizes));
  }
  header.shape.rows = requireDimension(lines, takeWord(sizes), "rows");
  header.shape.columns = header.isVector ? 1 : requireDimension(lines, takeWord(sizes), "columns");
  requireShapeFits(lines, header.shape, header.symmetry);
  header.storedEntries =
      header.isCoordinate ? requireInteger(lines, takeWord(sizes), "number of entries", 0, maxCount)
                          : arrayEntries(header.shape, header.symmetry);
  // Each word takes a digit and a separator.
  lines.requireRoomFor(header.storedEntries, 2 * header.wordsPerEntry(),
                       counted(header.storedEntries, "entry", "entries"));
}

}  // namespace

bool isMatrixMarketBanner(std::string_view line) { return bannerKeywords(line).has_value(); }

std::string_view nextMatrixMarketData(LineReader& lines) {
  while (lines.advance()) {
    const std::string_view line = lines.line();
    const std::string_view data = trim(line.substr(0, line.find('%')));
    if (data.empty()) continue;
    // "50%" is not 50 and a comment, so the sign stays in its word and is refused there.
    const char* const end = data.data() + data.size();
    return end != line.data() + line.size() && *end == '%' ? trim(line) : data;
  }
  return {};
}

MatrixMarketHeader readMatrixMarketHeader(LineReader& lines) {
  MatrixMarketHeader header;
  readBanner(lines, header);
  readSizeLine(lines, header);
  return header;
}

}  // namespace RBiCG::Format
