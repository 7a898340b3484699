/// \file
/// \brief Puts back the caller's signal handlers after a call of METIS.
#ifndef RBICG_SIGNAL_GUARD_HPP
#define RBICG_SIGNAL_GUARD_HPP

#include <array>
#include <csignal>

namespace RBiCG::Details {

/// \brief METIS traps two signals, and restores their handlers without the flags and masks.
class SignalGuard {
 public:
  SignalGuard() {
    for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], nullptr, &saved_[i]);
  }
  ~SignalGuard() {
    for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &saved_[i], nullptr);
  }
  SignalGuard(const SignalGuard&) = delete;
  SignalGuard& operator=(const SignalGuard&) = delete;

 private:
  static constexpr std::array<int, 2> kSignals{SIGABRT, SIGTERM};
  std::array<struct sigaction, 2> saved_{};
};

}  // namespace RBiCG::Details

#endif  // RBICG_SIGNAL_GUARD_HPP
