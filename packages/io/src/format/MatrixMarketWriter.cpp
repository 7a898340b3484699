#include "RBiCG_MatrixMarketWriter.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <string_view>

#include "Limits.hpp"
#include "Text.hpp"

namespace RBiCG {
namespace {

template <class Number>
void writeNumber(AtomicFile& file, Number number, char separator) {
  std::array<char, 32> text{};  // the longest double takes 24
  char* const end = std::to_chars(text.data(), text.data() + text.size() - 1, number).ptr;
  *end = separator;
  file.write({text.data(), static_cast<std::size_t>(end - text.data()) + 1});
}

void writeValue(AtomicFile& file, const MatrixShape& shape, std::complex<double> value) {
  if (shape.isComplex) writeNumber(file, value.real(), ' ');
  writeNumber(file, shape.isComplex ? value.imag() : value.real(), '\n');
}

void writeBanner(AtomicFile& file, const MatrixShape& shape, std::string_view format) {
  for (const std::int64_t dimension : {shape.rows, shape.columns}) {
    if (dimension >= 0 && dimension <= Format::maxDimension) continue;
    throw FileError(file.path(), "the dimension " + std::to_string(dimension) +
                                     " is outside the range 0 to " +
                                     std::to_string(Format::maxDimension));
  }
  file.write("%%MatrixMarket matrix ");
  file.write(format);
  file.write(shape.isComplex ? " complex general\n" : " real general\n");
}

void checkEntry(const AtomicFile& file, const MatrixShape& shape, const MatrixEntry& entry) {
  const auto refuse = [&](const char* cause) {
    throw FileError(file.path(),
                    "the entry " + Format::describePosition(entry.row, entry.column) + cause);
  };
  if (entry.row < 0 || entry.row >= shape.rows || entry.column < 0 ||
      entry.column >= shape.columns) {
    refuse(" is outside the matrix");
  }
  if (!std::isfinite(entry.value.real()) || !std::isfinite(entry.value.imag())) {
    refuse(" is not finite");
  }
  if (!shape.isComplex && entry.value.imag() != 0) refuse(" is complex, but the file is real");
}

[[noreturn]] void refuseCount(const AtomicFile& file, std::int64_t given, std::int64_t promised) {
  throw FileError(file.path(), "was given " + Format::counted(given, "entry", "entries") +
                                   ", but its header promises " + std::to_string(promised));
}

}  // namespace

ArrayWriter::ArrayWriter(const std::string& path, const MatrixShape& shape)
    : file_(path), shape_(shape) {
  writeBanner(file_, shape_, "array");
  writeNumber(file_, shape_.rows, ' ');
  writeNumber(file_, shape_.columns, '\n');
}

void ArrayWriter::add(std::complex<double> value) {
  const std::int64_t numEntries = shape_.rows * shape_.columns;
  // A surplus value is counted, so that commit() fails as well.
  if (numAdded_ >= numEntries) refuseCount(file_, ++numAdded_, numEntries);
  checkEntry(file_, shape_, {numAdded_ % shape_.rows, numAdded_ / shape_.rows, value});
  writeValue(file_, shape_, value);
  ++numAdded_;
}

void ArrayWriter::commit() {
  const std::int64_t numEntries = shape_.rows * shape_.columns;
  if (numAdded_ != numEntries) refuseCount(file_, numAdded_, numEntries);
  file_.commit();
}

CoordinateWriter::CoordinateWriter(const std::string& path, const MatrixShape& shape,
                                   std::int64_t numEntries)
    : file_(path), shape_(shape), numEntries_(numEntries) {
  if (numEntries_ < 0) throw FileError(path, "the number of entries is negative");
  writeBanner(file_, shape_, "coordinate");
  writeNumber(file_, shape_.rows, ' ');
  writeNumber(file_, shape_.columns, ' ');
  writeNumber(file_, numEntries_, '\n');
}

void CoordinateWriter::add(const MatrixEntry& entry) {
  if (numAdded_ >= numEntries_) refuseCount(file_, ++numAdded_, numEntries_);
  checkEntry(file_, shape_, entry);
  writeNumber(file_, entry.row + 1, ' ');
  writeNumber(file_, entry.column + 1, ' ');
  writeValue(file_, shape_, entry.value);
  ++numAdded_;
}

void CoordinateWriter::commit() {
  if (numAdded_ != numEntries_) refuseCount(file_, numAdded_, numEntries_);
  file_.commit();
}

}  // namespace RBiCG
