#include "MatStructure.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <string_view>

#include "Limits.hpp"
#include "RBiCG_FileError.hpp"

namespace RBiCG::Format {
namespace {

constexpr std::size_t matHeaderSize = 128, matTagSize = 8;
constexpr std::uint32_t matMatrixType = 14, matCompressedType = 15;
constexpr std::uint32_t cellClass = 1, structClass = 2, charClass = 4, sparseClass = 5,
                        lastNumericClass = 15;
constexpr std::uint32_t complexFlag = 0x800;
constexpr int deepestNesting = 64;

// The bytes of one number, by the type of its element; 0 for other types.
std::size_t numberSizeOf(std::uint32_t type) {
  constexpr std::array<std::size_t, 14> sizes{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
  return type < sizes.size() ? sizes[type] : 0;
}

class MatChecker {
 public:
  MatChecker(const std::string& path, bool isSwapped) : path_(path), isSwapped_(isSwapped) {}

  [[noreturn]] void fail(const std::string& cause) const {
    throw FileError(path_, "the MATLAB file is damaged: " +
                               (name_.empty() ? "a variable" : "the variable " + name_) + ' ' +
                               cause);
  }

  std::uint32_t wordAt(std::string_view bytes, std::size_t index) const {
    if (bytes.size() < (index + 1) * sizeof(std::uint32_t)) fail("is cut off");
    std::uint32_t word = 0;
    std::memcpy(&word, bytes.data() + index * sizeof word, sizeof word);
    return isSwapped_ ? __builtin_bswap32(word) : word;
  }

  const std::vector<std::string>& objectNames() const { return objectNames_; }

  void checkVariable(std::uint32_t type, const std::string& content) {
    if (type == matMatrixType) {
      checkMatrix(content, 0);
    } else if (type == matCompressedType) {
      const std::string plain = inflated(content);
      std::string_view rest = plain;
      const Element matrix = take(rest);
      if (matrix.type != matMatrixType) fail("is of no known kind");
      checkMatrix(matrix.bytes, 0);
    } else {
      fail("is of no known kind");
    }
    name_.clear();
  }

 private:
  struct Element {
    std::uint32_t type;
    std::string_view bytes;
  };

  std::string inflated(const std::string& content) const {
    z_stream stream{};
    if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(content.data()));
    stream.avail_in = static_cast<uInt>(content.size());
    std::string plain;
    int status = Z_OK;
    // Its first tag says how long it is.
    while (status == Z_OK && (plain.size() < matTagSize ||
                              plain.size() <= matTagSize + wordAt(plain, 1) + matTagSize)) {
      plain.resize(plain.size() + chunkSize);
      stream.next_out = reinterpret_cast<Bytef*>(plain.data() + plain.size() - chunkSize);
      stream.avail_out = chunkSize;
      status = inflate(&stream, Z_NO_FLUSH);
      plain.resize(plain.size() - stream.avail_out);
    }
    inflateEnd(&stream);
    if (status != Z_STREAM_END) fail("cannot be unpacked, or fails its checksum");
    return plain;
  }

  // A short element has its length in the upper half of its type, and its bytes in the tag.
  Element take(std::string_view& rest) const {
    constexpr unsigned halfWord = 16;
    const std::uint32_t first = wordAt(rest, 0);
    const bool isShort = first >> halfWord != 0;
    const std::size_t start = isShort ? matTagSize / 2 : matTagSize;
    const std::size_t length = isShort ? first >> halfWord : wordAt(rest, 1);
    if (start + length > (isShort ? std::min(rest.size(), matTagSize) : rest.size()))
      fail("is cut off");
    const Element element{isShort ? first & ((1U << halfWord) - 1) : first,
                          rest.substr(start, length)};
    rest.remove_prefix(
        std::min(rest.size(), (start + length + matTagSize - 1) / matTagSize * matTagSize));
    return element;
  }

  Element takeWords(std::string_view& rest) const {
    constexpr std::uint32_t int32Type = 5, uint32Type = 6;
    const Element element = take(rest);
    if (element.type != int32Type && element.type != uint32Type)
      fail("has sizes or indices that are no integers");
    return element;
  }

  double countOfNumbers(std::string_view& rest) const {
    const Element element = take(rest);
    const std::size_t size = numberSizeOf(element.type);
    if (size == 0) fail("has values of no known type");
    return static_cast<double>(element.bytes.size()) / static_cast<double>(size);
  }

  void checkMatrix(std::string_view rest, int depth) {
    if (rest.empty()) return;
    if (depth > deepestNesting) fail("is nested too deeply");
    const std::uint32_t flags = wordAt(takeWords(rest).bytes, 0);
    const std::uint32_t kind = flags % 256;
    constexpr std::uint32_t objectClass = 17;
    if (kind == objectClass && depth == 0) objectNames_.emplace_back(take(rest).bytes);
    if (kind > lastNumericClass) return;  // Functions and objects, which are never read.
    if (kind == 0) fail("is of no known kind");
    const std::string_view sizes = takeWords(rest).bytes;
    double count = static_cast<double>(wordAt(sizes, 0)) * wordAt(sizes, 1);
    for (std::size_t k = 2; k < sizes.size() / sizeof(std::uint32_t); ++k)
      count *= wordAt(sizes, k);
    const std::string_view name = take(rest).bytes;
    const auto isOfName = [](char c) {
      return c == '_' || (c >= '0' && c <= '9') || ((c | ' ') >= 'a' && (c | ' ') <= 'z');
    };
    if (!std::all_of(name.begin(), name.end(), isOfName)) fail("has a name that is none");
    if (depth == 0) name_ = name;

    const int numParts = (flags & complexFlag) != 0 ? 2 : 1;
    if (kind == sparseClass) return checkSparse(rest, wordAt(sizes, 1), numParts);
    if (kind == cellClass || kind == structClass)
      return checkMembers(rest, kind == structClass ? count * numFieldsIn(rest) : count, depth);
    for (int part = 0; kind > charClass && part < numParts; ++part) {
      if (countOfNumbers(rest) != count) fail("has another number of values than its size says");
    }
  }

  void checkSparse(std::string_view rest, std::size_t numColumns, int numParts) const {
    const std::string_view rows = takeWords(rest).bytes, starts = takeWords(rest).bytes;
    if (starts.size() != (numColumns + 1) * sizeof(std::uint32_t))
      fail("has another number of columns than its size says");
    const std::size_t count = wordAt(starts, numColumns);
    if (rows.size() < count * sizeof(std::uint32_t)) fail("has fewer indices than entries");
    for (int part = 0; part < numParts; ++part) {
      // A logical one may name a wider type than it has.
      if (take(rest).bytes.size() < count) fail("has fewer values than entries");
    }
  }

  double numFieldsIn(std::string_view& rest) const {
    const std::uint32_t nameLength = wordAt(takeWords(rest).bytes, 0);
    const std::size_t allNames = take(rest).bytes.size();
    if (nameLength == 0 ? allNames != 0 : allNames % nameLength != 0)
      fail("has fields without whole names");
    return nameLength == 0 ? 0 : static_cast<double>(allNames) / nameLength;
  }

  void checkMembers(std::string_view rest, double count, int depth) {
    for (std::size_t member = 0; static_cast<double>(member) < count; ++member) {
      const Element element = take(rest);
      if (element.type != matMatrixType) fail("has a member of no known kind");
      checkMatrix(element.bytes, depth + 1);
    }
  }

  const std::string& path_;
  bool isSwapped_;
  std::vector<std::string> objectNames_;
  std::string name_;
};

}  // namespace

std::vector<std::string> requireSoundMatStructure(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::uintmax_t left = std::filesystem::file_size(path);
  const auto read = [&](std::size_t count) {
    if (count > left) throw FileError(path, "the MATLAB file is cut off");
    std::string bytes(count, '\0');
    if (!file.read(bytes.data(), static_cast<std::streamsize>(count)))
      throw FileError(path, "it cannot be read");
    left -= count;
    return bytes;
  };
  const std::string header = read(matHeaderSize);
  std::uint16_t version = 0, mark = 0;
  std::memcpy(&version, header.data() + matHeaderSize - 4, sizeof version);
  std::memcpy(&mark, header.data() + matHeaderSize - 2, sizeof mark);
  constexpr std::uint16_t ownOrder = 0x4d49, version5 = 0x100, version73 = 0x200;
  const bool isSwapped = mark != ownOrder;
  if (isSwapped) version = __builtin_bswap16(version);
  if ((isSwapped && __builtin_bswap16(mark) != ownOrder) ||
      (version != version5 && version != version73))
    throw FileError(path, "the MATLAB file is damaged: its header names no known version");
  MatChecker checker(path, isSwapped);
  while (version == version5 && left > 0) {
    const std::string tag = read(matTagSize);
    checker.checkVariable(checker.wordAt(tag, 0), read(checker.wordAt(tag, 1)));
  }
  return checker.objectNames();
}

}  // namespace RBiCG::Format
