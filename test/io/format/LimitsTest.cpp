#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "FileTest.hpp"

#if defined(__SANITIZE_ADDRESS__)
#define RBICG_HAS_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define RBICG_HAS_ADDRESS_SANITIZER
#endif
#endif

namespace RBiCG::Testing {
namespace {

using Limits = FileTest;

constexpr std::size_t mebibyte = 1 << 20;

std::string sparseFile(const std::string& rest) {
  return "%%MatrixMarket matrix coordinate real general\n" + rest;
}

TEST_F(Limits, DimensionsEndAtTheLargestInt) {
  const Collector largest =
      collect(fileWith(sparseFile("2147483647 2147483647 1\n2147483647 1 5\n")));
  EXPECT_EQ(largest.entries.at(0).row, 2147483646);
  EXPECT_EQ(causeFor(sparseFile("2147483648 1 0\n")),
            R"(:2: the number of rows "2147483648" is outside the range 0 to 2147483647)");
}

TEST_F(Limits, ImpossiblePromisesAreRefusedBeforeTheSinkAllocates) {
  const Refusals promises = {
      {sparseFile("9 9 1000\n1 1 1\n"), ":2: the header promises 1000 entries"},
      {gzipped(sparseFile("9 9 100000\n1 1 1\n")), ":2: the header promises 100000 entries"},
      {"%%MatrixMarket matrix array complex general\n2147483647 2147483647\n",
       ":2: the header promises 4611686014132420609 entries"},
      {"Title\n3 1 1 1\nRUA 9 2000000000 1\n", ":3: the header promises 2000000000 columns"},
      {"Title\n3 1 1 1\nRUA 9 9 2000000000\n", ":3: the header promises 2000000000 entries"},
      {"Title\n3 1 1 1 1\nRUA 9 9 0\n(9I2)(9I2)(F4.1)(F4.1)\nF 1000\n",
       ":5: the header promises 1000 right-hand sides"}};
  for (const auto& [content, promise] : promises) {
    const std::string path = fileWith(content);
    const std::string cause =
        promise + ", more than a file of " + std::to_string(content.size()) + " bytes can hold";
    Collector sink;
    EXPECT_EQ(causeOf(path, [&] { readMatrixShape(path); }), cause);
    EXPECT_EQ(causeOf(path, [&] { readMatrixEntries(path, sink); }), cause);
    EXPECT_EQ(sink.numBegun, 0);
  }
}

class LimitsDeathTest : public FileTest {
 protected:
  void SetUp() override {
    FileTest::SetUp();
#ifdef RBICG_HAS_ADDRESS_SANITIZER
    GTEST_SKIP() << "AddressSanitizer does not work under a cap on memory";
#endif
    if (addressSpaceInUse() == 0) GTEST_SKIP() << "the size of this process is not known";
  }

  std::string fileRepeating(const std::string& head, const std::string& piece, int count) const {
    const std::string path = fileWith(head);
    std::ofstream file(path, std::ios::app);
    for (int i = 0; i < count; ++i) file << piece;
    return path;
  }

  // Prints the number of entries or the error. Running out of memory fails the death test.
  [[noreturn]] static void readWithin(std::size_t allowance, const std::string& path) {
    struct Counter : MatrixSink {
      void begin(const MatrixShape&) override {}
      void add(const std::vector<MatrixEntry>& entries) override { count += entries.size(); }
      std::size_t count = 0;
    } counter;
    const rlim_t cap = addressSpaceInUse() + allowance;
    const rlimit limit{cap, cap};
    if (::setrlimit(RLIMIT_AS, &limit) != 0) std::_Exit(1);
    std::cerr << causeOf(path, [&] { readMatrixEntries(path, counter); });
    std::cerr << "; " << counter.count << " entries";
    std::_Exit(0);
  }

 private:
  static std::size_t addressSpaceInUse() {
    std::size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    return pages * ::sysconf(_SC_PAGESIZE);
  }
};

TEST_F(LimitsDeathTest, MatrixMarketFileMayBeLargerThanMemory) {
  const std::string path = fileRepeating(sparseFile("2147483647 2147483647 1000000\n"),
                                         "2147483647 2147483647 1.25\n", 1000000);
  EXPECT_EXIT(readWithin(8 * mebibyte, path), ::testing::ExitedWithCode(0),
              "no error; 1000000 entries");
}

TEST_F(LimitsDeathTest, EndlessLineIsRefused) {
  const std::string path = fileRepeating(sparseFile(""), std::string(mebibyte, '1'), 65);
  std::filesystem::resize_file(path, 1024 * mebibyte);
  EXPECT_EXIT(readWithin(256 * mebibyte, path), ::testing::ExitedWithCode(0),
              ":2: the line is longer than 64 MiB");
}

TEST_F(LimitsDeathTest, PlausiblePromiseIsNotAllocatedEither) {
  const std::string content = "Title\n3 1 1 1\nRUA 1 1 50000000\n(2I9)(9I2)(F4.1)\n1 50000001\n";
  const std::string path = fileWith(gzipped(content + std::string(100000, '\n')));
  EXPECT_EXIT(readWithin(8 * mebibyte, path), ::testing::ExitedWithCode(0),
              ":5: the file ends after 0 of the 50000000 row indices");
}

}  // namespace
}  // namespace RBiCG::Testing
