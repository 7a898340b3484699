#include "RBiCG_AtomicFile.hpp"

#include <signal.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "Limits.hpp"
#include "Text.hpp"
#include "UnfinishedFile.hpp"

namespace RBiCG {
namespace {

namespace fs = std::filesystem;

struct Interrupt {
  int signal;
  struct sigaction previous;
};

std::array<Interrupt, 3> interrupts = {{{SIGINT, {}}, {SIGTERM, {}}, {SIGHUP, {}}}};

void handleInterrupt(int signal) {
  const int savedErrno = errno;
  Format::removeUnfinishedFiles();
  for (const Interrupt& interrupt : interrupts) {
    if (interrupt.signal == signal) ::sigaction(signal, &interrupt.previous, nullptr);
  }
  ::raise(signal);  // blocked until this handler returns
  errno = savedErrno;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw FileError("\"\"", "the file name is empty");
  std::error_code ignored;
  const fs::file_status target = fs::symlink_status(path_, ignored);
  if (fs::is_directory(target)) throw FileError(path_, "is a directory, not a file");
  // Renaming would put a regular file in its place.
  if (fs::is_other(target)) throw FileError(path_, "is a pipe or device, not a file");
  temporary_ = std::make_unique<Format::UnfinishedFile>(path_);
  if (!temporary_->create()) abandon();
}

AtomicFile::~AtomicFile() = default;

void AtomicFile::write(std::string_view content) {
  requireOpen();
  if (buffer_.size() + content.size() > Format::chunkSize) {
    writeThrough(buffer_);
    buffer_.clear();
  }
  if (content.size() > Format::chunkSize) {
    writeThrough(content);
  } else {
    buffer_.append(content);
  }
}

void AtomicFile::commit() {
  requireOpen();
  writeThrough(buffer_);
  if (!temporary_->finish()) abandon();
  temporary_.reset();
}

void AtomicFile::requireOpen() const {
  if (!temporary_) throw FileError(path_, "cannot write: the file was committed or has failed");
}

void AtomicFile::writeThrough(std::string_view content) {
  if (!temporary_->write(content)) abandon();
}

void AtomicFile::abandon() {
  const std::string cause = Format::describeErrno();
  temporary_.reset();
  throw FileError(path_, "cannot write: " + cause);
}

void writeFileAtomically(const std::string& path, std::string_view content) {
  AtomicFile file(path);
  file.write(content);
  file.commit();
}

void removeUnfinishedFilesOnInterrupt() {
  struct sigaction action {};
  action.sa_handler = handleInterrupt;
  action.sa_flags = SA_RESTART;
  // A second interrupt must not end the process halfway through the removals.
  sigemptyset(&action.sa_mask);
  for (const Interrupt& interrupt : interrupts) sigaddset(&action.sa_mask, interrupt.signal);

  for (Interrupt& interrupt : interrupts) {
    struct sigaction current {};
    ::sigaction(interrupt.signal, nullptr, &current);
    if (current.sa_handler == SIG_IGN || current.sa_handler == handleInterrupt) continue;
    interrupt.previous = current;
    ::sigaction(interrupt.signal, &action, nullptr);
  }
  ::signal(SIGXFSZ, SIG_IGN);
}

void requireWritableDirectory(const std::string& path) {
  if (path.empty()) throw FileError("\"\"", "the directory name is empty");
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::exists(status) && !fs::is_directory(status)) {
    throw FileError(path, "exists but is not a directory");
  }
  fs::create_directories(path, error);
  if (error) throw FileError(path, "cannot create the directory: " + error.message());
  // Permission bits would not reveal a read-only mount, a quota or a full disk.
  Format::UnfinishedFile probe((fs::path(path) / "probe").string());
  if (!probe.create() || !probe.write("\n")) {
    throw FileError(path, "cannot write in the directory: " + Format::describeErrno());
  }
}

}  // namespace RBiCG
