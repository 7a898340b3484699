// Each test sets its own number of threads, mostly more than there are cores.

#include <sys/wait.h>
#include <unistd.h>

#include <RBiCG_Threads.hpp>
#include <set>
#include <thread>

#include "kernels/Reductions.hpp"
#include "kernels/ThreadLedger.hpp"
#include "sparse/OwnRows.hpp"
#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

class Threads : public testing::Test {
 protected:
  static constexpr int kMany = 5;

  void SetUp() override {
    setNumThreads(kMany);
    if (numThreads() == 1) GTEST_SKIP() << "this build or run has no threads";
  }
  void TearDown() override { setNumThreads(before_); }

  static bool areKokkos() { return Kokkos::DefaultHostExecutionSpace().concurrency() > 1; }

  // The last solutions of a short sequence.
  static PartsSolver::System solveSequence(const std::string& type, Complex shift, double flow) {
    const auto solver =
        PartsSolver::create(parametersOf({"Preconditioner Type=" + type}), shift.imag() != 0);
    const Diffusion grid{150, 2, flow};
    PartsSolver::System system;
    for (int step = 0; step < 3; ++step) {
      const MatrixParts A = matrixOf(blockMap(grid.size()), shift.imag() != 0, [&](int i) {
        Row row = grid.rowOf(i);
        row.front().second += shift * (1 + 0.02 * step * noiseAt(i, 1));
        return row;
      });
      system = randomSystem(A, step);
      solveChecked(*solver, system, 1e-9);
    }
    return system;
  }

 private:
  int before_ = numThreads();
};

TEST_F(Threads, RunEachTaskOnceAndNestedOnesInPlace) {
  std::vector<std::vector<std::thread::id>> runners(2 * kMany + 1);
  Details::forEachTask("outer", static_cast<int>(runners.size()), [&](int task) {
    Details::forEachTask("inner", 3,
                         [&](int) { runners[task].push_back(std::this_thread::get_id()); });
  });
  std::set<std::thread::id> all;
  for (const auto& ids : runners) {
    ASSERT_THAT(ids, testing::AllOf(testing::SizeIs(3), testing::Each(ids.front())));
    all.insert(ids.front());
  }
  EXPECT_EQ(all.size(), numThreads());
}

TEST_F(Threads, PassOnTheFirstTasksException) {
  const auto work = [] {
    Details::forEachRowRange("throws", 100000, [](int first, int) {
      throw std::runtime_error("from " + std::to_string(first));
    });
  };
  EXPECT_EQ(errorOf(work), "from 0");
}

TEST_F(Threads, RefuseANumberThatCannotBe) {
  for (const int count : {0, -3, 1000000})
    EXPECT_THAT(errorOf([&] { setNumThreads(count); }),
                testing::HasSubstr("not " + std::to_string(count)));
}

TEST_F(Threads, TransposeAsOneDoes) {
  constexpr int kRows = 30000, kColumns = 7000;
  Details::Rows<double> rows;
  for (int i = 0; i < kRows; ++i) {
    // Some tasks have no entries, some a band, and some all columns.
    for (int k = 0; k < 3 && i > kRows / 4; ++k)
      rows.add(i < kRows / 2 ? i / 5 + k : static_cast<int>(noiseAt(i, k) * kColumns),
               noiseAt(i, 9 + k));
    rows.endRow();
  }
  const Details::Rows<double> shared = Details::transposed(rows, kColumns);
  setNumThreads(1);
  const Details::Rows<double> alone = Details::transposed(rows, kColumns);
  EXPECT_TRUE(shared.starts == alone.starts && shared.columns == alone.columns &&
              shared.values == alone.values);
}

TEST_F(Threads, NameTheFirstRowThatIsNotFinite) {
  const MatrixParts A = transformed(Diffusion{150}.matrix(), [](int i, int j, double value) {
    return i == j && i % 7000 == 6999 ? NAN : value;
  });
  EXPECT_THAT(errorOf([&] { Details::OwnRows<double>(*A.real, "Test"); }),
              testing::HasSubstr("row 7000 "));
}

TEST_F(Threads, GiveTheSameDigitsInEveryRunAndTheAnswerOfOne) {
  for (const std::string& type : availableTypes({"Jacobi", "ILUT", "Multigrid", "Direct"})) {
    for (const auto& [shift, flow] :
         {std::pair{Complex(0.3), 0.0}, {Complex(0.3), 0.5}, {Complex(0.3, 0.2), 0.0}}) {
      SCOPED_TRACE(type + ", flow " + std::to_string(flow) +
                   (shift.imag() != 0 ? ", complex" : ""));
      setNumThreads(kMany);
      const auto first = solveSequence(type, shift, flow), again = solveSequence(type, shift, flow);
      // On several ranks, MUMPS adds up its messages as they arrive.
      const double rounding = type == "Direct" && world()->getSize() > 1 ? 1e-7 : 0;
      EXPECT_LE(relativeDistance(first.x, again.x), rounding);
      EXPECT_LE(relativeDistance(first.y, again.y), rounding);
      setNumThreads(1);
      EXPECT_LT(relativeDistance(first.y, solveSequence(type, shift, flow).y), 1e-6);
    }
  }
}

TEST_F(Threads, MayChangeInNumberWithinASequence) {
  const Diffusion grid{150, 2, 0.3};
  for (const std::string& type : availableTypes({"ILUT", "Multigrid", "Direct"})) {
    const auto solver = solverWith(type);
    for (const int count : {3, 1, kMany, 2}) {
      setNumThreads(count);
      solveChecked(*solver, randomSystem(grid.matrix(0.01 + 1e-4 * count), count), 1e-9);
    }
  }
}

TEST_F(Threads, AreNotWaitedForAfterAFork) {
  if (areKokkos()) GTEST_SKIP() << "Kokkos's own threads do not survive a fork";
  const auto countRows = [] {
    return Details::sumOverRows(100000, 1,
                                [](int first, int last, double* sum) { *sum += last - first; })[0];
  };
  ASSERT_EQ(countRows(), 100000);
  const pid_t child = fork();
  if (child == 0) {
    alarm(20);
    _exit(countRows() == 100000 ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(ThreadShares, DoNotExceedTheCoresOfTheNode) {
  const int share = shareOfCores(*world());
  EXPECT_GE(share, 1);
  EXPECT_LE(Details::overRanks(*world(), Teuchos::REDUCE_SUM, share),
            std::max<int>(std::thread::hardware_concurrency(), world()->getSize()));
}

TEST(ThreadLedger, RestsOnlyWhileThreadsLoseTime) {
  // Loops with this much work, which take `seconds` on the threads. Returns the mean time of one.
  auto machine = [ledger = Details::ThreadLedger(), now = 0.0](double work,
                                                               double seconds) mutable {
    constexpr int kLoops = 100000;
    const double start = now;
    for (int loop = 0; loop < kLoops; ++loop) {
      const bool rests = ledger.shouldRest(now);
      if (!rests) ledger.noteLoop(now, now + seconds, work);
      now += rests ? work : seconds;
    }
    return (now - start) / kLoops;
  };
  EXPECT_NEAR(machine(1e-4, 6e-5), 6e-5, 1e-9);
  EXPECT_LT(machine(1e-4, 4e-3), 1.1e-4);
  EXPECT_LT(machine(1e-4, 6e-5), 6.2e-5);
}

}  // namespace
}  // namespace RBiCG::Testing
