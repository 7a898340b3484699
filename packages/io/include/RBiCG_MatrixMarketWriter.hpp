/// \file
/// \brief Writing Matrix Market files on one process, as a stream of entries.
///
/// Values are written with the fewest digits that read back exactly, whatever the locale. A file
/// appears only on commit; see RBiCG::AtomicFile.
#ifndef RBICG_MATRIX_MARKET_WRITER_HPP
#define RBICG_MATRIX_MARKET_WRITER_HPP

#include <complex>
#include <cstdint>
#include <string>

#include "RBiCG_AtomicFile.hpp"
#include "RBiCG_MatrixFile.hpp"

namespace RBiCG {

/// \brief Writes a dense matrix in the array format.
class ArrayWriter {
 public:
  /// \brief Starts the file.
  /// \throws FileError
  ArrayWriter(const std::string& path, const MatrixShape& shape);

  /// \brief Appends the next value, in column-major order.
  /// \throws FileError if the value is one too many, not finite, or complex in a real file.
  void add(std::complex<double> value);

  /// \brief Puts the file in place.
  /// \throws FileError if values are missing.
  void commit();

 private:
  AtomicFile file_;
  MatrixShape shape_;
  std::int64_t numAdded_ = 0;
};

/// \brief Writes a sparse matrix in the general coordinate format.
class CoordinateWriter {
 public:
  /// \brief Starts a file that is to hold exactly `numEntries` entries.
  /// \throws FileError
  CoordinateWriter(const std::string& path, const MatrixShape& shape, std::int64_t numEntries);

  /// \brief Appends an entry. They may come in any order.
  /// \throws FileError if the entry is one too many, outside the matrix, not finite, or complex in
  /// a real file.
  void add(const MatrixEntry& entry);

  /// \brief Puts the file in place.
  /// \throws FileError if entries are missing.
  void commit();

 private:
  AtomicFile file_;
  MatrixShape shape_;
  std::int64_t numEntries_;
  std::int64_t numAdded_ = 0;
};

}  // namespace RBiCG

#endif  // RBICG_MATRIX_MARKET_WRITER_HPP
