/// \file
/// \brief The entries of a Matrix Market file.
#ifndef RBICG_FORMAT_MATRIX_MARKET_READER_HPP
#define RBICG_FORMAT_MATRIX_MARKET_READER_HPP

#include "LineReader.hpp"
#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Format {

/// Reads the whole file, holding no more than a line and a batch.
void readMatrixMarket(LineReader& lines, MatrixSink& sink);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_MATRIX_MARKET_READER_HPP
