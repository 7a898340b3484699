/// \file
/// \brief Spreads a few large tasks over the host's threads: Kokkos's, or else OpenMP's.
#ifndef RBICG_HOST_THREADS_HPP
#define RBICG_HOST_THREADS_HPP

#include <functional>
#include <vector>

#include "kernels/CpuDispatch.hpp"

namespace RBiCG::Details {

/// \brief OMP_NUM_THREADS, or 0.
int threadsInEnvironment();

/// \brief As numThreads(), but 0 if nobody has chosen a number.
int chosenThreads();

/// \brief How many tasks a loop over this many rows is worth; a fork costs some microseconds.
int numTasksFor(int rows);

/// \brief task(0), ..., task(count - 1), in any order and on any threads.
///
/// A task must not throw, and must touch no RCP, and neither Kokkos nor MPI.
void forEachTask(const char* label, int count, const std::function<void(int)>& task);

/// \brief The same for tasks that may throw. The first one's exception is passed on.
void forEachThrowingTask(const char* label, int count, const std::function<void(int)>& task);

/// \brief Two jobs on this many rows, at the same time if that pays. Either may throw.
void runSideBySide(const char* label, int rows, const std::function<void()>& first,
                   const std::function<void()>& second);

/// \brief work(first, last) over ranges that make up [0, rows). It may throw.
void forEachRowRange(const char* label, int rows, const std::function<void(int, int)>& work);

/// \brief work(i) for each row, with the widest vector instructions. It is copied for each task.
template <class Work>
void forEachRow(const char* label, int rows, const Work& work) {
  forEachRowRange(label, rows, [&](int first, int last) {
    runVectorized([&](auto /*width*/) {
      const Work own = work;  // No store can change what this holds.
      for (int i = first; i < last; ++i) own(i);
    });
  });
}

/// \brief Where task number `task` of `count` starts, on a cache line's boundary.
inline int firstRowOfTask(int task, int count, int rows) {
  return task == count ? rows : static_cast<int>(static_cast<long long>(rows) * task / count) & ~7;
}

/// \brief What work(first, last) returns for ranges that make up [0, rows), in their order. It may
/// throw.
template <class Work>
auto resultsOfRowRanges(const char* label, int rows, const Work& work) {
  using Result = decltype(work(0, 0));
  static_assert(!std::is_same_v<Result, bool>, "threads cannot share a vector<bool>");
  const int count = numTasksFor(rows);
  std::vector<Result> results(count);
  forEachThrowingTask(label, count, [&](int task) {
    results[task] = work(firstRowOfTask(task, count, rows), firstRowOfTask(task + 1, count, rows));
  });
  return results;
}

/// \brief As Belos::Details::RowThreads::sum.
std::vector<double> sumOverRows(int rows, std::size_t count,
                                const std::function<void(int, int, double*)>& add);

/// \brief Whether holds(i) for all rows. Each thread stops at its first exception to that.
template <class Test>
bool holdsForAllRows(const char* label, int rows, const Test& holds) {
  const auto failures = resultsOfRowRanges(label, rows, [&](int first, int last) {
    while (first < last && holds(first)) ++first;
    return last - first;
  });
  return failures == std::vector<int>(failures.size());
}

}  // namespace RBiCG::Details

#endif  // RBICG_HOST_THREADS_HPP
