/// \file
/// \brief The bytes of a file, inflated if it is gzip.
#ifndef RBICG_FORMAT_BYTE_SOURCE_HPP
#define RBICG_FORMAT_BYTE_SOURCE_HPP

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

namespace RBiCG::Format {

class ByteSource {
 public:
  /// Only regular files are opened: their size bounds their content and they can be read twice.
  explicit ByteSource(std::string path);
  ~ByteSource();

  /// Fills `buffer`; returns less than `size` only at the end of the file.
  std::size_t read(char* buffer, std::size_t size);

  /// Damage to a gzip stream can look like bad text long before the checksum is due. This reads
  /// on for a bounded distance, discarding, and throws if the stream turns out to be at fault.
  void throwIfDamagedAhead();

  /// An upper bound on the bytes that read() can deliver in all.
  std::int64_t maxContentSize() const;

  std::int64_t fileSize() const { return fileSize_; }
  const std::string& path() const { return path_; }

 private:
  struct Inflater;
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  void open();
  std::size_t readStored(void* buffer, std::size_t size);
  std::size_t readInflated(char* buffer, std::size_t size);

  std::string path_;
  std::unique_ptr<std::FILE, Closer> file_;
  std::int64_t fileSize_ = 0;
  std::unique_ptr<Inflater> inflater_;
};

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_BYTE_SOURCE_HPP
