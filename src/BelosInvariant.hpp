/// \file
/// \brief Checks on the solvers' own bookkeeping, which stay on in release builds.
#ifndef BELOS_INVARIANT_HPP
#define BELOS_INVARIANT_HPP

#include <stdexcept>
#include <string>

namespace Belos::Details {

/// \brief A fault of the library must end in an exception, and never in a write out of bounds.
inline void invariant(bool holds, const char* statement) {
  if (!holds) throw std::logic_error(std::string("RBiCG: internal error; expected ") + statement);
}

/// \brief Whether [first, first + count) lies within [0, size).
inline bool isWithin(int first, int count, int size) {
  return first >= 0 && count >= 0 && count <= size - first;
}

}  // namespace Belos::Details

#endif  // BELOS_INVARIANT_HPP
