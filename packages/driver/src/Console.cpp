#include "driver/Console.hpp"

#include <unistd.h>

#include <iostream>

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
Console::Console(bool isSilent) : isSilent_(isSilent), isTerminal_(isatty(STDERR_FILENO) != 0) {}

void Console::line(const std::string& text) {
  if (isSilent_) return;
  clearProgress();
  std::cout << printable(text) << std::endl;
  sinceOutput_ = {};
}

void Console::note(const std::string& text) {
  line("note: " + text);
  notes_.push_back(text);
}

void Console::progress(const std::function<std::string()>& text) {
  if (isSilent_ || sinceOutput_.seconds() < (isTerminal_ ? 0.25 : 5)) return;
  if (!isTerminal_) return line(text());
  // A line that wraps could not be erased.
  std::cerr << '\r' << printable(text()).substr(0, 79) << "\033[K" << std::flush;
  showsProgress_ = true;
  sinceOutput_ = {};
}

void Console::clearProgress() {
  if (showsProgress_) std::cerr << "\r\033[K" << std::flush;
  showsProgress_ = false;
}

}  // namespace RBiCG::Driver
