#include <gmock/gmock.h>

#include "FileTest.hpp"

namespace RBiCG::Testing {
namespace {

using NumberList = FileTest;

TEST_F(NumberList, ReadsAColumnOrARowAsOneColumn) {
  for (const char* content :
       {"1.5\n0\n-3\n", "1.5 0\t-3", "# b\n\n +1.5D0\r\n% c\r\n0\r\n-3e0\r\n\r\n", "1.5, 0, -3\n",
        "1.5,0,-3\n", "1.5;0;-3\n", R"("1.5","0","-3")", "1.5,\n0,\n-3\n"}) {
    EXPECT_EQ(read(content), (Dense{{1.5}, {0}, {-3}})) << content;
  }
  EXPECT_EQ(read("7"), Dense{{7}});
  EXPECT_EQ(read("1.5,2.125"), (Dense{{1.5}, {2.125}}));
}

TEST_F(NumberList, RefusesCommasThatMayBelongToNumbers) {
  for (const std::string line : {"1,5", "1,5 2,5", "1,5;2,5", "1.234,5", "1,234,567", "1,234.5"}) {
    EXPECT_EQ(causeFor(line + "\n"),
              ":1: the comma in \"" + line +
                  "\" is ambiguous; use decimal points, and separate numbers with blanks");
  }
}

TEST_F(NumberList, RefusesTables) {
  for (const char* content : {"1 2\n3 4\n", "2 1\n5\n6\n", "1\n2 3\n", "1.0,2.0\n3.0,4.0\n"}) {
    EXPECT_EQ(causeFor(content),
              ":2: the numbers form a table; a list has one number a line or all on one line, and "
              "a matrix needs a Matrix Market or Harwell-Boeing header");
  }
}

TEST_F(NumberList, NamesTablesThatMayBeSparseMatrices) {
  for (const char* triplets : {"1 1 4.0\n2 1 -1.0\n", "0,0,4.5\n1,0,-1.5\n",
                               "1.0e+00 1.0e+00 4.0e+00\n2.0e+00 1.0e+00 5.0e-01\n"})
    EXPECT_THAT(causeFor(triplets), testing::HasSubstr("may be triplets"));
  EXPECT_THAT(causeFor("1,1, 1,1, 4.0e+00\n1,2, 1,1, -1.0e+00\n"), testing::HasSubstr("Abaqus"));
}

TEST_F(NumberList, ReadsATableWhereOneIsExpected) {
  struct Sink : MatrixSink {
    void begin(const MatrixShape& given) override { shape = given; }
    void add(const std::vector<MatrixEntry>& entries) override { last = entries.back(); }
    MatrixShape shape;
    MatrixEntry last;
  } sink;
  readMatrixEntries(fileWith("# x y\n0.5 0.25\n1.5 0.25\n7.5 0\n"), sink, Tables::Read);
  EXPECT_EQ(std::pair(sink.shape.rows, sink.shape.columns),
            (std::pair<std::int64_t, std::int64_t>(3, 2)));
  EXPECT_EQ(std::tuple(sink.last.row, sink.last.column, sink.last.value.real()),
            std::tuple(2, 0, 7.5));
  EXPECT_THROW(readMatrixShape(fileWith("1 2\n3\n"), Tables::Read), FileError);
}

TEST_F(NumberList, NeverJoinsTwoVariables) {
  for (const char* content :
       {"# name: u\n# rows: 2\n1\n2\n\n# name: v\n# rows: 1\n3\n", "# load\n1\n2\n# load\n3\n"})
    EXPECT_THAT(causeFor(content), testing::HasSubstr("a second variable begins"));
  EXPECT_EQ(read("# inlet\n1\n# outlet\n2\n# inlet\n"), (Dense{{1}, {2}}));
}

TEST_F(NumberList, RefusesOtherText) {
  expectRefusals({
      {"pressure\n1\n",
       ":1: expected a Matrix Market banner, a Harwell-Boeing header or a list of numbers, found "
       "\"pressure\""},
      {"1\n\ntwo\n", R"(:3: "two" is not a number)"},
      {"1\ninf\n", R"(:2: the value "inf" is not finite in double precision)"},
      {"1;;3\n", R"(:1: a number is missing in "1;;3")"},
      {"1,2,\n", R"(:1: a number is missing in "1,2,")"},
      {"1\n#DIV/0!\n3\n", R"(:2: found a spreadsheet's error value in "#DIV/0!")"},
      {"# nothing\n", ":1: the file holds only comments"},
  });
}

TEST_F(NumberList, ReadsAVeryLongRow) {
  std::string row;
  for (int i = 1; i <= 200000; ++i) row += std::to_string(i) + " ";
  const Collector result = collect(fileWith(row));
  ASSERT_EQ(result.shape.rows, 200000);
  EXPECT_EQ(result.entries.back().value, 200000.0);
}

}  // namespace
}  // namespace RBiCG::Testing
