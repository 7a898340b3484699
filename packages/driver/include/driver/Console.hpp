/// \file
/// \brief What a run prints, on rank 0.

#ifndef RBICG_CONSOLE_HPP
#define RBICG_CONSOLE_HPP

#include <RBiCG_Stopwatch.hpp>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

namespace RBiCG::Driver {

/// \brief printf into a string, for numbers and short words.
template <class... Arguments>
std::string formatted(const char* format, Arguments... arguments) {
  char text[256];
  std::snprintf(text, sizeof text, format, arguments...);
  return text;
}

/// \brief The text with control characters spelt out, so that a file name cannot steer a terminal.
std::string printable(const std::string& text);

class Console {
 public:
  explicit Console(bool isSilent);
  ~Console() { clearProgress(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void line(const std::string& text);

  /// \brief Prints a sentence, and keeps it for the report.
  void note(const std::string& text);
  const std::vector<std::string>& notes() const { return notes_; }

  /// \brief Shows that long work goes on: in place on a terminal, and as a rare line in a log.
  void progress(const std::function<std::string()>& text);

 private:
  void clearProgress();

  bool isSilent_;
  bool isTerminal_;
  bool showsProgress_ = false;
  Stopwatch sinceOutput_;
  std::vector<std::string> notes_;
};

}  // namespace RBiCG::Driver

#endif  // RBICG_CONSOLE_HPP
