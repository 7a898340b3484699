/// \file
/// \brief A matrix for each system of a pair, on one pattern.
#ifndef RBICG_PAIRED_MATRIX_HPP
#define RBICG_PAIRED_MATRIX_HPP

#include <complex>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "kernels/Pack.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

template <class SC>
using SinglePrecision = std::conditional_t<std::is_same_v<SC, double>, float, std::complex<float>>;

/// \brief Compressed rows with two values an entry: the primary system's and the dual's.
template <class SC>
struct PairedMatrix : Pattern {
  std::vector<SC> values;  ///< Empty if `singleValues` is used.
  std::vector<SinglePrecision<SC>> singleValues;
  bool isShared = false;  ///< Whether the two are the same, and are stored once.

  /// \brief Adds the entries of another's row to the last one, which stays open.
  void append(const PairedMatrix& other, int row) {
    isShared = other.isShared;
    const auto copy = [&](const auto& from, std::ptrdiff_t each, auto& to) {
      if (!from.empty())
        to.insert(to.end(), from.begin() + each * other.starts[row],
                  from.begin() + each * other.starts[row + 1]);
    };
    copy(other.columns, 1, columns);
    copy(other.values, isShared ? 1 : 2, values);
    copy(other.singleValues, isShared ? 1 : 2, singleValues);
  }

  std::size_t bytes() const {
    return (starts.size() + columns.size()) * sizeof(int) + values.size() * sizeof(SC) +
           singleValues.size() * sizeof(SinglePrecision<SC>);
  }
};

/// \brief Multiplies the rows with N interleaved vectors, in registers of `Width` doubles.
///
/// It holds the raw arrays, in locals that the compiler knows no store can change.
template <class SC, int N, int Width, class Stored, bool IsShared = false>
class RowReader {
 public:
  using P = Pack<SC, N, Width>;

  /// \param firstSide 1 for a single dual vector.
  template <class Value>
  RowReader(const PairedMatrix<Value>& matrix, int firstSide)
      : starts_(matrix.starts.data()), columns_(matrix.columns.data()) {
    if constexpr (std::is_same_v<Stored, Value>) {
      values_ = matrix.values.data();
    } else {
      values_ = matrix.singleValues.data();
    }
    if (values_ != nullptr && !IsShared) values_ += firstSide;
  }

  /// \brief sum - row * x.
  ///
  /// Step -1 runs through the row backwards. In a triangular solve, the entry next to the diagonal
  /// thus comes last, and the others need not wait for the row that was just solved.
  template <int Step>
  P subtractRow(P sum, int row, const SC* x) const {
    std::ptrdiff_t e = Step > 0 ? starts_[row] : starts_[row + 1] - 1;
    int count = starts_[row + 1] - starts_[row];
    P other{};
    for (; count > 2; count -= 2, e += 2 * Step) {
      prefetchAhead<Step>(columns_ + e);
      prefetchAhead<Step>(values_ + kValuesInEntry * e, kValuesInEntry);
      sum -= term(e, x);
      other -= term(e + Step, x);
    }
    sum += other;
    if (count > 0) sum -= term(e, x);
    if (count > 1) sum -= term(e + Step, x);
    return sum;
  }

 private:
  static constexpr int kValuesInEntry = IsShared ? 1 : 2;

  P term(std::ptrdiff_t e, const SC* x) const {
    const P known = P::load(x + static_cast<std::size_t>(columns_[e]) * N);
    if constexpr (N == 1 || IsShared) {
      return known.timesStored(values_[kValuesInEntry * e]);
    } else {
      return P::alternating(values_ + 2 * e) * known;
    }
  }

  const int* starts_;
  const int* columns_;
  const Stored* values_ = nullptr;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PAIRED_MATRIX_HPP
