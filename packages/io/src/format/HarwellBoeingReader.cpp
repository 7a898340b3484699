#include "HarwellBoeingReader.hpp"

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "EntryStream.hpp"
#include "FortranSection.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

// Counted from 0. Both vectors grow with what is read, never with what the header promises.
struct CompressedColumns {
  std::vector<std::int64_t> starts;
  std::vector<std::int32_t> rows;
};

CompressedColumns readStructure(LineReader& lines, const HarwellBoeingHeader& header,
                                const MatrixShape& shape, std::int64_t entries) {
  CompressedColumns structure;
  FortranSection pointers(lines, header.pointerFormat, shape.columns + 1, "column pointers");
  std::int64_t pointer = 1;
  for (std::int64_t column = 0; column <= shape.columns; ++column) {
    pointer = pointers.takeInteger("column pointer", pointer, column == 0 ? 1 : entries + 1);
    structure.starts.push_back(pointer - 1);
  }
  if (pointer - 1 != entries) {
    lines.fail("the column pointers cover " + counted(pointer - 1, "entry", "entries") +
               ", but the header promises " + std::to_string(entries));
  }
  FortranSection indices(lines, header.indexFormat, entries, "row indices");
  for (std::int64_t i = 0; i < entries; ++i) {
    const std::int64_t row = indices.takeInteger("row index", 1, shape.rows);
    structure.rows.push_back(static_cast<std::int32_t>(row - 1));
  }
  return structure;
}

class ValueSection {
 public:
  ValueSection(LineReader& lines, const FortranFormat& format, std::int64_t count, bool isComplex,
               const std::string& contents)
      : numbers_(lines, format, isComplex ? 2 * count : count,
                 isComplex ? "real and imaginary parts of " + contents : contents),
        isComplex_(isComplex) {}

  std::complex<double> take() {
    return {numbers_.takeReal(), isComplex_ ? numbers_.takeReal() : 0.0};
  }

 private:
  FortranSection numbers_;
  bool isComplex_;
};

template <class TakeValue>
void addSparse(const CompressedColumns& structure, EntryStream& stream, TakeValue takeValue) {
  const auto columns = static_cast<std::int64_t>(structure.starts.size()) - 1;
  for (std::int64_t column = 0; column < columns; ++column) {
    for (auto i = structure.starts[column]; i < structure.starts[column + 1]; ++i) {
      stream.add({structure.rows[i], column, takeValue()});
    }
  }
  stream.flush();
}

void readMatrix(LineReader& lines, const HarwellBoeingHeader& header, MatrixSink& sink) {
  const auto structure = readStructure(lines, header, header.shape, header.storedEntries);
  EntryStream stream(lines, sink, header.shape, header.symmetry);
  if (!header.valueFormat) {
    addSparse(structure, stream, [] { return 1.0; });
    return;
  }
  ValueSection values(lines, *header.valueFormat, header.storedEntries, header.shape.isComplex,
                      "values");
  addSparse(structure, stream, [&] { return values.take(); });
}

void readDense(LineReader& lines, const FortranFormat& format, const MatrixShape& shape,
               const std::string& contents, MatrixSink& sink) {
  const std::int64_t count = shape.rows * shape.columns;
  ValueSection values(lines, format, count, shape.isComplex, contents);
  EntryStream stream(lines, sink, shape, Symmetry::General);
  for (std::int64_t i = 0; i < count; ++i) {
    stream.addUnlessZero({i % shape.rows, i / shape.rows, values.take()});
  }
  stream.flush();
}

void readRightHandSides(LineReader& lines, const HarwellBoeingHeader& header,
                        const RightHandSideHeader& sides, MatrixSink& sink) {
  const std::string contents = "right-hand-side values";
  if (sides.isSparse) {
    const auto structure = readStructure(lines, header, sides.shape, sides.storedEntries);
    EntryStream stream(lines, sink, sides.shape, Symmetry::General);
    ValueSection values(lines, sides.valueFormat, sides.storedEntries, sides.shape.isComplex,
                        contents);
    addSparse(structure, stream, [&] { return values.take(); });
  } else {
    readDense(lines, sides.valueFormat, sides.shape, contents, sink);
  }
  const MatrixShape unknowns{header.shape.columns, sides.shape.columns, sides.shape.isComplex};
  DiscardingSink unused;
  if (sides.hasGuesses) readDense(lines, sides.valueFormat, unknowns, "guess values", unused);
  if (sides.hasSolutions) readDense(lines, sides.valueFormat, unknowns, "solution values", unused);
}

}  // namespace

void readHarwellBoeingBody(LineReader& lines, const HarwellBoeingHeader& header, MatrixSink& matrix,
                           MatrixSink& rightHandSides) {
  readMatrix(lines, header, matrix);
  if (header.rightHandSides) {
    readRightHandSides(lines, header, *header.rightHandSides, rightHandSides);
  }
  if (lines.advance()) {
    lines.fail("found " + quote(trim(lines.line())) + " after all that the header promises");
  }
}

}  // namespace RBiCG::Format
