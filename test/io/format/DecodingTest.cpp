#include <gmock/gmock.h>

#include <sys/stat.h>
#include <unistd.h>

#include "FileTest.hpp"
#include "RBiCG_TextFile.hpp"

namespace RBiCG::Testing {
namespace {

using namespace std::string_literals;

class Decoding : public FileTest {
 protected:
  std::string text(std::string_view content) const {
    return readTextFile(fileWith(content), 1 << 20);
  }

  std::string causeForText(std::string_view content) const {
    return causeOf(pathOf("input"), [&] { text(content); });
  }
};

template <class Unit>
std::string encoded(const std::basic_string<Unit>& units, bool isBigEndian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> (8 * (isBigEndian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

constexpr const char* column = "%%MatrixMarket matrix array real general\n2 1\n1.5\n2.5\n";

TEST_F(Decoding, GivesUtf8FromEveryEncoding) {
  const std::string expected = "<a \u00e9\u20ac\U0001f600>\n";
  EXPECT_EQ(text("\xef\xbb\xbf" + expected), expected);
  EXPECT_EQ(text("\xef\xbb\xbf\xef\xbb\xbf" + expected), expected);
  for (const bool isBigEndian : {false, true}) {
    EXPECT_EQ(text(encoded(u"\ufeff<a \u00e9\u20ac\U0001f600>\r\n"s, isBigEndian)), expected);
    EXPECT_EQ(text(encoded(u"<a \u00e9\u20ac\U0001f600>\r"s, isBigEndian)), expected);
    EXPECT_EQ(text(gzipped(encoded(U"\ufeff<a \u00e9\u20ac\U0001f600>\n"s, isBigEndian))),
              expected);
  }
}

TEST_F(Decoding, ReplacesUnpairedSurrogates) {
  EXPECT_EQ(text(encoded(std::u16string{0xfeff, 0xd800, u'a', 0xdc00}, false)), "\ufffda\ufffd");
}

TEST_F(Decoding, CharactersAndLineEndsMaySpanChunks) {
  for (std::size_t padding = 32764; padding <= 32768; ++padding) {
    const std::u16string units = u"\ufeff" + std::u16string(padding, u' ') + u"\U0001f600\r\nx";
    EXPECT_EQ(text(encoded(units, false)), std::string(padding, ' ') + "\U0001f600\nx");
  }
  EXPECT_EQ(text(std::string(65535, ' ') + "\r\nx"), std::string(65535, ' ') + "\nx");
}

TEST_F(Decoding, CountsEveryKindOfLineEnd) {
  EXPECT_EQ(text("a\r\nb\rc\n\r\r\nd"), "a\nb\nc\n\n\nd");
  for (const char* lineEnd : {"\n", "\r\n", "\r"}) {
    EXPECT_EQ(read(replaced(column, "\n", lineEnd)), (Dense{{1.5}, {2.5}}));
    EXPECT_EQ(causeFor(replaced("1\n\nx\n", "\n", lineEnd)), R"(:3: "x" is not a number)");
  }
}

TEST_F(Decoding, ReadsMatricesInUtf16) {
  EXPECT_EQ(
      read(encoded(u"\ufeff%%MatrixMarket matrix array real general\r\n1 1\r\n2\r\n"s, false)),
      Dense{{2}});
}

TEST_F(Decoding, RefusesTextCutInsideACharacter) {
  const std::string cause = ": the UTF-16 text ends in the middle of a character";
  EXPECT_EQ(causeForText(encoded(u"\ufeffab"s, false) + "c"), cause);
  EXPECT_EQ(causeForText(encoded(std::u16string{0xfeff, 0xd800}, false)), cause);
}

TEST_F(Decoding, JoinsGzipMembersAndIgnoresPadding) {
  EXPECT_EQ(text(gzipped("ab") + gzipped("") + gzipped("c") + std::string(70000, '\0')), "abc");
}

TEST_F(Decoding, RefusesGzipTruncatedAnywhere) {
  const std::string whole = gzipped(column);
  for (std::size_t length = 2; length < whole.size(); ++length) {
    EXPECT_EQ(causeFor(whole.substr(0, length)), ": the gzip data are truncated") << length;
  }
}

TEST_F(Decoding, BlamesCorruptGzipRatherThanItsText) {
  const std::string cause = ": the gzip data are corrupt (incorrect data check)";
  EXPECT_EQ(causeFor(replaced(gzipped(column), "2.5", "3.5")), cause);
  EXPECT_EQ(causeFor(replaced(gzipped(column + std::string(200000, '\n')), "2.5", "2?5")), cause);
  EXPECT_EQ(causeFor(gzipped(column) + "more"),
            ": the gzip data are corrupt (incorrect header check)");
}

TEST_F(Decoding, NamesBinaryFormats) {
  expectRefusals({
      {gzipped(std::string(257, 'a') + "ustar\0"s), ": is a tar archive; unpack it first"},
      {gzipped(gzipped(column)), ": is compressed twice; unpack it first"},
      {"BZh91AY&SY", ": is compressed with bzip2; unpack it or use gzip"},
      {gzipped("MATLAB 5.0 MAT-file"), ": is a MATLAB file inside gzip; unpack it first"},
      {"1.0\n2.0\0\0\0"s, ":2: found a zero byte; the file is binary or damaged"},
  });
  for (const auto& [content, name] :
       {std::pair{"PK\x03\x04"s + std::string(26, '\0') + "indices.npy", "load_npz"},
        {"\0\x12\x7b\x50\0\0\0\6"s, "matrix in PETSc's"},
        {"\0\x12\x7b\x4e\0\0\0\6"s, "vector in PETSc's"},
        {"\2\0\0\0\7\0\0\0\3\0\0\0\0\0\0\0\2\0\0\0A\0"s, "version 4"},
        {"\0\0\3\xe8\0\0\0\1\0\0\0\1\0\0\0\0\0\0\0\2b\0"s, "version 4"}})
    EXPECT_THAT(causeFor(content), testing::HasSubstr(name));
  EXPECT_EQ(causeForText("<a>\n\0"s), ":2: found a zero byte; the file is binary or damaged");
}

TEST_F(Decoding, BoundsTextAfterDecoding) {
  const std::string path = fileWith(gzipped("abc\r\n"));
  EXPECT_EQ(readTextFile(path, 4), "abc\n");
  EXPECT_EQ(causeOf(path, [&] { readTextFile(path, 3); }), ": the text is longer than 3 bytes");
}

TEST_F(Decoding, EmptyFileIsTextButNoMatrix) {
  EXPECT_EQ(text(""), "");
  for (const std::string& content : {""s, " \n\n"s, "\xef\xbb\xbf"s, gzipped("")}) {
    EXPECT_EQ(causeFor(content), ": the file is empty");
  }
}

TEST_F(Decoding, RefusesWhatIsNotAFile) {
  EXPECT_EQ(causeOfReading(pathOf("absent")), ": cannot open: No such file or directory");
  EXPECT_EQ(causeOfReading(directory()), ": is a directory, not a file");
  ASSERT_EQ(::mkfifo(pathOf("pipe").c_str(), 0600), 0);
  EXPECT_EQ(causeOfReading(pathOf("pipe")),
            ": is a pipe or device; save its content to a file first");
}

TEST_F(Decoding, RefusesAnUnreadableFile) {
  const std::string path = fileWith(column);
  std::filesystem::permissions(path, std::filesystem::perms::none);
  if (::access(path.c_str(), R_OK) == 0) GTEST_SKIP() << "permissions do not bind this user";
  EXPECT_EQ(causeOfReading(path), ": cannot open: Permission denied");
}

}  // namespace
}  // namespace RBiCG::Testing
