#include "NumberListReader.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "EntryStream.hpp"
#include "ForeignFormats.hpp"
#include "Limits.hpp"
#include "LineReader.hpp"
#include "Numbers.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

// Whether a comma between digits may belong to a number, as in "1,5", "1,5 2,5" and "1,234.5".
// Those of "1,2,3" and "1.5,2.5" can only separate.
bool hasAmbiguousComma(std::string_view line) {
  const auto commas = std::count(line.begin(), line.end(), ',');
  std::ptrdiff_t betweenDigits = 0;
  std::ptrdiff_t beforeThreeDigits = 0;
  for (std::size_t i = 1; i + 1 < line.size(); ++i) {
    if (line[i] != ',' || !isDigit(line[i - 1]) || !isDigit(line[i + 1])) continue;
    ++betweenDigits;
    const std::size_t end = std::min(line.find_first_not_of("0123456789", i + 1), line.size());
    if (end - (i + 1) == 3) ++beforeThreeDigits;
  }
  if (betweenDigits == 0) return false;
  const bool mayBeDecimal = commas == 1 && !contains(line.substr(line.find(',')), '.');
  const bool mayGroupThousands =
      beforeThreeDigits == commas && line.find('.') > line.find_last_of(',');
  return mayBeDecimal || mayGroupThousands || contains(line, ';') || countWords(line) > 1;
}

std::string_view unquoted(std::string_view cell) {
  const bool isQuoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return isQuoted ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

// Removes the first number's text from a trimmed line, with the separator that follows it.
std::string_view takeCell(std::string_view& line, char separator) {
  if (separator == ' ') return unquoted(takeWord(line));
  const std::string_view cell = line.substr(0, line.find(separator));
  line.remove_prefix(std::min(cell.size() + 1, line.size()));
  return unquoted(trim(cell));
}

// A spreadsheet exports a failed formula as #DIV/0!, #N/A or the like. Skipping that as a comment
// would drop a number.
bool startsWithSpreadsheetError(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t"));
  return cell.size() >= 3 && cell.front() == '#' &&
         cell.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?", 1) == std::string_view::npos;
}

class ListScanner {
 public:
  ListScanner(LineReader& lines, Tables tables) : lines_(lines), tables_(tables) {}

  // Calls visit(index, value) for each number, row after row. A list has one column.
  template <class Visit>
  MatrixShape scan(Visit visit) {
    std::int64_t dataLines = 0, width = 0;
    while (lines_.advance()) {
      std::string_view line = trim(lines_.line());
      if (startsWithSpreadsheetError(line)) {
        lines_.fail("found a spreadsheet's error value in " + quote(line));
      }
      if (isCommentLine(line)) {
        noteComment(line);
        continue;
      }
      if (!secondHeading_.empty())
        lines_.fail("a second variable begins after " + secondHeading_ +
                    "; save each in a file of its own");
      const char separator = findSeparator(line);
      while (!line.empty()) {
        const double value = parseCell(takeCell(line, separator));
        if (count_ == maxDimension) {
          lines_.fail("the list has more than " + std::to_string(maxDimension) + " numbers");
        }
        visit(count_++, value);
      }
      if (++dataLines == 1) width = count_;
      if (dataLines > 1 && count_ > dataLines && tables_ == Tables::Refused) failAsTable();
      if (count_ != dataLines * width)
        lines_.fail("this row of the table is not as long as the first, which has " +
                    counted(width, "number", "numbers"));
    }
    if (count_ == 0) lines_.fail("the file holds only comments");
    return dataLines == 1 ? MatrixShape{count_, 1} : MatrixShape{dataLines, width};
  }

 private:
  // Octave and PETSc name each variable. Other programs write the same heading again.
  void noteComment(std::string_view line) {
    const std::string_view text = trim(line.substr(1));
    const bool hasWords = std::any_of(
        text.begin(), text.end(), [](char c) { return toLower(c) >= 'a' && toLower(c) <= 'z'; });
    if (count_ == 0 && heading_.empty() && hasWords) heading_ = line;
    if (count_ > 0 &&
        (startsWith(text, "name:") || startsWith(text, "Vec Object") || line == heading_))
      secondHeading_ = quote(line);
  }

  [[noreturn]] void failAsTable() {
    const std::optional<std::string> advice = adviceOnEntry(lines_.line());
    lines_.fail("the numbers form a table" +
                (advice ? ", which " + *advice
                        : "; a list has one number a line or all on one line, and a "
                          "matrix needs a Matrix Market or Harwell-Boeing header"));
  }

  char findSeparator(std::string_view line) {
    // Text that does not even start as a number is better reported by parseCell().
    const bool startsAsNumber = contains("+-.0123456789", line.front());
    if (startsAsNumber && contains(line, ',') && hasAmbiguousComma(line)) {
      if (countWords(line) > 1 && !contains(line, ';') && contains(line, '.') &&
          adviceOnEntry(line))
        failAsTable();
      lines_.fail("the comma in " + quote(line) +
                  " is ambiguous; use decimal points, and separate numbers with blanks");
    }
    const char separator = contains(line, ';') ? ';' : contains(line, ',') ? ',' : ' ';
    // After a lone number it is punctuation; at the end of a row it stands before an empty cell.
    if (line.back() == separator && line.find(separator) != line.size() - 1) failForEmptyCell();
    return separator;
  }

  [[noreturn]] void failForEmptyCell() {
    lines_.fail("a number is missing in " + quote(trim(lines_.line())));
  }

  double parseCell(std::string_view cell) {
    if (cell.empty()) failForEmptyCell();
    // Within a cell, a blank separates two numbers; it is not Fortran's blank exponent sign.
    const auto value = countWords(cell) == 1 ? parseReal(cell) : std::nullopt;
    if (!value && count_ == 0) {
      lines_.fail(
          "expected a Matrix Market banner, a Harwell-Boeing header or a list of numbers, found " +
          quote(trim(lines_.line())));
    }
    return requireFinite(lines_, cell, value);
  }

  LineReader& lines_;
  Tables tables_;
  std::int64_t count_ = 0;
  std::string heading_, secondHeading_;
};

}  // namespace

bool isCommentLine(std::string_view line) { return contains("%#", trim(line).front()); }

MatrixShape readNumberListShape(const std::string& path, Tables tables) {
  LineReader lines(path);
  return ListScanner(lines, tables).scan([](std::int64_t, double) {});
}

void readNumberList(const std::string& path, MatrixSink& sink, Tables tables) {
  const MatrixShape shape = readNumberListShape(path, tables);
  LineReader lines(path);
  EntryStream stream(lines, sink, shape, Symmetry::General);
  const MatrixShape found = ListScanner(lines, tables).scan([&](std::int64_t index, double value) {
    if (index < shape.rows * shape.columns)
      stream.addUnlessZero({index / shape.columns, index % shape.columns, value});
  });
  if (found.rows != shape.rows || found.columns != shape.columns)
    lines.fail("the file changed while it was being read");
  stream.flush();
}

}  // namespace RBiCG::Format
