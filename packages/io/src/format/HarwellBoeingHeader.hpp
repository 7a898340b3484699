/// \file
/// \brief The header of a Harwell-Boeing or Rutherford-Boeing file.
#ifndef RBICG_FORMAT_HARWELL_BOEING_HEADER_HPP
#define RBICG_FORMAT_HARWELL_BOEING_HEADER_HPP

#include <cstdint>
#include <optional>

#include "EntryStream.hpp"
#include "FortranFormat.hpp"
#include "LineReader.hpp"
#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Format {

struct RightHandSideHeader {
  MatrixShape shape;
  bool isSparse = false;
  std::int64_t storedEntries = 0;  ///< If sparse.
  bool hasGuesses = false;
  bool hasSolutions = false;
  FortranFormat valueFormat;
};

struct HarwellBoeingHeader {
  Field field = Field::Real;
  Symmetry symmetry = Symmetry::General;
  MatrixShape shape;
  std::int64_t storedEntries = 0;
  FortranFormat pointerFormat;
  FortranFormat indexFormat;
  std::optional<FortranFormat> valueFormat;  ///< Absent for a pattern.
  std::optional<RightHandSideHeader> rightHandSides;
};

/// Reads the first lines of a file to see whether they are laid out as such a header.
bool startsAsHarwellBoeing(LineReader& lines);

/// Reads from the start of the file through the last header line.
HarwellBoeingHeader readHarwellBoeingHeader(LineReader& lines);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_HARWELL_BOEING_HEADER_HPP
