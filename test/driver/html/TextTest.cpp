#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "html/Markup.hpp"
#include "html/NumberText.hpp"

namespace RBiCG::Driver::Html {
namespace {

TEST(HtmlMarkup, EscapesWhatWouldBeMarkup) {
  EXPECT_EQ(escape("<a b=\"c\" d='&amp;'>"), "&lt;a b=&quot;c&quot; d=&#39;&amp;amp;&#39;&gt;");
}

TEST(HtmlMarkup, KeepsValidUtf8OfEveryLength) {
  const std::string text = "a \u00e9 \u884c \U0001d538";
  EXPECT_EQ(escape(text), text);
}

TEST(HtmlMarkup, SpellsOutInvisibleCharacters) {
  EXPECT_EQ(escape(std::string("a\0\n\x1b\x7f", 5)), R"(a\x00\x0a\x1b\x7f)");
  EXPECT_EQ(escape("\xc2\x85"), R"(\xc2\x85)");
  EXPECT_EQ(escape("\xef\xbf\xbf"), R"(\xef\xbf\xbf)");
  const std::string rightToLeftOverride{'\xe2', '\x80', '\xae'};
  EXPECT_EQ(escape(rightToLeftOverride), R"(\xe2\x80\xae)");
}

TEST(HtmlMarkup, SpellsOutInvalidUtf8) {
  EXPECT_EQ(escape("\x80\xff"), R"(\x80\xff)");
  EXPECT_EQ(escape("\xe2\x82"), R"(\xe2\x82)") << "cut short";
  EXPECT_EQ(escape("\xc0\xbc"), R"(\xc0\xbc)") << "an overlong <";
  EXPECT_EQ(escape("\xed\xa0\x80"), R"(\xed\xa0\x80)") << "a surrogate";
  EXPECT_EQ(escape("\xf4\x90\x80\x80"), R"(\xf4\x90\x80\x80)") << "beyond Unicode";
  EXPECT_EQ(escape("\xe2<b"), R"(\xe2&lt;b)") << "a lead byte must not swallow markup";
}

TEST(HtmlMarkup, EscapesAttributesAndDropsEmptyOnes) {
  EXPECT_EQ(textElement("p", {{"id", "\">"}, {"class", ""}}, "<"), "<p id=\"&quot;&gt;\">&lt;</p>");
}

TEST(HtmlNumberText, IsShort) {
  EXPECT_EQ(formatNumber(1.5e-8), "1.5e-8");
  EXPECT_EQ(formatNumber(-12345), "-1.23e4");
  EXPECT_EQ(formatNumber(-0.0), "0");
  EXPECT_EQ(formatCount(999), "999");
  EXPECT_EQ(formatCount(1234567), "1,234,567");
  EXPECT_EQ(formatComplex({1.5, -2}, 3), "1.5 - 2i");
  EXPECT_EQ(formatComplex({1.5, 0}, 3), "1.5");
  EXPECT_EQ(formatCoordinate(123.456), "123.5");
}

TEST(HtmlNumberText, SecondsChangeUnitWithoutAnExponent) {
  EXPECT_EQ(formatSeconds(0.0123), "12.3 ms");
  EXPECT_EQ(formatSeconds(0.9999), "1 s");
  EXPECT_EQ(formatSeconds(999.9), "1,000 s");
}

TEST(HtmlNumberText, SaysWhenANumberIsNotFinite) {
  EXPECT_EQ(formatNumber(NAN), "not finite");
  EXPECT_EQ(formatCount(HUGE_VAL), "not finite");
  EXPECT_EQ(formatComplex({1, NAN}, 3), "not finite");
  EXPECT_EQ(formatSeconds(NAN), "not finite");
}

}  // namespace
}  // namespace RBiCG::Driver::Html
