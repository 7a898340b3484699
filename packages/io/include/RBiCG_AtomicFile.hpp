/// \file
/// \brief Writing files that appear whole or not at all.
#ifndef RBICG_ATOMIC_FILE_HPP
#define RBICG_ATOMIC_FILE_HPP

#include <memory>
#include <string>
#include <string_view>

#include "RBiCG_FileError.hpp"

namespace RBiCG {

namespace Format {
class UnfinishedFile;
}

/// \brief A buffered output file that takes its name only when it is complete.
///
/// The content goes to a hidden temporary beside the target. Until commit() succeeds, an existing
/// target is untouched. After a failure or a commit, every further call throws.
class AtomicFile {
 public:
  /// \brief Creates the temporary, with the permissions that the umask gives a new file.
  /// \param path The target. A symbolic link there is replaced, not followed.
  /// \throws FileError
  explicit AtomicFile(std::string path);

  /// \brief Removes the temporary unless it was committed.
  ~AtomicFile();

  /// \brief Not copyable.
  AtomicFile(const AtomicFile&) = delete;

  /// \brief Not assignable.
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// \brief Appends to the content.
  /// \throws FileError if the disk is full or the write fails otherwise.
  void write(std::string_view content);

  /// \brief Forces the content to the disk and renames the temporary to the target.
  /// \throws FileError
  void commit();

  /// \brief The target, as given.
  const std::string& path() const { return path_; }

 private:
  void requireOpen() const;
  void writeThrough(std::string_view content);
  [[noreturn]] void abandon();

  std::string path_;
  std::string buffer_;
  std::unique_ptr<Format::UnfinishedFile> temporary_;
};

/// \brief Writes a whole file through an AtomicFile.
/// \throws FileError
void writeFileAtomically(const std::string& path, std::string_view content);

/// \brief Makes SIGINT, SIGTERM and SIGHUP remove the temporaries of uncommitted files.
///
/// The signal then takes the course that it had before; one that was ignored stays ignored.
/// SIGXFSZ becomes ignored, so that a limit on file size is reported as a failed write. Signals
/// belong to the whole process, so this is for a program's main() to call, not for a library.
void removeUnfinishedFilesOnInterrupt();

/// \brief Creates a directory, with its parents, and proves that a file can be written there.
/// \throws FileError
void requireWritableDirectory(const std::string& path);

}  // namespace RBiCG

#endif  // RBICG_ATOMIC_FILE_HPP
