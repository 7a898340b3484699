#include "RBiCG_MatrixFile.hpp"

#include "EntryStream.hpp"
#include "HarwellBoeingHeader.hpp"
#include "HarwellBoeingReader.hpp"
#include "LineReader.hpp"
#include "MatReader.hpp"
#include "Matio.hpp"
#include "MatrixMarketHeader.hpp"
#include "MatrixMarketReader.hpp"
#include "NumberListReader.hpp"
#include "Text.hpp"

namespace RBiCG {
namespace {

using Format::LineReader;

enum class FileKind { MatrixMarket, HarwellBoeing, NumberList };

FileKind detectKind(const std::string& path) {
  // This comes first because a Harwell-Boeing title may be any text, even a comment.
  if (LineReader lines(path); Format::startsAsHarwellBoeing(lines)) return FileKind::HarwellBoeing;

  LineReader lines(path);
  if (!lines.advance()) lines.fail("the file is empty");
  // Taking a misspelt banner for a comment would make the size line part of a list.
  const std::string_view first = Format::trim(lines.line());
  const std::int64_t firstNumber = lines.lineNumber();
  const std::string doubtfulBanner = Format::startsWith(first, "%%") ? Format::quote(first) : "";
  do {
    if (Format::isMatrixMarketBanner(lines.line())) return FileKind::MatrixMarket;
  } while (Format::isCommentLine(lines.line()) && lines.advance());
  if (doubtfulBanner.empty()) return FileKind::NumberList;
  throw FileError(path, firstNumber, "expected \"%%MatrixMarket\", found " + doubtfulBanner);
}

}  // namespace

MatrixShape readMatrixShape(const std::string& path) {
  return readMatrixShape(path, Tables::Refused);
}

void readMatrixEntries(const std::string& path, MatrixSink& sink) {
  readMatrixEntries(path, sink, Tables::Refused);
}

MatrixShape readMatrixShape(const std::string& path, Tables tables) {
  if (Format::namesMatFile(path)) return Format::chosenMatVariable(path).shape;
  const FileKind kind = detectKind(path);
  if (kind == FileKind::NumberList) return Format::readNumberListShape(path, tables);
  LineReader lines(path);
  return kind == FileKind::MatrixMarket ? Format::readMatrixMarketHeader(lines).shape
                                        : Format::readHarwellBoeingHeader(lines).shape;
}

void readMatrixEntries(const std::string& path, MatrixSink& sink, Tables tables) {
  if (Format::namesMatFile(path))
    return Format::readWithMatio(fileNamedIn(path), Format::chosenMatVariable(path).name, sink);
  const FileKind kind = detectKind(path);
  if (kind == FileKind::NumberList) return Format::readNumberList(path, sink, tables);
  LineReader lines(path);
  if (kind == FileKind::MatrixMarket) return Format::readMatrixMarket(lines, sink);
  const Format::HarwellBoeingHeader header = Format::readHarwellBoeingHeader(lines);
  Format::DiscardingSink rightHandSides;
  Format::readHarwellBoeingBody(lines, header, sink, rightHandSides);
}

bool readEmbeddedRightHandSides(const std::string& path, MatrixSink& sink) {
  if (Format::namesMatFile(path)) {
    const auto rhs = Format::matRightHandSide(path);
    if (rhs) Format::readWithMatio(fileNamedIn(path), rhs->name, sink);
    return rhs.has_value();
  }
  if (detectKind(path) != FileKind::HarwellBoeing) return false;
  LineReader lines(path);
  const Format::HarwellBoeingHeader header = Format::readHarwellBoeingHeader(lines);
  if (!header.rightHandSides) return false;
  Format::DiscardingSink matrix;
  Format::readHarwellBoeingBody(lines, header, matrix, sink);
  return true;
}

}  // namespace RBiCG
