/// \file
/// \brief Collects what Trilinos and the library print.
#ifndef RBICG_CAPTURED_OUTPUT_HPP
#define RBICG_CAPTURED_OUTPUT_HPP

#include <iostream>
#include <mutex>
#include <string>
#include <utility>

namespace RBiCG::Python {

/// \brief One thread writes, and another takes the text away.
class CapturedOutput : public std::streambuf {
 public:
  /// \brief While it lives, std::cout writes into the buffer.
  class Scope {
   public:
    explicit Scope(CapturedOutput& output) : before_(std::cout.rdbuf(&output)) {}
    ~Scope() { std::cout.rdbuf(before_); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    std::streambuf* before_;
  };

  std::string take() {
    const std::lock_guard lock(mutex_);
    return std::exchange(text_, {});
  }

 protected:
  std::streamsize xsputn(const char* characters, std::streamsize count) override {
    const std::lock_guard lock(mutex_);
    text_.append(characters, count);
    return count;
  }

  int_type overflow(int_type given) override {
    if (given == traits_type::eof()) return traits_type::not_eof(given);
    const char character = traits_type::to_char_type(given);
    xsputn(&character, 1);
    return given;
  }

 private:
  std::mutex mutex_;
  std::string text_;
};

}  // namespace RBiCG::Python

#endif  // RBICG_CAPTURED_OUTPUT_HPP
