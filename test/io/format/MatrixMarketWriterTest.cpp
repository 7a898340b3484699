#include <clocale>
#include <cmath>
#include <cstring>
#include <limits>
#include <locale>
#include <random>

#include "FileTest.hpp"
#include "RBiCG_MatrixMarketWriter.hpp"

namespace RBiCG::Testing {
namespace {

class MatrixMarketWriter : public FileTest {
 protected:
  std::string path() const { return pathOf("output.mtx"); }

  template <class Action>
  std::string cause(Action action) const {
    return causeOf(path(), action);
  }

  void expectPlainNumbers() const {
    CoordinateWriter writer(path(), {2000, 1, false}, 1);
    writer.add({1999, 0, 1234.5});
    writer.commit();
    EXPECT_EQ(contentOf(path()),
              "%%MatrixMarket matrix coordinate real general\n2000 1 1\n2000 1 1234.5\n");
    EXPECT_EQ(collect(path()).entries.at(0).value, 1234.5);
  }
};

TEST_F(MatrixMarketWriter, WritesArraysByColumns) {
  ArrayWriter writer(path(), {2, 2, false});
  for (const double value : {0.1, 0.0, -3.0, 1e100}) writer.add(value);
  writer.commit();
  EXPECT_EQ(contentOf(path()),
            "%%MatrixMarket matrix array real general\n2 2\n0.1\n0\n-3\n1e+100\n");
}

TEST_F(MatrixMarketWriter, WritesCoordinatesFromOne) {
  CoordinateWriter writer(path(), {2, 3, true}, 2);
  writer.add({1, 2, {0.5, -2}});
  writer.add({0, 0, 0});
  writer.commit();
  EXPECT_EQ(contentOf(path()),
            "%%MatrixMarket matrix coordinate complex general\n2 3 2\n2 3 0.5 -2\n1 1 0 0\n");
}

TEST_F(MatrixMarketWriter, ValuesRoundTripExactly) {
  using Range = std::numeric_limits<double>;
  std::vector<double> values = {-0.0, Range::denorm_min(), -Range::min(), Range::lowest(), 1e23};
  std::mt19937_64 random(1);
  while (values.size() < 20000) {
    const std::uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (std::isfinite(value)) values.push_back(value);
  }
  ArrayWriter writer(path(), {std::int64_t(values.size()), 1, true});
  for (const double value : values) writer.add({value, -value});
  writer.commit();

  const Collector result = collect(path());
  ASSERT_EQ(result.entries.size(), values.size());
  EXPECT_TRUE(std::signbit(result.entries[0].value.real()));
  for (const MatrixEntry& entry : result.entries) {
    ASSERT_EQ(entry.value, Complex(values[entry.row], -values[entry.row]));
  }
}

TEST_F(MatrixMarketWriter, RefusesWrongCounts) {
  {
    ArrayWriter array(path(), {1, 1, false});
    EXPECT_EQ(cause([&] { array.commit(); }), ": was given 0 entries, but its header promises 1");
    array.add(1);
    EXPECT_EQ(cause([&] { array.add(2); }), ": was given 2 entries, but its header promises 1");
    EXPECT_EQ(cause([&] { array.commit(); }), ": was given 2 entries, but its header promises 1");

    CoordinateWriter sparse(path(), {1, 1, false}, 1);
    EXPECT_EQ(cause([&] { sparse.commit(); }), ": was given 0 entries, but its header promises 1");
    sparse.add({});
    EXPECT_EQ(cause([&] { sparse.add({}); }), ": was given 2 entries, but its header promises 1");
  }
  EXPECT_EQ(numFiles(), 0);
}

TEST_F(MatrixMarketWriter, RefusesWhatCouldNotBeReadBack) {
  ArrayWriter array(path(), {2, 1, true});
  array.add(1);
  const Complex notANumber(0, std::numeric_limits<double>::quiet_NaN());
  EXPECT_EQ(cause([&] { array.add(notANumber); }), ": the entry (2, 1) is not finite");

  CoordinateWriter sparse(path(), {2, 2, false}, 1);
  const auto causeOfAdding = [&](MatrixEntry entry) { return cause([&] { sparse.add(entry); }); };
  EXPECT_EQ(causeOfAdding({0, 1, HUGE_VAL}), ": the entry (1, 2) is not finite");
  EXPECT_EQ(causeOfAdding({2, 0, 1}), ": the entry (3, 1) is outside the matrix");
  EXPECT_EQ(causeOfAdding({0, 0, {1, 1}}), ": the entry (1, 1) is complex, but the file is real");

  const MatrixShape negative{-1, 1, false};
  EXPECT_EQ(cause([&] { const ArrayWriter writer(path(), negative); }),
            ": the dimension -1 is outside the range 0 to 2147483647");
}

TEST_F(MatrixMarketWriter, StreamLocaleChangesNothing) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale previous = std::locale::global({std::locale::classic(), new DecimalComma});
  expectPlainNumbers();
  std::locale::global(previous);
}

TEST_F(MatrixMarketWriter, CLibraryLocaleChangesNothing) {
  if (std::setlocale(LC_NUMERIC, "de_DE.UTF-8") == nullptr) {
    GTEST_SKIP() << "the locale de_DE.UTF-8 is not installed";
  }
  expectPlainNumbers();
  std::setlocale(LC_NUMERIC, "C");
}

}  // namespace
}  // namespace RBiCG::Testing
