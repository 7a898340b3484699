#include "TextDecoder.hpp"

#include <algorithm>

#include "ForeignFormats.hpp"
#include "Limits.hpp"
#include "RBiCG_FileError.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
  std::string_view bytes;
  std::size_t unitSize;
  bool isBigEndian;
};

// UTF-32 comes first because its little-endian mark begins with that of UTF-16.
constexpr ByteOrderMark byteOrderMarks[] = {{"\xff\xfe\0\0"sv, 4, false},
                                            {"\0\0\xfe\xff"sv, 4, true},
                                            {"\xff\xfe"sv, 2, false},
                                            {"\xfe\xff"sv, 2, true},
                                            {"\xef\xbb\xbf"sv, 1, false}};

constexpr char32_t replacementCharacter = 0xfffd;

bool isHighSurrogate(char32_t unit) { return unit >= 0xd800 && unit < 0xdc00; }
bool isLowSurrogate(char32_t unit) { return unit >= 0xdc00 && unit < 0xe000; }

void appendUtf8(char32_t code, std::string& text) {
  if (code > 0x10ffff || isLowSurrogate(code)) code = replacementCharacter;
  const int continuations = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr char32_t leadBits[] = {0x00, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(leadBits[continuations] | code >> (6 * continuations));
  for (int i = continuations - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3f));
  }
}

}  // namespace

TextDecoder::TextDecoder(const std::string& path) : source_(path), chunk_(chunkSize) {
  readChunk();
  refuseBinaryFormats();
  detectEncoding();
}

bool TextDecoder::appendTo(std::string& text) {
  if (unread_.empty()) readChunk();
  if (unread_.size() % unitSize_ != 0 || (unread_.empty() && highSurrogate_ != 0)) {
    throw FileError(source_.path(), "the UTF-" + std::to_string(8 * unitSize_) +
                                        " text ends in the middle of a character");
  }
  if (unread_.empty()) return false;
  if (unitSize_ > 1) transcodeUnread();
  appendWithLineFeeds(unitSize_ > 1 ? std::string_view(transcoded_) : unread_, text);
  unread_ = {};
  return true;
}

void TextDecoder::readChunk() {
  static_assert(chunkSize % 4 == 0, "a chunk must not split a code unit");
  unread_ = {chunk_.data(), source_.read(chunk_.data(), chunk_.size())};
}

void TextDecoder::refuseBinaryFormats() const {
  if (const auto advice = adviceOnBinary(unread_)) throw FileError(source_.path(), *advice);
}

void TextDecoder::detectEncoding() {
  for (const ByteOrderMark& mark : byteOrderMarks) {
    if (!startsWith(unread_, mark.bytes)) continue;
    unitSize_ = mark.unitSize;
    isBigEndian_ = mark.isBigEndian;
    // A program that does not know the mark keeps it as text and writes a second one.
    while (startsWith(unread_, mark.bytes)) unread_.remove_prefix(mark.bytes.size());
    return;
  }
  // Without a mark, UTF-16 shows in the zero halves of its first ASCII characters.
  if (unread_.size() < 4) return;
  const auto isZero = [this](std::size_t i) { return unread_[i] == '\0'; };
  if (isZero(0) != isZero(1) && isZero(0) == isZero(2) && isZero(1) == isZero(3)) {
    unitSize_ = 2;
    isBigEndian_ = isZero(0);
  }
}

void TextDecoder::transcodeUnread() {
  transcoded_.clear();
  for (std::size_t start = 0; start < unread_.size(); start += unitSize_) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < unitSize_; ++i) {
      const char byte = unread_[start + (isBigEndian_ ? i : unitSize_ - 1 - i)];
      unit = unit << 8 | static_cast<unsigned char>(byte);
    }
    if (highSurrogate_ != 0 && isLowSurrogate(unit)) {
      unit = 0x10000 + ((highSurrogate_ - 0xd800) << 10) + (unit - 0xdc00);
    } else if (highSurrogate_ != 0) {
      appendUtf8(replacementCharacter, transcoded_);
    }
    highSurrogate_ = isHighSurrogate(unit) ? unit : 0;
    if (highSurrogate_ == 0) appendUtf8(unit, transcoded_);
  }
}

void TextDecoder::appendWithLineFeeds(std::string_view piece, std::string& text) {
  while (!piece.empty()) {
    if (isAfterCarriageReturn_ && piece.front() == '\n') piece.remove_prefix(1);
    const std::size_t carriageReturn = piece.find('\r');
    text.append(piece.substr(0, carriageReturn));
    isAfterCarriageReturn_ = carriageReturn != std::string_view::npos;
    if (!isAfterCarriageReturn_) return;
    text += '\n';
    piece.remove_prefix(carriageReturn + 1);
  }
}

}  // namespace RBiCG::Format
