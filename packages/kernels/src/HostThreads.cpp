#include "kernels/HostThreads.hpp"

#include <algorithm>
#include <exception>
#include <vector>

#include "Kokkos_Core.hpp"

#include "kernels/BelosMaskedTraps.hpp"

namespace RBiCG::Details {

// A program on Epetra need not have started Kokkos.
int numHostThreads() {
  return Kokkos::is_initialized() ? Kokkos::DefaultHostExecutionSpace().concurrency() : 1;
}

int numTasksFor(int rows) {
  constexpr int kLeastRows = 2048;
  return std::clamp(rows / kLeastRows, 1, numHostThreads());
}

void forEachTask(const char* label, int count, const std::function<void(int)>& task) {
  if (count == 1) return task(0);  // Leaves the other threads asleep.
  const Kokkos::DefaultHostExecutionSpace space;
  Kokkos::parallel_for(label,
                       Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(space, 0, count),
                       [&task](int index) {
                         const Belos::Details::MaskedTraps masked;  // Each thread has its own.
                         task(index);
                       });
  space.fence();
}

void forEachThrowingTask(const char* label, int count, const std::function<void(int)>& task) {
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
  forEachTask(label, count, [&](int task) {
    work(firstRowOfTask(task, count, rows), firstRowOfTask(task + 1, count, rows));
  });
}

}  // namespace RBiCG::Details
