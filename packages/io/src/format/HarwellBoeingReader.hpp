/// \file
/// \brief The entries and right-hand sides of a Harwell-Boeing or Rutherford-Boeing file.
#ifndef RBICG_FORMAT_HARWELL_BOEING_READER_HPP
#define RBICG_FORMAT_HARWELL_BOEING_READER_HPP

#include "HarwellBoeingHeader.hpp"
#include "LineReader.hpp"
#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Format {

/// Reads all that follows the header. The values come last, so the structure is held meanwhile.
/// `rightHandSides` is not called if the file has none.
void readHarwellBoeingBody(LineReader& lines, const HarwellBoeingHeader& header, MatrixSink& matrix,
                           MatrixSink& rightHandSides);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_HARWELL_BOEING_READER_HPP
