// libFuzzer target: whatever a file holds, the readers keep their promises or throw FileError.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "RBiCG_MatrixFile.hpp"
#include "RBiCG_TextFile.hpp"

namespace {

void require(bool condition, const char* promise) {
  if (condition) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

struct CheckingSink : RBiCG::MatrixSink {
  void begin(const RBiCG::MatrixShape& givenShape) override {
    require(!shape, "begin is called once");
    require(std::min(givenShape.rows, givenShape.columns) >= 0 &&
                std::max(givenShape.rows, givenShape.columns) <= INT32_MAX,
            "dimensions are within the limits");
    shape = givenShape;
  }

  void add(const std::vector<RBiCG::MatrixEntry>& entries) override {
    require(shape.has_value(), "begin comes first");
    for (const auto& [row, column, value] : entries) {
      require(row >= 0 && row < shape->rows && column >= 0 && column < shape->columns,
              "entries lie in the matrix");
      require(std::isfinite(value.real()) && std::isfinite(value.imag()), "values are finite");
      require(shape->isComplex || value.imag() == 0, "a real file has real values");
    }
  }

  std::optional<RBiCG::MatrixShape> shape;
};

template <class Action>
bool succeeds(Action action) {
  try {
    action();
    return true;
  } catch (const RBiCG::FileError& error) {
    const std::string_view message = error.what();
    require(message.size() < 300, "messages are short");
    require(
        std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; }),
        "messages are printable");
    return false;
  }
}

// The readers take a path, so the input goes to a file that lives in memory.
std::string fileWith(const std::uint8_t* data, std::size_t size) {
  static const int descriptor = ::memfd_create("input", 0);
  require(::ftruncate(descriptor, 0) == 0 &&
              ::pwrite(descriptor, data, size, 0) == static_cast<ssize_t>(size),
          "the input can be stored");
  return "/proc/self/fd/" + std::to_string(descriptor);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string path = fileWith(data, size);

  CheckingSink matrix;
  if (succeeds([&] { RBiCG::readMatrixEntries(path, matrix); })) {
    const RBiCG::MatrixShape shape = RBiCG::readMatrixShape(path);
    require(matrix.shape && matrix.shape->rows == shape.rows &&
                matrix.shape->columns == shape.columns &&
                matrix.shape->isComplex == shape.isComplex,
            "both readers give the same shape");
    CheckingSink sides;
    const bool hasSides = RBiCG::readEmbeddedRightHandSides(path, sides);
    require(hasSides == sides.shape.has_value(), "the sink is called only for right-hand sides");
    require(!hasSides || sides.shape->rows == shape.rows, "right-hand sides fit the matrix");
  }

  std::string text;
  if (succeeds([&] { text = RBiCG::readTextFile(path, 1024); })) {
    require(text.size() <= 1024 && text.find('\r') == std::string::npos,
            "text is bounded, with LF");
  }
  return 0;
}
