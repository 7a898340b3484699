#include "ByteSource.hpp"

#include <sys/stat.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <limits>
#include <new>
#include <utility>
#include <vector>

#include "Limits.hpp"
#include "RBiCG_FileError.hpp"
#include "Text.hpp"

namespace RBiCG::Format {

struct ByteSource::Inflater {
  Inflater() {
    constexpr int gzipWrapper = 16;
    if (inflateInit2(&stream, MAX_WBITS + gzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream); }

  std::vector<Bytef> input = std::vector<Bytef>(chunkSize);
  z_stream stream{};
  bool isBetweenMembers = false;
};

ByteSource::ByteSource(std::string path) : path_(std::move(path)) {
  open();
  std::array<unsigned char, 2> magic{};
  readStored(magic.data(), magic.size());
  std::rewind(file_.get());
  if (magic[0] == 0x1f && magic[1] == 0x8b) inflater_ = std::make_unique<Inflater>();
}

ByteSource::~ByteSource() = default;

void ByteSource::open() {
  // The kind of file is checked first because opening a named pipe would wait for its writer.
  struct stat status {};
  if (::stat(path_.c_str(), &status) != 0) {
    throw FileError(path_, "cannot open: " + describeErrno());
  }
  if (S_ISDIR(status.st_mode)) throw FileError(path_, "is a directory, not a file");
  if (!S_ISREG(status.st_mode)) {
    throw FileError(path_, "is a pipe or device; save its content to a file first");
  }
  fileSize_ = status.st_size;
  file_.reset(std::fopen(path_.c_str(), "rb"));
  if (!file_) throw FileError(path_, "cannot open: " + describeErrno());
}

std::size_t ByteSource::read(char* buffer, std::size_t size) {
  return inflater_ ? readInflated(buffer, size) : readStored(buffer, size);
}

void ByteSource::throwIfDamagedAhead() {
  if (!inflater_) return;
  constexpr int maxChunks = 512;
  std::vector<char> discarded(chunkSize);
  for (int chunk = 0; chunk < maxChunks; ++chunk) {
    if (readInflated(discarded.data(), discarded.size()) < discarded.size()) return;
  }
}

std::int64_t ByteSource::maxContentSize() const {
  // Deflate spends at least two bits on a match, which is at most 258 bytes long.
  constexpr std::int64_t maxRatio = 1032;
  constexpr std::int64_t largestScalable = std::numeric_limits<std::int64_t>::max() / maxRatio;
  return inflater_ ? std::min(fileSize_, largestScalable) * maxRatio : fileSize_;
}

std::size_t ByteSource::readStored(void* buffer, std::size_t size) {
  const std::size_t count = std::fread(buffer, 1, size, file_.get());
  if (std::ferror(file_.get()) != 0) throw FileError(path_, "cannot read: " + describeErrno());
  return count;
}

std::size_t ByteSource::readInflated(char* buffer, std::size_t size) {
  z_stream& stream = inflater_->stream;
  stream.next_out = reinterpret_cast<Bytef*>(buffer);
  stream.avail_out = static_cast<uInt>(size);
  while (stream.avail_out > 0) {
    if (stream.avail_in == 0) {
      stream.next_in = inflater_->input.data();
      stream.avail_in = static_cast<uInt>(readStored(stream.next_in, inflater_->input.size()));
    }
    // Parallel compressors write several members, and block devices pad the last with zeros.
    if (inflater_->isBetweenMembers) {
      if (stream.avail_in == 0) break;
      for (; stream.avail_in > 0 && *stream.next_in == 0; --stream.avail_in) ++stream.next_in;
      if (stream.avail_in == 0) continue;
      inflateReset(&stream);
    }
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) throw FileError(path_, "the gzip data are truncated");
    if (status != Z_OK && status != Z_STREAM_END) {
      const std::string detail = stream.msg != nullptr ? stream.msg : zError(status);
      throw FileError(path_, "the gzip data are corrupt (" + detail + ")");
    }
    inflater_->isBetweenMembers = status == Z_STREAM_END;
  }
  return size - stream.avail_out;
}

}  // namespace RBiCG::Format
