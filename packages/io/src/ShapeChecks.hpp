/// \file
/// \brief Refuses matrices whose shape cannot be what is asked for.
#ifndef RBICG_SHAPE_CHECKS_HPP
#define RBICG_SHAPE_CHECKS_HPP

#include <cstdint>
#include <string>

#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Details {

inline std::string describe(const MatrixShape& shape) {
  return std::to_string(shape.rows) + " x " + std::to_string(shape.columns);
}

inline void requireSquare(const std::string& path, const MatrixShape& shape) {
  if (shape.rows != shape.columns || shape.rows == 0) {
    throw FileError(path,
                    "the matrix is " + describe(shape) + ", but must be square and not empty");
  }
}

inline constexpr std::int64_t kMostEmptyRows = 10000000;
inline constexpr std::int64_t kMostEmptyVectors = 1000;
inline constexpr std::int64_t kMostVectors = 1000000;

/// \brief A tiny file may declare billions of rows or columns. Those are not allocated.
inline void requireEntriesFor(const std::string& path, std::int64_t count, const std::string& what,
                              std::int64_t numEntries, std::int64_t mostEmpty) {
  if (count > numEntries + mostEmpty) {
    throw FileError(path, "the header declares " + std::to_string(count) + " " + what +
                              ", but there are only " + std::to_string(numEntries) + " entries");
  }
}

}  // namespace RBiCG::Details

#endif  // RBICG_SHAPE_CHECKS_HPP
