#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

#include "FileTest.hpp"
#include "RBiCG_AtomicFile.hpp"

namespace RBiCG::Testing {
namespace {

namespace fs = std::filesystem;
using ::testing::ExitedWithCode;
using ::testing::KilledBySignal;
using AtomicWriting = FileTest;
using AtomicWritingDeathTest = FileTest;

TEST_F(AtomicWriting, TargetChangesOnlyOnCommit) {
  const std::string path = fileWith("old");
  const std::string large(200000, 'x');
  AtomicFile file(path);
  file.write("a");
  file.write(large);
  file.write("z");
  EXPECT_EQ(contentOf(path), "old");
  file.commit();
  EXPECT_EQ(contentOf(path), "a" + large + "z");
  EXPECT_EQ(numFiles(), 1);
  EXPECT_EQ(causeOf(path, [&] { file.write("late"); }),
            ": cannot write: the file was committed or has failed");
}

TEST_F(AtomicWriting, TemporaryIsHiddenAndRemoved) {
  {
    AtomicFile file(pathOf("x"));
    ASSERT_EQ(numFiles(), 1);
    EXPECT_EQ(fs::directory_iterator(directory())->path().filename().string().front(), '.');
  }
  EXPECT_EQ(numFiles(), 0);
}

TEST_F(AtomicWriting, FollowsTheUmask) {
  const mode_t previous = ::umask(027);
  writeFileAtomically(pathOf("x"), "");
  ::umask(previous);
  EXPECT_EQ(fs::status(pathOf("x")).permissions(), fs::perms(0640));
}

TEST_F(AtomicWriting, AcceptsTheLongestName) {
  const std::string path = pathOf(std::string(255, 'n'));
  writeFileAtomically(path, "content");
  EXPECT_EQ(contentOf(path), "content");
}

TEST_F(AtomicWriting, ReplacesALinkRatherThanWhatItPointsTo) {
  const std::string input = fileWith("input");
  fs::create_symlink(input, pathOf("link"));
  writeFileAtomically(pathOf("link"), "output");
  EXPECT_EQ(contentOf(input), "input");
  EXPECT_EQ(contentOf(pathOf("link")), "output");
}

TEST_F(AtomicWriting, RefusesImpossibleTargetsAtOnce) {
  const auto cause = [](const std::string& path) {
    return causeOf(path, [&] { const AtomicFile file(path); });
  };
  EXPECT_EQ(cause(pathOf("absent/x")), ": cannot write: No such file or directory");
  EXPECT_EQ(cause(directory()), ": is a directory, not a file");
  EXPECT_EQ(cause(""), "\"\": the file name is empty");
  ASSERT_EQ(::mkfifo(pathOf("pipe").c_str(), 0600), 0);
  EXPECT_EQ(cause(pathOf("pipe")), ": is a pipe or device, not a file");
}

TEST_F(AtomicWriting, FailedRenameRemovesTheTemporary) {
  AtomicFile file(pathOf("x"));
  fs::create_directory(pathOf("x"));
  EXPECT_EQ(causeOf(pathOf("x"), [&] { file.commit(); }), ": cannot write: Is a directory");
  EXPECT_EQ(numFiles(), 1);
}

TEST_F(AtomicWriting, CreatesDirectoriesAndLeavesThemEmpty) {
  requireWritableDirectory(pathOf("a/b/"));
  requireWritableDirectory(pathOf("a/b"));
  EXPECT_TRUE(fs::is_empty(pathOf("a/b")));
}

TEST_F(AtomicWriting, RefusesAFileAsDirectory) {
  const auto cause = [](const std::string& path) {
    return causeOf(path, [&] { requireWritableDirectory(path); });
  };
  EXPECT_EQ(cause(fileWith("")), ": exists but is not a directory");
  EXPECT_EQ(cause(fileWith("") + "/sub"), ": cannot create the directory: Not a directory");
}

// A limit on file size fails a write as a full disk does. Prints the error and exits.
template <class Action>
[[noreturn]] void runWithRoomFor(rlim_t bytes, const std::string& path, Action action) {
  removeUnfinishedFilesOnInterrupt();
  rlimit original{};
  ::getrlimit(RLIMIT_FSIZE, &original);
  const rlimit lowered{bytes, original.rlim_max};
  ::setrlimit(RLIMIT_FSIZE, &lowered);
  const std::string cause = causeOf(path, action);
  ::setrlimit(RLIMIT_FSIZE, &original);
  std::cerr << cause;
  std::_Exit(0);
}

TEST_F(AtomicWritingDeathTest, FailedWriteLeavesTheTargetUntouched) {
  const std::string path = fileWith("old");
  for (const std::size_t size : {1000, 1000000}) {
    const auto write = [&] { writeFileAtomically(path, std::string(size, 'x')); };
    EXPECT_EXIT(runWithRoomFor(100, path, write), ExitedWithCode(0),
                "^: cannot write: File too large$");
    EXPECT_EQ(contentOf(path), "old");
    EXPECT_EQ(numFiles(), 1);
  }
}

TEST_F(AtomicWritingDeathTest, DirectoryWithoutRoomIsRefused) {
  const auto probe = [&] { requireWritableDirectory(directory()); };
  EXPECT_EXIT(runWithRoomFor(0, directory(), probe), ExitedWithCode(0),
              "^: cannot write in the directory: File too large$");
  EXPECT_EQ(numFiles(), 0);
}

[[noreturn]] void interruptWriting(const std::string& directory, int signal, void (*before)(int)) {
  std::signal(signal, before);
  removeUnfinishedFilesOnInterrupt();
  removeUnfinishedFilesOnInterrupt();
  writeFileAtomically(directory + "/finished", "whole");
  AtomicFile first(directory + "/first");
  const AtomicFile second(directory + "/second");
  std::raise(signal);
  first.commit();
  std::_Exit(0);
}

TEST_F(AtomicWritingDeathTest, InterruptKeepsOnlyFinishedFiles) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    EXPECT_EXIT(interruptWriting(directory(), signal, SIG_DFL), KilledBySignal(signal), "");
    EXPECT_EQ(contentOf(pathOf("finished")), "whole");
    EXPECT_EQ(numFiles(), 1);
  }
}

TEST_F(AtomicWritingDeathTest, InterruptReachesAnEarlierHandler) {
  const auto handler = [](int) { std::_Exit(7); };
  EXPECT_EXIT(interruptWriting(directory(), SIGTERM, handler), ExitedWithCode(7), "");
  EXPECT_EQ(numFiles(), 1);
}

TEST_F(AtomicWritingDeathTest, IgnoredHangUpStaysIgnored) {
  EXPECT_EXIT(interruptWriting(directory(), SIGHUP, SIG_IGN), ExitedWithCode(0), "");
  EXPECT_TRUE(fs::exists(pathOf("first")));
}

TEST_F(AtomicWritingDeathTest, InterruptedChildSparesItsParentsFiles) {
  AtomicFile file(pathOf("parent"));
  file.write("kept");
  EXPECT_EXIT(interruptWriting(directory(), SIGTERM, SIG_DFL), KilledBySignal(SIGTERM), "");
  file.commit();
  EXPECT_EQ(contentOf(pathOf("parent")), "kept");
}

}  // namespace
}  // namespace RBiCG::Testing
