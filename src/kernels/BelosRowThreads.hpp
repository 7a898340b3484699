/// \file
/// \brief Threads for the few loops over the entries of a vector.
#ifndef BELOS_ROW_THREADS_HPP
#define BELOS_ROW_THREADS_HPP

#include <cstddef>
#include <functional>
#include <vector>

namespace Belos::Details {

/// \brief This package has no threads of its own. A library that has may put them here.
struct RowThreads {
  /// \brief add(first, last, sums) adds the share of a range of rows to `count` sums.
  using Terms = std::function<void(int, int, double*)>;

  static std::vector<double> sumAlone(int rows, std::size_t count, const Terms& add) {
    std::vector<double> sums(count);
    add(0, rows, sums.data());
    return sums;
  }

  /// \brief Over ranges that make up [0, rows), with a result that repeats.
  static inline decltype(&sumAlone) sum = &sumAlone;
};

}  // namespace Belos::Details

#endif  // BELOS_ROW_THREADS_HPP
