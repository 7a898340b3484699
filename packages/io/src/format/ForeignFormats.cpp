#include "ForeignFormats.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "Numbers.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

using namespace std::string_view_literals;

constexpr const char* sparseArchive =
    "is a sparse matrix in SciPy's .npz format; convert it with scipy.io.mmwrite('A.mtx', "
    "scipy.sparse.load_npz(FILE))";
constexpr const char* petscMatrix =
    "is a matrix in PETSc's binary format; have PETSc write it with the viewer "
    "ascii:A.mtx:ascii_matrixmarket";
constexpr const char* petscVector =
    "is a vector in PETSc's binary format; read it with PETSc's PetscBinaryIO.py, and write it "
    "with numpy.savetxt";

struct BinaryFormat {
  std::size_t offset;
  std::string_view magic;
  const char* cause;
};

constexpr BinaryFormat binaryFormats[] = {
    {257, "ustar\0"sv, "is a tar archive; unpack it first"},
    {257, "ustar  \0"sv, "is a tar archive; unpack it first"},
    {30, "indices.npy"sv, sparseArchive},
    {30, "row.npy"sv, sparseArchive},
    {30, "offsets.npy"sv, sparseArchive},
    {0, "PK\x03\x04"sv, "is a zip archive or a spreadsheet; unpack it or export it as text"},
    {0, "\x1f\x8b"sv, "is compressed twice; unpack it first"},
    {4, "1AY&SY"sv, "is compressed with bzip2; unpack it or use gzip"},
    {0, "\xfd\x37zXZ"sv, "is compressed with xz; unpack it or use gzip"},
    {0, "\x28\xb5\x2f\xfd"sv, "is compressed with zstd; unpack it or use gzip"},
    {0, "MATLAB 5.0 MAT"sv, "is a MATLAB file inside gzip; unpack it first"},
    {0, "MATLAB 7.3 MAT"sv, "is a MATLAB file inside gzip; unpack it first"},
    {0, "\x93NUMPY"sv,
     "is a NumPy file; convert it with scipy.io.mmwrite('A.mtx', numpy.load(FILE))"},
    {0, "\x00\x12\x7b\x50"sv, petscMatrix},
    {0, "\0\0\0\0\x00\x12\x7b\x50"sv, petscMatrix},
    {0, "\x00\x12\x7b\x4e"sv, petscVector},
    {0, "\0\0\0\0\x00\x12\x7b\x4e"sv, petscVector},
    {0, "Octave-1-"sv, "is in Octave's binary format; write it with save -v7"},
    {0, "\x89HDF"sv, "is an HDF5 file; export it as text"}};

// It has no magic number. Five integers give the type, the shape, whether it is complex, and the
// length of the name that follows.
bool startsAsMatlab4(std::string_view start, bool isBigEndian) {
  constexpr std::size_t headerSize = 20;
  constexpr std::uint32_t largestType = 52, typeOfBigEndian = 1000, longestName = 64;
  if (start.size() <= headerSize) return false;
  std::array<std::uint32_t, 5> words{};
  for (std::size_t i = 0; i < headerSize; ++i)
    words[i / 4] = words[i / 4] << 8 | static_cast<unsigned char>(start[isBigEndian ? i : i ^ 3U]);
  const std::string_view name = start.substr(headerSize, std::min(words[4], longestName + 1));
  return words[0] - (isBigEndian ? typeOfBigEndian : 0) <= largestType && words[3] <= 1 &&
         name.size() > 1 && name.size() == words[4] && name.find('\0') == name.size() - 1;
}

}  // namespace

std::optional<std::string> adviceOnBinary(std::string_view start) {
  for (const BinaryFormat& format : binaryFormats) {
    if (startsWith(start.substr(std::min(format.offset, start.size())), format.magic))
      return format.cause;
  }
  if (startsAsMatlab4(start, false) || startsAsMatlab4(start, true))
    return "is a MATLAB file of version 4; load it in MATLAB, Octave or SciPy, and save it in "
           "version 5 or later";
  return std::nullopt;
}

std::optional<std::string> adviceOnEntry(std::string_view line) {
  std::string spaced(line);
  std::replace(spaced.begin(), spaced.end(), ',', ' ');
  std::vector<std::string_view> words;
  for (std::string_view rest = trim(spaced); !rest.empty() && words.size() < 6;)
    words.push_back(takeWord(rest));
  // MATLAB writes the indices as real numbers.
  const auto isIndex = [](std::string_view word) {
    const std::optional<double> value = parseReal(word);
    return value && *value == std::floor(*value);
  };
  if (words.empty() || !parseReal(words.back()) ||
      !std::all_of(words.begin(), words.end() - 1, isIndex))
    return std::nullopt;
  if (words.size() == 3)
    return "may be triplets of a row, a column and a value; to read them, count from 1, and put "
           "the two lines "
           "\"%%MatrixMarket matrix coordinate real general\" and \"ROWS COLUMNS ENTRIES\" before "
           "them";
  if (words.size() == 5 && !parseInteger(words.back()))
    return "may be a matrix of Abaqus, by node and direction; export it with *MATRIX OUTPUT, "
           "FORMAT=COORDINATE, "
           "and put a Matrix Market header before that";
  return std::nullopt;
}

}  // namespace RBiCG::Format
