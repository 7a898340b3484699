#include <gmock/gmock.h>

#include <chrono>
#include <thread>

#include "driver/Console.hpp"
#include "driver/Pace.hpp"

namespace RBiCG::Driver {
namespace {

TEST(Pace, ForecastsTheRestWithoutTheFirstSystemsSetUp) {
  Pace pace(200);
  EXPECT_EQ(pace.text(), "0 of 200 done");
  pace.noteDone(1, 60);
  EXPECT_EQ(pace.text(), "1 of 200 done");
  pace.noteDone(20, 79);
  EXPECT_EQ(pace.text(), "20 of 200 done, about 3 min left");
  pace.noteDone(170, 229);
  EXPECT_EQ(pace.text(), "170 of 200 done, about 30 s left");
}

TEST(Pace, AsksForFewLinesAndNoneInAShortRun) {
  const auto linesOver = [](double seconds) {
    Pace pace(1000);
    int lines = 0;
    for (int done = 1; done <= 1000; ++done)
      lines += pace.noteDone(done, done * seconds / 1000) ? 1 : 0;
    return lines;
  };
  EXPECT_EQ(linesOver(4), 0);
  EXPECT_EQ(linesOver(62), 12);
}

TEST(Console, NamesWorkThatNeverCallsBack) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  {
    Console console(false), silent(true);
    console.progress("factoring \033[2J");
    silent.progress("unseen");
    // A log gets its first such line after five seconds.
    std::this_thread::sleep_for(std::chrono::seconds(7));
    console.line("done");
  }
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_THAT(testing::internal::GetCapturedStdout(),
              testing::MatchesRegex("(\\[[0-9]+ s\\] factoring [^\033\n]*\n)+done\n"));
}

}  // namespace
}  // namespace RBiCG::Driver
