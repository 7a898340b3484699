/// \file
/// \brief Keeps a call of METIS from the caller's signals and random numbers.
#ifndef RBICG_METIS_GUARD_HPP
#define RBICG_METIS_GUARD_HPP

#include <array>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>

#include "kernels/PrivateRandomNumbers.hpp"

namespace RBiCG::Details {

/// \brief Lives around one call.
///
/// METIS handles SIGABRT and SIGTERM by longjmp(), for errors that it raises itself. A SIGTERM from
/// outside is then lost, or crashes another thread. METIS has no way to turn that off, so a second
/// thread gives SIGTERM back to the caller as soon as METIS has taken it.
class MetisGuard {
 public:
  MetisGuard();
  ~MetisGuard();
  MetisGuard(const MetisGuard&) = delete;
  MetisGuard& operator=(const MetisGuard&) = delete;

 private:
  void watch();

  static constexpr std::array<int, 2> kSignals{SIGTERM, SIGABRT};

  std::unique_lock<std::mutex> onlyCall_;
  PrivateRandomNumbers random_;
  std::array<struct sigaction, 2> actions_{};
  sigset_t mask_{};
  std::mutex mutex_;
  std::condition_variable changed_;
  bool isWatching_ = false, hasEnded_ = false;
  std::thread watcher_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_METIS_GUARD_HPP
