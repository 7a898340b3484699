#include "FortranFormat.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "Limits.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

// Recursive descent; each step returns false on what it does not understand.
class FormatParser {
 public:
  explicit FormatParser(std::string_view text) {
    for (const char c : text) {
      if (!isBlank(c)) text_ += toLower(c);
    }
  }

  std::vector<FortranField> parse() {
    if (!take('(') || !parseGroup(0) || position_ != text_.size()) return {};
    return std::move(fields_);
  }

 private:
  static constexpr int maxDepth = 4;

  bool take(char c) {
    if (position_ == text_.size() || text_[position_] != c) return false;
    ++position_;
    return true;
  }

  // Saturates just beyond the widest record, which advanceBy() then refuses.
  std::optional<int> takeNumber() {
    std::optional<int> number;
    for (; position_ < text_.size() && isDigit(text_[position_]); ++position_) {
      number = std::min(10 * number.value_or(0) + (text_[position_] - '0'), maxRecordWidth + 1);
    }
    return number;
  }

  bool advanceBy(int width) {
    column_ += width;
    return width > 0 && column_ <= maxRecordWidth;
  }

  bool parseGroup(int depth) {
    const int startColumn = column_;
    while (!take(')')) {
      if (!parseItem(depth)) return false;
      take(',');
    }
    // A group that takes no room could be repeated without ever meeting the width limit.
    return column_ > startColumn;
  }

  bool parseItem(int depth) {
    const bool isNegative = take('-');
    const std::optional<int> number = takeNumber();
    if (number && take('p')) {
      scale_ = isNegative ? -*number : *number;
      return true;
    }
    const int repeat = number.value_or(1);
    if (isNegative || repeat == 0) return false;
    if (take('x')) return advanceBy(repeat);
    const std::size_t start = position_;
    for (int i = 0; i < repeat; ++i) {
      position_ = start;
      if (!(take('(') ? depth < maxDepth && parseGroup(depth + 1) : parseField())) return false;
    }
    return true;
  }

  bool parseField() {
    FortranField field;
    field.offset = column_;
    field.isInteger = take('i');
    if (!field.isInteger && !takeRealDescriptor()) return false;
    field.width = takeNumber().value_or(0);
    const int digits = take('.') ? takeNumber().value_or(0) : 0;
    if (!field.isInteger) {
      field.decimals = digits;
      field.scale = scale_;
      if (take('e') && !takeNumber()) return false;  // the exponent's width affects only output
    }
    fields_.push_back(field);
    return advanceBy(field.width);
  }

  bool takeRealDescriptor() {
    if (!take('e')) return take('d') || take('f') || take('g');
    if (!take('s')) take('n');
    return true;
  }

  std::string text_;
  std::size_t position_ = 0;
  int column_ = 0;
  int scale_ = 0;
  std::vector<FortranField> fields_;
};

}  // namespace

std::optional<FortranFormat> parseFortranFormat(std::string_view text) {
  constexpr std::size_t maxLength = 80;
  if (text.size() > maxLength) return std::nullopt;
  FortranFormat format{std::string(text), FormatParser(text).parse()};
  if (format.fields.empty()) return std::nullopt;
  return format;
}

}  // namespace RBiCG::Format
