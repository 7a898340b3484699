/// \file
/// \brief The banner and the size line of a Matrix Market file.
#ifndef RBICG_FORMAT_MATRIX_MARKET_HEADER_HPP
#define RBICG_FORMAT_MATRIX_MARKET_HEADER_HPP

#include <cstdint>
#include <string_view>

#include "EntryStream.hpp"
#include "LineReader.hpp"
#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Format {

struct MatrixMarketHeader {
  bool isVector = false;
  bool isCoordinate = false;
  Field field = Field::Real;
  Symmetry symmetry = Symmetry::General;
  MatrixShape shape;
  std::int64_t storedEntries = 0;

  int indicesPerEntry() const { return !isCoordinate ? 0 : isVector ? 1 : 2; }
  int valuesPerEntry() const { return field == Field::Pattern ? 0 : shape.isComplex ? 2 : 1; }
  int wordsPerEntry() const { return indicesPerEntry() + valuesPerEntry(); }
};

bool isMatrixMarketBanner(std::string_view line);

/// The next line that holds more than a comment, without its comment; empty at the end.
std::string_view nextMatrixMarketData(LineReader& lines);

/// Reads from the start of the file through the size line.
MatrixMarketHeader readMatrixMarketHeader(LineReader& lines);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_MATRIX_MARKET_HEADER_HPP
