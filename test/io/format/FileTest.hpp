/// \file
/// \brief A fixture with a scratch directory, and helpers to write and read back small files.
#ifndef RBICG_TEST_FILE_TEST_HPP
#define RBICG_TEST_FILE_TEST_HPP

#include <gtest/gtest.h>
#include <stdlib.h>

#include <algorithm>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "RBiCG_MatrixFile.hpp"

namespace RBiCG::Testing {

using Complex = std::complex<double>;
using Dense = std::vector<std::vector<Complex>>;  // by rows

/// Pairs of a file's content and the error that it gets, without the path.
using Refusals = std::vector<std::pair<std::string, std::string>>;

struct Collector : MatrixSink {
  void begin(const MatrixShape& givenShape) override {
    shape = givenShape;
    ++numBegun;
  }

  void add(const std::vector<MatrixEntry>& batch) override {
    entries.insert(entries.end(), batch.begin(), batch.end());
    largestBatch = std::max(largestBatch, batch.size());
  }

  Dense dense() const {
    Dense result(shape.rows, std::vector<Complex>(shape.columns));
    for (const MatrixEntry& entry : entries) result.at(entry.row).at(entry.column) += entry.value;
    return result;
  }

  MatrixShape shape;
  std::vector<MatrixEntry> entries;
  int numBegun = 0;
  std::size_t largestBatch = 0;
};

/// Reads a matrix, checking that both readers agree on its shape.
inline Collector collect(const std::string& path) {
  Collector collector;
  readMatrixEntries(path, collector);
  const MatrixShape shape = readMatrixShape(path);
  EXPECT_EQ(collector.numBegun, 1);
  EXPECT_EQ(collector.shape.rows, shape.rows);
  EXPECT_EQ(collector.shape.columns, shape.columns);
  EXPECT_EQ(collector.shape.isComplex, shape.isComplex);
  return collector;
}

/// The message of the FileError that `action` throws, without the `path` that must start it.
template <class Action>
std::string causeOf(const std::string& path, Action action) {
  try {
    action();
  } catch (const FileError& error) {
    const std::string message = error.what();
    return message.rfind(path, 0) == 0 ? message.substr(path.size()) : "no path in: " + message;
  }
  return "no error";
}

inline std::string causeOfReading(const std::string& path) {
  return causeOf(path, [&] { collect(path); });
}

inline std::string contentOf(const std::string& path) {
  std::string content(std::filesystem::file_size(path), '\0');
  std::ifstream(path, std::ios::binary).read(content.data(), std::streamsize(content.size()));
  return content;
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// A gzip member of stored blocks, so that a test knows where each byte of the content lies.
inline std::string gzipped(std::string_view content) {
  std::string result("\x1f\x8b\x08\0\0\0\0\0\0\x03", 10);
  const auto appendLittleEndian = [&](std::size_t value, int bytes) {
    for (int i = 0; i < bytes; ++i) result += static_cast<char>(value >> (8 * i));
  };
  std::string_view rest = content;
  do {
    const std::string_view block = rest.substr(0, 65535);
    rest.remove_prefix(block.size());
    appendLittleEndian(rest.empty() ? 1 : 0, 1);
    appendLittleEndian(block.size(), 2);
    appendLittleEndian(~block.size(), 2);
    result += block;
  } while (!rest.empty());
  std::uint32_t checksum = 0xffffffff;
  for (const char byte : content) {
    checksum ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) checksum = (checksum >> 1) ^ (checksum % 2 * 0xedb88320);
  }
  appendLittleEndian(~checksum, 4);
  appendLittleEndian(content.size(), 4);
  return result;
}

class FileTest : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(::mkdtemp(directory_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(directory_); }

  const std::string& directory() const { return directory_; }
  std::string pathOf(const std::string& name) const { return directory_ + "/" + name; }

  std::ptrdiff_t numFiles() const {
    return std::distance(std::filesystem::directory_iterator(directory_), {});
  }

  /// Writes the test's input file anew and returns its path.
  std::string fileWith(std::string_view content) const {
    const std::string path = pathOf("input");
    std::ofstream(path, std::ios::binary) << content;
    return path;
  }

  Dense read(std::string_view content) const { return collect(fileWith(content)).dense(); }

  std::string causeFor(std::string_view content) const { return causeOfReading(fileWith(content)); }

  void expectRefusals(const Refusals& refusals) const {
    for (const auto& [content, cause] : refusals) EXPECT_EQ(causeFor(content), cause) << content;
  }

 private:
  std::string directory_ = (std::filesystem::temp_directory_path() / "rbicg-XXXXXX").string();
};

}  // namespace RBiCG::Testing

#endif  // RBICG_TEST_FILE_TEST_HPP
