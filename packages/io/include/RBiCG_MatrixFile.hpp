/// \file
/// \brief Reading matrix files on one process, as a stream of entries.
#ifndef RBICG_MATRIX_FILE_HPP
#define RBICG_MATRIX_FILE_HPP

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

#include "RBiCG_FileError.hpp"

namespace RBiCG {

/// \brief What is known of a matrix before its entries.
struct MatrixShape {
  std::int64_t rows = 0;     ///< Number of rows.
  std::int64_t columns = 0;  ///< Number of columns.
  bool isComplex = false;    ///< Whether the file declares complex values.
};

/// \brief One entry of a matrix.
struct MatrixEntry {
  std::int64_t row = 0;        ///< Counted from 0.
  std::int64_t column = 0;     ///< Counted from 0.
  std::complex<double> value;  ///< Finite; its imaginary part is 0 in a real file.
};

/// \brief Receives a matrix in batches, so that no reader has to hold all of it.
class MatrixSink {
 public:
  virtual ~MatrixSink() = default;

  /// \brief Called once, before any entry.
  virtual void begin(const MatrixShape& shape) = 0;

  /// \brief Called for each batch. Symmetry is already expanded; duplicates are to be summed.
  virtual void add(const std::vector<MatrixEntry>& entries) = 0;
};

/// \brief Reads only as much of a file as tells its shape.
/// \throws FileError
MatrixShape readMatrixShape(const std::string& path);

/// \brief Reads a Matrix Market, Harwell-Boeing, Rutherford-Boeing or MATLAB file, or a plain list
/// of numbers as one column. The format and gzip compression are recognized by content.
/// \throws FileError
void readMatrixEntries(const std::string& path, MatrixSink& sink);

/// \brief What becomes of plain numbers in several rows and columns. Where a matrix is expected,
/// they might as well be its entries with their indices.
enum class Tables { Refused, Read };

/// \brief As above, where the caller knows what a table would mean.
MatrixShape readMatrixShape(const std::string& path, Tables tables);
/// \brief Likewise.
void readMatrixEntries(const std::string& path, MatrixSink& sink, Tables tables);

/// \brief Reads the right-hand sides stored inside a matrix file, one a column.
/// \return false, without calling the sink, if the file has none.
/// \throws FileError
bool readEmbeddedRightHandSides(const std::string& path, MatrixSink& sink);

}  // namespace RBiCG

#endif  // RBICG_MATRIX_FILE_HPP
