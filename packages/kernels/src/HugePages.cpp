#include "kernels/HugePages.hpp"

#include <algorithm>
#include <climits>
#include <memory>

#include "kernels/HostThreads.hpp"

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace RBiCG::Details {

void adviseHugePages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  if (std::align(kHugePage, kHugePage, memory, bytes) == nullptr) return;
  madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

void touchPages(void* memory, std::size_t bytes) {
  // A task gets at least a few hundred kilobytes.
  constexpr std::size_t kPage = 4096, kRowsForPage = 16;
  const std::size_t pages = bytes / kPage;
  const int count =
      numTasksFor(static_cast<int>(std::min<std::size_t>(pages * kRowsForPage, INT_MAX)));
  if (count == 1) return;
  forEachTask("RBiCG::touchPages", count, [&](int task) {
    for (std::size_t page = pages * task / count; page < pages * (task + 1) / count; ++page)
      static_cast<volatile char*>(memory)[page * kPage] = 0;
  });
}

}  // namespace RBiCG::Details
