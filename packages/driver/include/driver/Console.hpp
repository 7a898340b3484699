/// \file
/// \brief What a run prints, on rank 0.

#ifndef RBICG_CONSOLE_HPP
#define RBICG_CONSOLE_HPP

#include <RBiCG_Stopwatch.hpp>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <string>
#include <thread>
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
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void line(const std::string& text);

  /// \brief Prints a sentence, and keeps it for the report.
  void note(const std::string& text);
  const std::vector<std::string>& notes() const { return notes_; }

  /// \brief Names the work that is under way, until the next line().
  ///
  /// If nothing is printed for a while, that is shown: in place on a terminal, and as a rare line
  /// in a log. A thread does so, since a library that factors a matrix never calls back.
  void progress(std::string work);

 private:
  void showProgressUntilEnd();
  void clearProgress();

  bool isSilent_;
  bool isTerminal_;
  std::vector<std::string> notes_;
  std::mutex mutex_;  // Guards the streams, and the members up to the thread.
  std::condition_variable ends_;
  std::string work_;
  bool showsProgress_ = false, hasEnded_ = false;
  Stopwatch sinceStart_, sinceOutput_;
  std::thread thread_;
};

}  // namespace RBiCG::Driver

#endif  // RBICG_CONSOLE_HPP
