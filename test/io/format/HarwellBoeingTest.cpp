#include "FileTest.hpp"

namespace RBiCG::Testing {
namespace {

class HarwellBoeing : public FileTest {
 protected:
  Dense readRightHandSides(const std::string& content) const {
    Collector sink;
    EXPECT_TRUE(readEmbeddedRightHandSides(fileWith(content), sink));
    return sink.dense();
  }
};

// The lower triangle of a 2 by 2 matrix, with the values on line 7.
std::string triangle(const std::string& type, const std::string& format,
                     const std::string& values) {
  return "Title\n 3 1 1 1 0\n" + type + " 2 2 3 0\n(3I2) (3I2) " + format + "\n 1 3 4\n 1 2 2\n" +
         values;
}

std::string plainFile() { return triangle("RUA", "(3F4.1)", " 1.0 2.0 3.0\n"); }
Dense plainMatrix() { return {{1, 0}, {2, 3}}; }

std::string withRightHandSides(const std::string& typeLine, const std::string& data) {
  const std::string file = triangle("RUA", "(3F4.1) (3F5.1)\n" + typeLine, " 1.0 2.0 3.0\n" + data);
  return replaced(file, " 3 1 1 1 0", " 5 1 1 1 2");
}

TEST_F(HarwellBoeing, ReadsEveryType) {
  EXPECT_EQ(read(plainFile()), plainMatrix());
  EXPECT_EQ(read(triangle("RSA", "(3F4.1)", " 1.0 2.0 3.0\n")), (Dense{{1, 2}, {2, 3}}));
  EXPECT_EQ(read(triangle("RZA", "(3F4.1)", " 0.0 2.0 0.0\n")), (Dense{{0, -2}, {2, 0}}));
  EXPECT_EQ(read(triangle("IUA", "(3I2)", " 1-2 3\n")), (Dense{{1, 0}, {-2, 3}}));
  EXPECT_EQ(read(triangle("PSA", "", "")), (Dense{{1, 1}, {1, 1}}));
  EXPECT_EQ(read(triangle("CHA", "(3F4.1)", " 1.0 0.0 2.0\n 5.0 3.0 0.0\n")),
            (Dense{{1, Complex(2, -5)}, {Complex(2, 5), 3}}));
}

TEST_F(HarwellBoeing, ReadsRutherfordBoeingHeaders) {
  EXPECT_EQ(read("\n 3 1 1 1\nrra 1 2 1 0\n(3i1) (1i1) (1e8.1)\n112\n1\n 4.0e+00\n"),
            (Dense{{0, 4}}));
}

TEST_F(HarwellBoeing, TitleMayBeAnyText) {
  for (const char* title : {"", "%% 1", "1 2 3 4", "RUA 1"}) {
    EXPECT_EQ(read(replaced(plainFile(), "Title", title)), plainMatrix()) << title;
  }
}

TEST_F(HarwellBoeing, FollowsFortranFormats) {
  const std::vector<std::pair<std::string, std::string>> layouts = {
      {"(3D7.1)", "0.1D+010.2D+010.3D+01\n"},
      {"(1P,3D8.1)", " 1.0D 00 2.0D 00 0.3D 01\n"},
      {"(1P2E8.1)", " 1.0+000 0.2+001\n 3.0E+00\n"},
      {"(2P3F6.1)", " 100.0 200.0 300.0\n"},
      {"(-1P,3F3.1)", "0.10.20.3\n"},
      {"(1X, 3(1X,ES8.1E2))", "  1.00E+00 2.00E+00 3.00E+00\n"},
      {"(3(1PG7.1))", "1.0E+002.0E+0030.E-01\n"},
      {"(3F2.0)", " 1 2 3\n"},
      {"(3E25.16)", " 1.0 2.0 3.0\n"},  // narrower than declared
      {"(5F4.1)", " 1.0 2.0 3.0    57D 01\n"}};
  for (const auto& [format, values] : layouts) {
    EXPECT_EQ(read(triangle("RUA", format, values)), plainMatrix()) << format;
  }
}

TEST_F(HarwellBoeing, ReadsFullRightHandSides) {
  const std::string file = withRightHandSides("F 2 0", "  4.0  5.0  6.0\n  7.0\n");
  EXPECT_EQ(read(file), plainMatrix());
  EXPECT_EQ(readRightHandSides(file), (Dense{{4, 6}, {5, 7}}));
}

TEST_F(HarwellBoeing, ReadsSparseRightHandSides) {
  EXPECT_EQ(readRightHandSides(withRightHandSides("M 2 2", " 1 2 3\n 2 1\n  8.0  9.0\n")),
            (Dense{{0, 9}, {8, 0}}));
}

TEST_F(HarwellBoeing, SkipsGuessesAndSolutions) {
  const Dense expected = {{4}, {5}};
  EXPECT_EQ(readRightHandSides(withRightHandSides("FGX 1", "4.0 5.0\n0.0 0.0\n4.0 -1.0\n")),
            expected);
  EXPECT_EQ(readRightHandSides(withRightHandSides("F X 1", "4.0 5.0\n4.0 -1.0\n")), expected);
}

TEST_F(HarwellBoeing, ReportsAbsentRightHandSides) {
  Collector sink;
  EXPECT_FALSE(readEmbeddedRightHandSides(fileWith(plainFile()), sink));
  EXPECT_FALSE(readEmbeddedRightHandSides(fileWith(withRightHandSides("F 0 0", "")), sink));
  EXPECT_EQ(sink.numBegun, 0);
}

TEST_F(HarwellBoeing, RefusesBadHeaders) {
  expectRefusals({
      {triangle("RSE", "", ""),
       R"(:3: the type "RSE" is elemental; only assembled matrices are read)"},
      {triangle("XUA", "", ""),
       R"(:3: the type is "XUA"; expected R, C, I or P, then U, R, S, H or Z, then A)"},
      {"Title\n3 1 1 1\nRUA 2 2\n", ":3: the number of entries is missing"},
      {"Title\n3 1 1 1\nRUA 2 2 3\n", ":3: the file ends inside its header"},
      {triangle("RUA", "", ""), ":4: the format of the values is missing"},
      {withRightHandSides("Q 1", ""),
       R"(:5: expected the type of the right-hand sides, F or M, found "Q 1")"},
  });
  for (const std::string format : {"(3A8)", "(3F4.1", "(0F4.1)", "(3F0.1)", "()", "(99999999999I9)",
                                   "(999(999(999(1P))),I2)", "((((((I2))))))"}) {
    EXPECT_EQ(causeFor(triangle("RUA", format, "")),
              ":4: the format of the values, \"" + format + "\", is not understood");
  }
}

TEST_F(HarwellBoeing, RefusesBadStructure) {
  const auto with = [](const char* from, const char* to) {
    return replaced(plainFile(), from, to);
  };
  expectRefusals({
      {with(" 1 3 4", " 0 2 3"),
       R"(:5: the column pointer "0" is outside the range 1 to 1; this format counts from 1)"},
      {with(" 1 3 4", " 1 3 2"), R"(:5: the column pointer "2" is outside the range 3 to 4)"},
      {with(" 1 3 4", " 1 3 3"),
       ":5: the column pointers cover 2 entries, but the header promises 3"},
      {with(" 1 2 2", " 1 3 2"), R"(:6: the row index "3" is outside the range 1 to 2)"},
      {with(" 1 2 2", " 1   2"),
       R"x(:6: expected 3 of the row indices in the format "(3I2)", found "1   2")x"},
      {replaced(with(" 1 2 2", " 1 2 1"), "RUA", "RSA"),
       ":7: the entries (2, 1) and (1, 2) lie on opposite sides of the diagonal; store one "
       "triangle of a symmetric matrix, or declare it general"},
  });
}

TEST_F(HarwellBoeing, RefusesBadValues) {
  expectRefusals({
      {triangle("RUA", "(2F4.1)", " 1.0 2.0\n"),
       ":7: the file ends after 2 of the 3 values that its header promises"},
      {triangle("RUA", "(3F5.2)", " 1.25 2.25 3.2"),
       R"(:7: the file ends inside a number, at "3.2")"},
      {triangle("RUA", "(4F4.1)", " 1.0 2.0 3.0 4.0\n"),
       R"x(:7: expected 3 of the values in the format "(4F4.1)", found "1.0 2.0 3.0 4.0")x"},
      {plainFile() + " 4.0\n", R"(:8: found "4.0" after all that the header promises)"},
      {triangle("RUA", "(3F4.1)", " 1.0**** 3.0\n"), R"(:7: "****" is not a number)"},
      {triangle("RUA", "(3F4.1)", " 1.0 NaN 3.0\n"),
       R"(:7: the value "NaN" is not finite in double precision)"},
      {triangle("RUA", "(3F4.1)", " 1.0  20 3.0\n"),
       R"x(:7: the value "20" is ambiguous under the format "(3F4.1)"; write it with a decimal )x"
       "point"},
      {withRightHandSides("F 2 0", "  4.0  5.0  6.0\n"),
       ":9: the file ends after 3 of the 4 right-hand-side values that its header promises"},
  });
}

TEST_F(HarwellBoeing, NoticesTruncationAnywhere) {
  const std::string file = withRightHandSides("M 2 2", " 1 2 3\n 2 1\n 8.25 9.25");
  for (std::size_t length = 0; length < file.size(); ++length) {
    EXPECT_NE(causeFor(file.substr(0, length)), "no error") << length;
  }
}

}  // namespace
}  // namespace RBiCG::Testing
