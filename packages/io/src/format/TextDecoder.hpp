/// \file
/// \brief The text of a file as UTF-8 with LF line ends, however it is stored.
#ifndef RBICG_FORMAT_TEXT_DECODER_HPP
#define RBICG_FORMAT_TEXT_DECODER_HPP

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ByteSource.hpp"

namespace RBiCG::Format {

/// Bytes of 8-bit encodings pass unchanged: numbers read the same in all of them.
class TextDecoder {
 public:
  explicit TextDecoder(const std::string& path);

  /// Appends the next piece of text, which may be empty. Returns false at the end of the file.
  bool appendTo(std::string& text);

  ByteSource& source() { return source_; }

 private:
  void readChunk();
  void refuseBinaryFormats() const;
  void detectEncoding();
  void transcodeUnread();
  void appendWithLineFeeds(std::string_view piece, std::string& text);

  ByteSource source_;
  std::vector<char> chunk_;
  std::string_view unread_;  // within chunk_
  std::string transcoded_;
  std::size_t unitSize_ = 1;
  bool isBigEndian_ = false;
  char32_t highSurrogate_ = 0;
  bool isAfterCarriageReturn_ = false;
};

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_TEXT_DECODER_HPP
