#include "driver/Console.hpp"

#include <unistd.h>

#include <chrono>
#include <iostream>
#include <utility>

namespace RBiCG::Driver {

std::string printable(const std::string& text) {
  std::string result;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    result += byte < 0x20 || byte == 0x7F ? formatted("\\x%02x", byte) : std::string(1, c);
  }
  return result;
}

// Open MPI gives standard output a pseudo-terminal even where it goes to a file.
Console::Console(bool isSilent) : isSilent_(isSilent), isTerminal_(isatty(STDERR_FILENO) != 0) {
  if (!isSilent_) thread_ = std::thread([this] { showProgressUntilEnd(); });
}

Console::~Console() {
  if (isSilent_) return;
  {
    const std::lock_guard lock(mutex_);
    hasEnded_ = true;
  }
  ends_.notify_one();
  thread_.join();
  clearProgress();
}

void Console::line(const std::string& text) {
  if (isSilent_) return;
  const std::lock_guard lock(mutex_);
  clearProgress();
  std::cout << printable(text) << std::endl;
  work_.clear();
  sinceOutput_ = {};
}

void Console::note(const std::string& text) {
  line("note: " + text);
  notes_.push_back(text);
}

void Console::progress(std::string work) {
  const std::lock_guard lock(mutex_);
  work_ = std::move(work);
}

void Console::showProgressUntilEnd() {
  // Often enough to look alive, and a log must not fill up.
  constexpr std::chrono::milliseconds kTick(250);
  constexpr double kSecondsBetweenLogLines = 5;
  // A line that wraps could not be erased.
  constexpr std::size_t kLongestLine = 79;
  std::unique_lock lock(mutex_);
  while (!ends_.wait_for(lock, kTick, [&] { return hasEnded_; })) {
    if (work_.empty()) continue;
    const std::string text = formatted("[%.0f s] ", sinceStart_.seconds()) + printable(work_);
    if (isTerminal_) {
      std::cerr << '\r' << text.substr(0, kLongestLine) << "\033[K" << std::flush;
      showsProgress_ = true;
    } else if (sinceOutput_.seconds() >= kSecondsBetweenLogLines) {
      std::cout << text << std::endl;
      sinceOutput_ = {};
    }
  }
}

void Console::clearProgress() {
  if (showsProgress_) std::cerr << "\r\033[K" << std::flush;
  showsProgress_ = false;
}

}  // namespace RBiCG::Driver
