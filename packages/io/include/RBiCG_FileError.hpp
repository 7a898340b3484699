/// \file
/// \brief The exception for files that cannot be read or written.
#ifndef RBICG_FILE_ERROR_HPP
#define RBICG_FILE_ERROR_HPP

#include <cstdint>
#include <stdexcept>
#include <string>

namespace RBiCG {

/// \brief A file cannot be read or written. The message is "path:line: cause" or "path: cause".
class FileError : public std::runtime_error {
 public:
  /// \brief A fault of the file as a whole.
  FileError(const std::string& path, const std::string& cause)
      : std::runtime_error(path + ": " + cause) {}

  /// \brief A fault on one line, counted from 1.
  FileError(const std::string& path, std::int64_t line, const std::string& cause)
      : FileError(path + ":" + std::to_string(line), cause) {}
};

}  // namespace RBiCG

#endif  // RBICG_FILE_ERROR_HPP
