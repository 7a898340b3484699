#include "UnfinishedFile.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <random>
#include <system_error>
#include <utility>

namespace RBiCG::Format {

// A signal handler can take no lock, so the temporaries' names are kept in a list whose slots are
// reused but never freed. Whoever moves a slot to Busy has its other members to themselves.
struct RemovalSlot {
  enum class State { Free, Busy, Armed };
  static_assert(std::atomic<State>::is_always_lock_free);

  bool change(State from, State to) { return state.compare_exchange_strong(from, to); }

  std::atomic<State> state{State::Busy};
  std::string path;
  pid_t owner = 0;  // a forked child inherits the list but must not remove its parent's files
  RemovalSlot* next = nullptr;
};

namespace {

using State = RemovalSlot::State;

std::atomic<RemovalSlot*> firstSlot{nullptr};

RemovalSlot* claimSlot() {
  for (RemovalSlot* slot = firstSlot; slot != nullptr; slot = slot->next) {
    if (slot->change(State::Free, State::Busy)) return slot;
  }
  auto* slot = new RemovalSlot;
  slot->next = firstSlot;
  while (!firstSlot.compare_exchange_weak(slot->next, slot)) continue;
  return slot;
}

// Random, since processes on several hosts may share a directory and a process id.
std::string hiddenName(const std::string& name) {
  constexpr std::size_t maxKept = 64;  // leaves room for the suffix in any file system's limit
  std::random_device random;
  return "." + (name.size() <= maxKept ? name : "rbicg") + "." + std::to_string(random()) + "-" +
         std::to_string(random()) + ".tmp";
}

// Some file systems cannot synchronize; that is not a failure of the write.
bool synchronize(int descriptor) {
  while (::fsync(descriptor) != 0) {
    if (errno != EINTR) return errno == EINVAL || errno == ENOTSUP;
  }
  return true;
}

}  // namespace

UnfinishedFile::UnfinishedFile(const std::string& target) {
  // Absolute names stay right if the program changes its directory meanwhile.
  std::error_code error;
  std::filesystem::path path = std::filesystem::absolute(target, error);
  if (error) path = target;
  target_ = path.string();
  directory_ = path.parent_path().string();
  temporary_ = path.replace_filename(hiddenName(path.filename().string())).string();

  // Armed before the file exists, so that there is no moment in which a signal would miss it.
  slot_ = claimSlot();
  slot_->path = temporary_;
  slot_->owner = ::getpid();
  slot_->state = State::Armed;
}

UnfinishedFile::~UnfinishedFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (exists_) ::unlink(temporary_.c_str());
  slot_->change(State::Armed, State::Free);
}

bool UnfinishedFile::create() {
  descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  exists_ = descriptor_ >= 0;
  return exists_;
}

bool UnfinishedFile::write(std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = ::write(descriptor_, content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) content.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

bool UnfinishedFile::finish() {
  // Network file systems may report a full disk as late as close().
  if (!synchronize(descriptor_) || ::close(std::exchange(descriptor_, -1)) != 0) return false;
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) return false;
  exists_ = false;
  // The file is in place either way; this only helps its name to survive a power cut.
  const int directory = ::open(directory_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (directory >= 0) {
    synchronize(directory);
    ::close(directory);
  }
  return true;
}

void removeUnfinishedFiles() noexcept {
  for (RemovalSlot* slot = firstSlot; slot != nullptr; slot = slot->next) {
    if (slot->change(State::Armed, State::Busy) && slot->owner == ::getpid()) {
      ::unlink(slot->path.c_str());
    }
  }
}

}  // namespace RBiCG::Format
