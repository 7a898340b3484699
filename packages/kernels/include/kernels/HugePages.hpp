/// \file
/// \brief Asks for large arrays to be on huge pages.

#ifndef RBICG_HUGE_PAGES_HPP
#define RBICG_HUGE_PAGES_HPP

#include <cstddef>
#include <vector>

namespace RBiCG::Details {

/// \brief For memory that has not been touched yet. It saves most page faults and TLB misses where
/// Linux gives huge pages only on request, and does nothing elsewhere.
void adviseHugePages(void* memory, std::size_t bytes);

template <class T>
void reserveLarge(std::vector<T>& vector, std::size_t count) {
  vector.reserve(count);
  adviseHugePages(vector.data(), count * sizeof(T));
}

/// \brief Lets all threads fetch the pages of new memory, which takes longer than filling them.
void touchPages(void* memory, std::size_t bytes);

/// \brief For `count` entries, all of which are about to be written.
template <class T>
void reserveToFill(std::vector<T>& vector, std::size_t count) {
  reserveLarge(vector, count);
  if (count > vector.size())
    touchPages(vector.data() + vector.size(), (count - vector.size()) * sizeof(T));
}

template <class T>
void resizeLarge(std::vector<T>& vector, std::size_t count) {
  reserveToFill(vector, count);
  vector.resize(count);
}

}  // namespace RBiCG::Details

#endif  // RBICG_HUGE_PAGES_HPP
