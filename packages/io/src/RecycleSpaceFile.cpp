#include "RBiCG_RecycleSpaceFile.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>

#include "EntryBroadcast.hpp"
#include "RBiCG_AtomicFile.hpp"
#include "RootTransfer.hpp"

// The format is specified in docs/file-formats.md.
namespace RBiCG {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the format is little-endian");

constexpr std::array<char, 8> kMagic{'R', 'B', 'i', 'C', 'G', '-', 'R', 'S'};
constexpr std::uint32_t kVersion = 1;

struct Header {
  std::array<char, 8> magic = kMagic;
  std::uint32_t version = kVersion;
  std::uint32_t dimension = 0;
  std::uint64_t rows = 0;
  std::uint16_t numBases = 1;
  std::uint16_t numParts = 1;
  std::uint32_t numRitzValues = 0;
};
static_assert(sizeof(Header) == 32);

class Checksum {
 public:
  void add(const void* bytes, std::size_t count) {
    if (count > 0)
      value = static_cast<std::uint32_t>(crc32_z(value, static_cast<const Bytef*>(bytes), count));
  }
  std::uint32_t value = 0;
};

class SpaceWriter {
 public:
  explicit SpaceWriter(const std::string& path) : file_(path) {}

  template <class Plain>
  void write(const Plain* items, std::size_t count) {
    checksum_.add(items, count * sizeof(Plain));
    file_.write({reinterpret_cast<const char*>(items), count * sizeof(Plain)});
  }

  void commit() {
    const std::uint32_t sum = checksum_.value;
    write(&sum, 1);
    file_.commit();
  }

 private:
  AtomicFile file_;
  Checksum checksum_;
};

class SpaceReader {
 public:
  explicit SpaceReader(const std::string& path) : path_(path) {
    std::error_code error;
    size_ = std::filesystem::file_size(path, error);
    if (!error) file_.open(path, std::ios::binary);
    if (error || !file_) {
      throw FileError(path, "no recycle space can be read" + (error ? ": " + error.message() : ""));
    }
  }

  // Everything is checked before a vector is allocated, and damage is told from a mismatch.
  Header readHeader() {
    Header header;
    if (size_ >= sizeof(Header)) read(&header, 1);
    if (size_ < sizeof(Header) || header.magic != kMagic) {
      throw FileError(path_, "it is not a recycle space, or is damaged");
    }
    if (header.version != kVersion) {
      throw FileError(path_, "the recycle space is damaged, or has format version " +
                                 std::to_string(header.version) +
                                 ", and this release reads version 1");
    }
    const long double numbers =
        2.0L * header.numRitzValues + static_cast<long double>(header.rows) * header.dimension *
                                          header.numBases * header.numParts;
    if (header.numBases < 1 || header.numBases > 2 || header.numParts < 1 || header.numParts > 2 ||
        sizeof(Header) + 8 * numbers + 4 != size_) {
      throw FileError(path_, "the recycle space is damaged: its size does not match its header");
    }
    verifyChecksum();
    return header;
  }

  std::vector<double> readNumbers(std::size_t count) {
    std::vector<double> numbers(count);
    read(numbers.data(), count);
    return numbers;
  }

 private:
  template <class Plain>
  void read(Plain* items, std::size_t count) {
    if (!file_.read(reinterpret_cast<char*>(items),
                    static_cast<std::streamsize>(count * sizeof(Plain)))) {
      throw FileError(path_, "the recycle space could not be read to its end");
    }
  }

  void verifyChecksum() {
    file_.seekg(0);
    Checksum checksum;
    std::vector<char> buffer(1U << 16U);
    for (std::uintmax_t left = size_ - 4; left > 0;) {
      const std::size_t count = std::min<std::uintmax_t>(left, buffer.size());
      read(buffer.data(), count);
      checksum.add(buffer.data(), count);
      left -= count;
    }
    std::uint32_t stored = 0;
    read(&stored, 1);
    if (stored != checksum.value) {
      throw FileError(path_, "the recycle space is damaged: its checksum does not match");
    }
    file_.seekg(sizeof(Header));
  }

  std::string path_;
  std::ifstream file_;
  std::uintmax_t size_ = 0;
};

// Calls visit(part, j) in the order of the file.
template <class Visit>
void forEachVector(const SpaceParts& space, const Visit& visit) {
  for (const VectorParts& basis : {space.basis, space.dualBasis}) {
    for (int j = 0; j < basis.count(); ++j) {
      visit(*basis.real, j);
      if (basis.isComplex()) visit(*basis.imaginary, j);
    }
  }
}

Header headerOf(const SpaceParts& space) {
  Header header;
  header.dimension = space.basis.count();
  header.rows = header.dimension > 0 ? space.basis.real->getGlobalLength() : 0;
  header.numBases = space.dualBasis.count() > 0 ? 2 : 1;
  header.numParts = space.basis.isComplex() ? 2 : 1;
  header.numRitzValues = space.ritzValues.size();
  return header;
}

void requireFit(const std::string& folder, const Header& header, const Map& map, bool isComplex) {
  const std::string subject = recycleSpacePath(folder) + ": the recycle space ";
  if (header.dimension > 0 && header.rows != map.getGlobalNumElements()) {
    throw InputError(subject + "has " + std::to_string(header.rows) + " rows, but the matrix has " +
                     std::to_string(map.getGlobalNumElements()));
  }
  if (header.numParts == 2 && !isComplex)
    throw InputError(subject + "is complex, but the systems are real");
}

template <class MapFor>
SpaceParts readSpace(const std::string& folder, const Comm& comm, const MapFor& mapFor) {
  const std::string path = recycleSpacePath(folder);
  std::optional<SpaceReader> reader;
  Header header;
  std::vector<double> ritzValues;
  onRootRank(comm, [&] {
    header = reader.emplace(path).readHeader();
    ritzValues = reader->readNumbers(2 * std::size_t{header.numRitzValues});
  });
  Details::broadcastBytes(comm, &header);
  const Teuchos::RCP<const Map> map = mapFor(header);
  if (header.dimension == 0) return {};

  SpaceParts space;
  ritzValues.resize(2 * std::size_t{header.numRitzValues});
  Details::broadcastBytes(comm, ritzValues.data(), ritzValues.size());
  for (std::size_t i = 0; i < ritzValues.size(); i += 2) {
    space.ritzValues.emplace_back(ritzValues[i], ritzValues[i + 1]);
  }
  const auto basis = [&] {
    return VectorParts::zeros(map, static_cast<int>(header.dimension), header.numParts == 2);
  };
  space.basis = basis();
  if (header.numBases == 2) space.dualBasis = basis();

  Details::RootTransfer transfer(map);
  forEachVector(space, [&](MultiVector<double>& part, int j) {
    std::vector<double> values;
    onRootRank(comm, [&] {
      values = reader->readNumbers(header.rows);
      if (!std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); })) {
        throw FileError(path, "the recycle space holds NaN or Inf");
      }
    });
    transfer.scatter(values, part, j);
  });
  return space;
}

}  // namespace

std::string recycleSpacePath(const std::string& folder) {
  return (std::filesystem::path(folder) / "recycle-space.bin").string();
}

void saveSpaceParts(const std::string& folder, const SpaceParts& space, const Comm& comm) {
  const Header header = headerOf(space);

  std::optional<SpaceWriter> writer;
  onRootRank(comm, [&] {
    requireWritableDirectory(folder);
    writer.emplace(recycleSpacePath(folder));
    writer->write(&header, 1);
    writer->write(space.ritzValues.data(), space.ritzValues.size());
  });
  if (header.dimension > 0) {
    Details::RootTransfer transfer(space.basis.real->getMap());
    forEachVector(space, [&](const MultiVector<double>& part, int j) {
      const std::vector<double> values = transfer.gather(part, j);
      onRootRank(comm, [&] { writer->write(values.data(), values.size()); });
    });
  }
  onRootRank(comm, [&] { writer->commit(); });
}

SpaceParts loadSpaceParts(const std::string& folder, const Teuchos::RCP<const Map>& map,
                          bool isComplex) {
  return readSpace(folder, *map->getComm(), [&](const Header& header) {
    requireFit(folder, header, *map, isComplex);
    return map;
  });
}

SpaceParts loadSpaceParts(const std::string& folder, const Teuchos::RCP<const Comm>& comm) {
  return readSpace(folder, *comm, [&](const Header& header) {
    return Teuchos::rcp(new Map(header.dimension > 0 ? header.rows : 0, 0, comm));
  });
}

void requireSpaceFits(const std::string& folder, const SpaceParts& space, const Map& map,
                      bool isComplex) {
  requireFit(folder, headerOf(space), map, isComplex);
}

}  // namespace RBiCG
