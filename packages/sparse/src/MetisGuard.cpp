#include "sparse/MetisGuard.hpp"

#include <pthread.h>

#include <chrono>
#include <system_error>

namespace RBiCG::Details {
namespace {

std::mutex metisMutex;  // A second call would take the first one's handlers for the caller's.

}  // namespace

MetisGuard::MetisGuard() : onlyCall_(metisMutex) {
  for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], nullptr, &actions_[i]);
  sigset_t terminate;
  sigemptyset(&terminate);
  sigaddset(&terminate, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &terminate, &mask_);
  try {
    std::unique_lock lock(mutex_);
    watcher_ = std::thread([this] { watch(); });
    changed_.wait(lock, [&] { return isWatching_; });
  } catch (const std::system_error&) {
    // The signal then waits for the end of the call.
  }
}

MetisGuard::~MetisGuard() {
  {
    const std::lock_guard lock(mutex_);
    hasEnded_ = true;
  }
  changed_.notify_one();
  if (watcher_.joinable()) watcher_.join();
  // METIS restores the handlers without their flags and masks.
  for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &actions_[i], nullptr);
  pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
}

void MetisGuard::watch() {
  constexpr std::chrono::microseconds kInterval(20);
  const auto hasEnded = [&] { return hasEnded_; };
  std::unique_lock lock(mutex_);
  isWatching_ = true;
  changed_.notify_one();
  for (struct sigaction now{}; sigaction(SIGTERM, nullptr, &now) == 0;) {
    if (now.sa_handler != actions_.front().sa_handler) break;
    if (changed_.wait_for(lock, kInterval, hasEnded)) return;
  }
  sigaction(SIGTERM, &actions_.front(), nullptr);
  pthread_sigmask(SIG_SETMASK, &mask_, nullptr);  // This thread takes it in the caller's place.
  changed_.wait(lock, hasEnded);
}

}  // namespace RBiCG::Details
