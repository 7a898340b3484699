#include "kernels/HostThreads.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <numeric>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "Kokkos_Core.hpp"
#include "RBiCG_Threads.hpp"
#include "kernels/BelosMaskedTraps.hpp"
#include "kernels/ThreadLedger.hpp"

namespace RBiCG {
namespace {

// Far beyond the cores of a node. OpenMP ends the program if it cannot start a thread.
constexpr int kMostThreads = 1024;

std::atomic<int> requestedThreads = 0;
thread_local bool isInTask = false;

// OpenMP's threads do not survive a fork, and the thread that forked would wait for them for ever.
thread_local bool hasLostThreads = false;
[[maybe_unused]] const int kWatchesForks =
    pthread_atfork(nullptr, nullptr, [] { hasLostThreads = true; });

// A program on Epetra need not have started Kokkos.
bool usesKokkosThreads() {
  static const bool isSerial = std::string(Kokkos::DefaultHostExecutionSpace::name()) == "Serial";
  return !isSerial && Kokkos::is_initialized();
}

double secondsNow() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Task>
void spread(const char* label, int count, const Task& task) {
  if (usesKokkosThreads()) {
    const Kokkos::DefaultHostExecutionSpace space;
    Kokkos::parallel_for(
        label, Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(space, 0, count), task);
    return space.fence();
  }
#ifdef _OPENMP
  // Always the whole team: a smaller one would end the spare threads.
#pragma omp parallel for num_threads(numThreads()) schedule(static, 1)
#endif
  for (int index = 0; index < count; ++index) task(index);
}

}  // namespace

void setNumThreads(int count) {
  if (count < 1 || count > kMostThreads) {
    throw std::invalid_argument("the number of threads must be from 1 to " +
                                std::to_string(kMostThreads) + ", not " + std::to_string(count));
  }
  requestedThreads = count;
}

int numThreads() { return std::max(Details::chosenThreads(), 1); }

namespace Details {

int threadsInEnvironment() {
  static const int count = [] {
    const char* text = std::getenv("OMP_NUM_THREADS");
    return text != nullptr ? std::clamp<long>(std::strtol(text, nullptr, 10), 0, kMostThreads) : 0;
  }();
  return count;
}

int chosenThreads() {
  const int requested = requestedThreads;
  if (usesKokkosThreads()) {
    const int available = Kokkos::DefaultHostExecutionSpace().concurrency();
    return requested > 0 ? std::min(requested, available) : available;
  }
  const int wanted = requested > 0 ? requested : threadsInEnvironment();
#ifdef _OPENMP
  return wanted;
#else
  return std::min(wanted, 1);
#endif
}

int numTasksFor(int rows) {
  constexpr int kLeastRows = 2048;
  return isInTask ? 1 : std::clamp(rows / kLeastRows, 1, numThreads());
}

void forEachTask(const char* label, int count, const std::function<void(int)>& task) {
  if (count == 0) return;
  if (count == 1) return task(0);  // Leaves the other threads asleep.
  thread_local ThreadLedger ledger;
  const auto runAlone = [&task](int index) {
    const Belos::Details::MaskedTraps masked;  // Each thread has its own.
    const bool wasInTask = std::exchange(isInTask, true);
    task(index);
    isInTask = wasInTask;
  };
  const double start = secondsNow();
  if (isInTask || hasLostThreads || numThreads() == 1 || ledger.shouldRest(start)) {
    for (int index = 0; index < count; ++index) runAlone(index);
    return;
  }
  std::vector<double> seconds(count);
  spread(label, count, [&](int index) {
    const double begin = secondsNow();
    runAlone(index);
    seconds[index] = secondsNow() - begin;
  });
  ledger.noteLoop(start, secondsNow(), std::accumulate(seconds.begin(), seconds.end(), 0.0));
}

void forEachThrowingTask(const char* label, int count, const std::function<void(int)>& task) {
  if (count == 1) return task(0);
  std::vector<std::exception_ptr> errors(count);
  forEachTask(label, count, [&](int index) {
    try {
      task(index);
    } catch (...) {
      errors[index] = std::current_exception();
    }
  });
  for (const auto& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

void runSideBySide(const char* label, int rows, const std::function<void()>& first,
                   const std::function<void()>& second) {
  if (numTasksFor(rows) == 1) {
    first();
    second();
    return;
  }
  forEachThrowingTask(label, 2, [&](int task) { (task == 0 ? first : second)(); });
}

void forEachRowRange(const char* label, int rows, const std::function<void(int, int)>& work) {
  const int count = numTasksFor(rows);
  forEachThrowingTask(label, count, [&](int task) {
    work(firstRowOfTask(task, count, rows), firstRowOfTask(task + 1, count, rows));
  });
}

std::vector<double> sumOverRows(int rows, std::size_t count,
                                const std::function<void(int, int, double*)>& add) {
  // Keeps the sums of two tasks out of one cache line.
  constexpr std::size_t kGap = 16;
  const int tasks = numTasksFor(rows);
  std::vector<double> sums(tasks * (count + kGap));
  forEachTask("RBiCG::sumOverRows", tasks, [&](int task) {
    add(firstRowOfTask(task, tasks, rows), firstRowOfTask(task + 1, tasks, rows),
        &sums[task * (count + kGap)]);
  });
  for (int task = 1; task < tasks; ++task) {
    for (std::size_t i = 0; i < count; ++i) sums[i] += sums[task * (count + kGap) + i];
  }
  sums.resize(count);
  return sums;
}

}  // namespace Details
}  // namespace RBiCG
