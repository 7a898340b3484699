/// \file
/// \brief A temporary file that neither an exception nor an interrupt leaves behind.
#ifndef RBICG_FORMAT_UNFINISHED_FILE_HPP
#define RBICG_FORMAT_UNFINISHED_FILE_HPP

#include <string>
#include <string_view>

namespace RBiCG::Format {

struct RemovalSlot;

/// Each operation returns false on failure and leaves the cause in `errno`.
class UnfinishedFile {
 public:
  /// Chooses a hidden name in the directory of `target`.
  explicit UnfinishedFile(const std::string& target);
  UnfinishedFile(const UnfinishedFile&) = delete;
  UnfinishedFile& operator=(const UnfinishedFile&) = delete;
  ~UnfinishedFile();

  [[nodiscard]] bool create();
  [[nodiscard]] bool write(std::string_view content);

  /// Forces the content to the disk and gives it the target's name.
  [[nodiscard]] bool finish();

 private:
  std::string directory_;
  std::string target_;
  std::string temporary_;
  RemovalSlot* slot_ = nullptr;
  int descriptor_ = -1;
  bool exists_ = false;
};

/// Removes the temporaries of this process. Safe in a signal handler, on any thread.
void removeUnfinishedFiles() noexcept;

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_UNFINISHED_FILE_HPP
