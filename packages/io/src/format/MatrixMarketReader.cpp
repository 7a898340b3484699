#include "MatrixMarketReader.hpp"

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "EntryStream.hpp"
#include "MatrixMarketHeader.hpp"
#include "Numbers.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

class EntryParser {
 public:
  EntryParser(LineReader& lines, const MatrixMarketHeader& header, MatrixSink& sink)
      : lines_(lines),
        header_(header),
        stream_(lines, sink, header.shape, header.symmetry),
        arrayRow_(firstStoredRow(0)) {}

  void readAll() {
    const std::string promised = counted(header_.storedEntries, "entry", "entries");
    for (std::int64_t count = 0; count < header_.storedEntries; ++count) {
      if (!findData()) {
        lines_.fail("the file ends after " + std::to_string(count) + " of the " + promised +
                    " that its header promises");
      }
      takeEntryWords();
      if (header_.isCoordinate) {
        addCoordinateEntry();
      } else {
        addArrayEntry();
      }
    }
    if (findData()) {
      lines_.fail("found " + quote(trim(unread_)) + " after the " + promised +
                  " that the header promises");
    }
    stream_.flush();
  }

 private:
  bool findData() {
    if (unread_.empty()) unread_ = data_ = nextMatrixMarketData(lines_);
    return !unread_.empty();
  }

  // A table of values would suggest row-major order, so only one row or column may share lines.
  bool entriesMayShareLines() const {
    return !header_.isCoordinate && (header_.shape.rows == 1 || header_.shape.columns == 1);
  }

  void takeEntryWords() {
    const int count = header_.wordsPerEntry();
    for (int i = 0; i < count; ++i) words_[i] = takeWord(unread_);
    if (!words_[count - 1].empty() && (unread_.empty() || entriesMayShareLines())) return;
    constexpr std::array<std::string_view, 3> indexNames = {"", "row ", "row column "};
    constexpr std::array<std::string_view, 3> valueNames = {"", "value", "real imaginary"};
    const std::string layout = std::string(indexNames[header_.indicesPerEntry()])
                                   .append(valueNames[header_.valuesPerEntry()]);
    lines_.fail("expected an entry " + quote(trim(layout)) + ", found " + quote(data_));
  }

  double number(std::string_view word) {
    const double value = requireFinite(lines_, word, parseReal(word));
    if (header_.field == Field::Integer) requireWhole(lines_, word, value);
    return value;
  }

  std::complex<double> value() {
    if (header_.field == Field::Pattern) return 1.0;
    const int first = header_.indicesPerEntry();
    return {number(words_[first]), header_.shape.isComplex ? number(words_[first + 1]) : 0.0};
  }

  void addCoordinateEntry() {
    MatrixEntry entry;
    entry.row = requireInteger(lines_, words_[0], "row index", 1, header_.shape.rows) - 1;
    if (!header_.isVector) {
      entry.column =
          requireInteger(lines_, words_[1], "column index", 1, header_.shape.columns) - 1;
    }
    entry.value = value();
    stream_.add(entry);
  }

  void addArrayEntry() {
    stream_.addUnlessZero({arrayRow_, arrayColumn_, value()});
    if (++arrayRow_ == header_.shape.rows) arrayRow_ = firstStoredRow(++arrayColumn_);
  }

  std::int64_t firstStoredRow(std::int64_t column) const {
    if (header_.symmetry == Symmetry::General) return 0;
    return header_.symmetry == Symmetry::SkewSymmetric ? column + 1 : column;
  }

  LineReader& lines_;
  const MatrixMarketHeader& header_;
  EntryStream stream_;
  std::string_view data_;    // the current line without its comment
  std::string_view unread_;  // the end of data_
  std::array<std::string_view, 4> words_;
  std::int64_t arrayRow_;
  std::int64_t arrayColumn_ = 0;
};

}  // namespace

void readMatrixMarket(LineReader& lines, MatrixSink& sink) {
  const MatrixMarketHeader header = readMatrixMarketHeader(lines);
  EntryParser(lines, header, sink).readAll();
}

}  // namespace RBiCG::Format
