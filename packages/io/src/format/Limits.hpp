/// \file
/// \brief The limits stated in docs/file-formats.md.
#ifndef RBICG_FORMAT_LIMITS_HPP
#define RBICG_FORMAT_LIMITS_HPP

#include <cstddef>
#include <cstdint>

namespace RBiCG::Format {

/// Rows or columns of a matrix.
inline constexpr std::int64_t maxDimension = 2147483647;

/// Bytes in a line: room for a vector of two million values written as one row.
inline constexpr std::size_t maxLineLength = std::size_t{64} << 20;

/// Columns that a Fortran format may describe.
inline constexpr int maxRecordWidth = 65536;

/// Entries in a batch handed to a sink.
inline constexpr std::size_t batchSize = 65536;

/// Bytes moved by one system call.
inline constexpr std::size_t chunkSize = 65536;

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_LIMITS_HPP
