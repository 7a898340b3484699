/// \file
/// \brief From the entries that a file stores to the batches that a sink receives.
#ifndef RBICG_FORMAT_ENTRY_STREAM_HPP
#define RBICG_FORMAT_ENTRY_STREAM_HPP

#include <complex>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "LineReader.hpp"
#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Format {

enum class Field { Real, Complex, Integer, Pattern };
enum class Symmetry { General, Symmetric, SkewSymmetric, Hermitian };

/// Reads the number of rows or columns; `name` says which.
std::int64_t requireDimension(LineReader& lines, std::string_view text, std::string_view name);

/// Fails on the current line if a matrix of this shape cannot have this symmetry.
void requireShapeFits(LineReader& lines, const MatrixShape& shape, Symmetry symmetry);

/// For the parts of a file that are checked but not wanted.
class DiscardingSink final : public MatrixSink {
 public:
  void begin(const MatrixShape&) override {}
  void add(const std::vector<MatrixEntry>&) override {}
};

/// Checks entries against the declared symmetry, mirrors them and hands them on in batches.
class EntryStream {
 public:
  /// Calls `sink.begin(shape)`.
  EntryStream(LineReader& lines, MatrixSink& sink, const MatrixShape& shape, Symmetry symmetry);

  void add(const MatrixEntry& entry);

  /// For dense storage, whose zeros are not structure. A negative zero is kept to round-trip.
  void addUnlessZero(const MatrixEntry& entry);

  /// Hands on what is left; to be called after the last entry.
  void flush();

 private:
  void checkDiagonal(const MatrixEntry& entry);
  void checkTriangle(const MatrixEntry& entry);
  std::complex<double> mirrored(std::complex<double> value) const;
  void push(const MatrixEntry& entry);

  LineReader& lines_;
  MatrixSink& sink_;
  Symmetry symmetry_;
  std::optional<MatrixEntry> firstOffDiagonal_;
  std::vector<MatrixEntry> batch_;
};

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_ENTRY_STREAM_HPP
