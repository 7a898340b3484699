#include "FileTest.hpp"

namespace RBiCG::Testing {
namespace {

using MatrixMarket = FileTest;

std::string matrix(const std::string& rest) { return "%%MatrixMarket matrix " + rest; }
std::string coordinate(const std::string& rest) {
  return matrix("coordinate real general\n" + rest);
}
std::string scalar(const std::string& value) { return matrix("array real general\n1 1\n" + value); }

TEST_F(MatrixMarket, ReadsEveryField) {
  EXPECT_EQ(read(coordinate("2 3 2\n1 3 1.5\n2 1 -2\n")), (Dense{{0, 0, 1.5}, {-2, 0, 0}}));
  EXPECT_EQ(read(matrix("coordinate integer general\n1 2 1\n1 2 7\n")), (Dense{{0, 7}}));
  EXPECT_EQ(read(matrix("coordinate pattern general\n1 2 1\n1 2\n")), (Dense{{0, 1}}));
  const Collector complex = collect(fileWith(matrix("coordinate complex general\n1 2 1\n1 2 3 4")));
  EXPECT_TRUE(complex.shape.isComplex);
  EXPECT_EQ(complex.dense(), (Dense{{0, Complex(3, 4)}}));
}

TEST_F(MatrixMarket, MirrorsEitherTriangle) {
  const Complex z(2, 3);
  EXPECT_EQ(read(matrix("coordinate complex symmetric\n2 2 2\n1 1 2 3\n1 2 2 3\n")),
            (Dense{{z, z}, {z, 0}}));
  EXPECT_EQ(read(matrix("coordinate complex hermitian\n2 2 2\n1 1 5 0\n2 1 2 3\n")),
            (Dense{{5, std::conj(z)}, {z, 0}}));
  EXPECT_EQ(read(matrix("coordinate complex skew-symmetric\n2 2 2\n1 1 0 0\n2 1 2 3\n")),
            (Dense{{0, -z}, {z, 0}}));
}

TEST_F(MatrixMarket, ReadsArraysByColumns) {
  EXPECT_EQ(read(matrix("array real general\n2 2\n1\n2\n0\n4\n")), (Dense{{1, 0}, {2, 4}}));
  EXPECT_EQ(read(matrix("array real symmetric\n2 2\n1\n2\n3\n")), (Dense{{1, 2}, {2, 3}}));
  EXPECT_EQ(read(matrix("array real skew-symmetric\n3 3\n1\n2\n3\n")),
            (Dense{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}}));
  EXPECT_EQ(read(matrix("array real general\n1 3\n1 2\n3\n")), (Dense{{1, 2, 3}}));
}

TEST_F(MatrixMarket, ReadsVectorObjectsAsColumns) {
  EXPECT_EQ(read("%%MatrixMarket vector array real general\n2\n5\n6\n"), (Dense{{5}, {6}}));
  EXPECT_EQ(read("%%MatrixMarket vector coordinate real general\n2 1\n2 6\n"), (Dense{{0}, {6}}));
}

TEST_F(MatrixMarket, ReadsMatricesWithoutEntries) {
  EXPECT_EQ(read(coordinate("1 2 0\n")), (Dense{{0, 0}}));
  EXPECT_EQ(read(matrix("array real general\n0 0\n")), Dense{});
}

TEST_F(MatrixMarket, PassesOnDuplicatesAndExplicitZeros) {
  const Collector result = collect(fileWith(coordinate("1 2 3\n1 1 1\n1 2 0\n1 1 2\n")));
  EXPECT_EQ(result.entries.size(), 3U);
  EXPECT_EQ(result.dense(), (Dense{{3, 0}}));
}

TEST_F(MatrixMarket, AllowsFreeLayout) {
  EXPECT_EQ(read("\n% made by Zo\xc3\xab\n  %matrixmarket\tMATRIX  Coordinate Real GENERAL \n\n"
                 " % caf\xe9\n +1\t2  2 % sizes\n\n%\n  1 +1   5. \n1 2 .5 % last\n\n%\n\x1a"),
            (Dense{{5, 0.5}}));
}

TEST_F(MatrixMarket, ReadsNumbersOfCAndFortran) {
  const std::vector<std::pair<std::string, double>> numbers = {
      {"+1.5", 1.5}, {"1.5D+02", 150},       {"-1.5d-2", -0.015},
      {"1Q3", 1000}, {"1.0-100", 1e-100},    {"+.25+101", 2.5e100},
      {"1e-999", 0}, {"4.9e-324", 4.9e-324}, {"0.1000000000000000055511151231257827", 0.1}};
  for (const auto& [text, value] : numbers) EXPECT_EQ(read(scalar(text)), Dense{{value}}) << text;
}

TEST_F(MatrixMarket, RefusesWhatIsNotAFiniteNumber) {
  for (const std::string text :
       {"x", "1.5x", "+-1", "+", ".", "1e", "1D", "1-2", "1.0-2", "1.2.3", "0x10", "50%"}) {
    EXPECT_EQ(causeFor(scalar(text)), ":3: \"" + text + "\" is not a number");
  }
  for (const std::string text : {"nan", "-Inf", "1e999", "1.0+400"}) {
    EXPECT_EQ(causeFor(scalar(text)),
              ":3: the value \"" + text + "\" is not finite in double precision");
  }
  EXPECT_EQ(causeFor(scalar("1,5")),
            R"(:3: "1,5" is not a number; write it with a decimal point and no comma)");
}

TEST_F(MatrixMarket, QuotesTextShortAndEscaped) {
  EXPECT_EQ(causeFor(scalar("\x1b[2J\xff")), R"(:3: "\x1b[2J\xff" is not a number)");
  EXPECT_EQ(causeFor(scalar(std::string(999, 'x'))),
            ":3: \"" + std::string(40, 'x') + "...\" is not a number");
}

TEST_F(MatrixMarket, RefusesBadBanners) {
  expectRefusals({
      {"%%MatrixMarkt vector array real general\n1\n1\n",
       R"(:1: expected "%%MatrixMarket", found "%%MatrixMarkt vector array real general")"},
      {matrix("sparse real general\n"),
       R"(:1: the banner's format is "sparse"; expected one of: coordinate, array)"},
      {matrix("array real\n"),
       ":1: the banner's symmetry is missing; expected one of: general, symmetric, "
       "skew-symmetric, hermitian"},
      {matrix("array real general 1 1\n"), R"(:1: unexpected "1 1" at the end of the banner)"},
      {matrix("array pattern general\n"), ":1: a pattern needs the coordinate format"},
      {matrix("coordinate pattern skew-symmetric\n"), ":1: a pattern cannot be skew-symmetric"},
      {"%%MatrixMarket vector array real symmetric\n", ":1: a vector must be general"},
  });
}

TEST_F(MatrixMarket, RefusesBadSizeLines) {
  expectRefusals({
      {coordinate("% nothing\n"), ":2: the file ends before the size line"},
      {coordinate("2 2\n"), R"(:2: expected the size line "rows columns entries", found "2 2")"},
      {coordinate("2.5 2 0\n"), R"(:2: the number of rows "2.5" is not an integer)"},
      {coordinate("2 -2 0\n"),
       R"(:2: the number of columns "-2" is outside the range 0 to 2147483647)"},
      {matrix("array real symmetric\n2 3\n"),
       ":2: a symmetric matrix must be square, but this one is 2 by 3"},
  });
}

TEST_F(MatrixMarket, RefusesEntriesThatContradictTheHeader) {
  expectRefusals({
      {coordinate("2 2 2\n1 1 1\n\n"),
       ":3: the file ends after 1 of the 2 entries that its header promises"},
      {coordinate("2 2 1\n1 1 1\n\n2 2 1\n"),
       R"(:5: found "2 2 1" after the 1 entry that the header promises)"},
      {coordinate("2 2 1\n1 1\n"), R"(:3: expected an entry "row column value", found "1 1")"},
      {coordinate("2 2 1\n1 1 1 2\n"),
       R"(:3: expected an entry "row column value", found "1 1 1 2")"},
      {coordinate("2 2 1\n0 1 1\n"),
       R"(:3: the row index "0" is outside the range 1 to 2; this format counts from 1)"},
      {coordinate("2 2 1\n1 18446744073709551617 1\n"),
       R"(:3: the column index "18446744073709551617" is outside the range 1 to 2)"},
      {matrix("array real general\n2 2\n1 2\n3 4\n"),
       R"(:3: expected an entry "value", found "1 2")"},
      {matrix("array complex general\n1 1\n1\n"),
       R"(:3: expected an entry "real imaginary", found "1")"},
      {matrix("array integer general\n1 1\n1.5\n"),
       R"(:3: the value "1.5" has a fraction, but the header declares integers)"},
  });
}

TEST_F(MatrixMarket, RefusesEntriesThatContradictTheSymmetry) {
  expectRefusals({
      {matrix("coordinate real symmetric\n2 2 2\n2 1 5\n1 2 5\n"),
       ":4: the entries (2, 1) and (1, 2) lie on opposite sides of the diagonal; store one "
       "triangle of a symmetric matrix, or declare it general"},
      {matrix("coordinate real skew-symmetric\n2 2 1\n2 2 5\n"),
       ":3: the diagonal entry (2, 2) of a skew-symmetric matrix must be zero"},
      {matrix("array complex hermitian\n1 1\n1 1\n"),
       ":3: the diagonal entry (1, 1) of a Hermitian matrix must be real"},
  });
}

TEST_F(MatrixMarket, DeliversLargeFilesInBatches) {
  constexpr int size = 100000;
  std::string content = matrix("coordinate integer symmetric\n100001 100001 100000\n");
  for (int i = 1; i <= size; ++i)
    content += std::to_string(i + 1) + " 1 " + std::to_string(i) + "\n";
  const Collector result = collect(fileWith(gzipped(content)));
  ASSERT_EQ(result.entries.size(), 2U * size);
  EXPECT_EQ(result.largestBatch, 65536U);
  EXPECT_TRUE(std::all_of(result.entries.begin(), result.entries.end(), [](const auto& entry) {
    return entry.value == double(entry.row + entry.column);
  }));
}

TEST_F(MatrixMarket, ShapeNeedsOnlyTheHeader) {
  EXPECT_EQ(readMatrixShape(fileWith(coordinate("4 5 1\nnot an entry\n"))).columns, 5);
}

TEST_F(MatrixMarket, HasNoEmbeddedRightHandSides) {
  Collector sink;
  EXPECT_FALSE(readEmbeddedRightHandSides(fileWith(scalar("1")), sink));
  EXPECT_EQ(sink.numBegun, 0);
}

}  // namespace
}  // namespace RBiCG::Testing
