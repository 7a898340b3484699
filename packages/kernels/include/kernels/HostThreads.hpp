/// \file
/// \brief Spreads a few large tasks over the threads of Kokkos's host execution space.
#ifndef RBICG_HOST_THREADS_HPP
#define RBICG_HOST_THREADS_HPP

#include <functional>

#include "kernels/CpuDispatch.hpp"

namespace RBiCG::Details {

int numHostThreads();

/// \brief How many tasks a loop over this many rows is worth; a fork costs some microseconds.
int numTasksFor(int rows);

/// \brief task(0), ..., task(count - 1) as one Kokkos kernel. A task must not throw.
void forEachTask(const char* label, int count, const std::function<void(int)>& task);

/// \brief The same for tasks that may throw. The first one's exception is passed on.
void forEachThrowingTask(const char* label, int count, const std::function<void(int)>& task);

/// \brief Two jobs on this many rows, at the same time if that pays. Either may throw.
void runSideBySide(const char* label, int rows, const std::function<void()>& first,
                   const std::function<void()>& second);

/// \brief work(first, last) over ranges that make up [0, rows).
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

}  // namespace RBiCG::Details

#endif  // RBICG_HOST_THREADS_HPP
