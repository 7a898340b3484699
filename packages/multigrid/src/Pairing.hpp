/// \file
/// \brief Joins the primary and the dual system's matrices of a level on one pattern.
#ifndef RBICG_PAIRING_HPP
#define RBICG_PAIRING_HPP

#include <algorithm>
#include <utility>
#include <vector>

#include "RBiCG_Collective.hpp"
#include "sparse/DistributedRows.hpp"
#include "sparse/sweeps/PairedMatrix.hpp"

namespace RBiCG::Details {

/// \brief Goes through the rows of two matrices of one shape, whose ghosts are numbered alike. Each
/// task needs its own.
template <class T>
class RowPairs {
 public:
  RowPairs(const Rows<T>& primary, const DistributedRows<T>& dual)
      : primary_(primary), dual_(dual) {}

  /// \brief visit(column, primary, dual) in the dual's order, and then for what only the primary
  /// has.
  template <class Visit>
  void forEachIn(int i, const Visit& visit) {
    const int first = primary_.starts[i];
    const int last = primary_.starts[i + 1];
    const int* columns = primary_.columns.data();
    if (&primary_ == &dual_ ||
        std::equal(columns + first, columns + last, dual_.columns.data() + dual_.starts[i],
                   dual_.columns.data() + dual_.starts[i + 1])) {
      const T* dual = dual_.values.data() + dual_.starts[i];
      for (int e = first; e < last; ++e) visit(columns[e], primary_.values[e], *dual++);
      return;
    }
    entryOf_.resize(dual_.numColumns(), kNoEntry);
    for (int e = first; e < last; ++e) entryOf_[primary_.columns[e]] = e;
    int unmatched = last - first;
    for (int e = dual_.starts[i], end = dual_.starts[i + 1]; e < end; ++e) {
      const int match = std::exchange(entryOf_[dual_.columns[e]], kNoEntry);
      unmatched -= match == kNoEntry ? 0 : 1;
      visit(dual_.columns[e], match == kNoEntry ? T(0) : primary_.values[match], dual_.values[e]);
    }
    for (int e = first; unmatched > 0 && e < last; ++e) {
      if (std::exchange(entryOf_[primary_.columns[e]], kNoEntry) != kNoEntry)
        visit(primary_.columns[e], primary_.values[e], T(0));
    }
  }

 private:
  const Rows<T>& primary_;
  const DistributedRows<T>& dual_;
  std::vector<int> entryOf_;
};

/// \brief How the values of a matrix are stored. The adjoint is exact only if all ranks agree.
struct Storage {
  bool isSingle = false;
  bool isShared = false;
};

/// \brief Collective. Scaled values are near 1 at most, unless the matrix is far from symmetric.
/// \param factorOf Scales the entry in a row and column.
template <class T, class FactorOf>
Storage storageFor(const Comm& comm, const Rows<T>& primaryRows, const DistributedRows<T>& dualRows,
                   bool maySingle, const FactorOf& factorOf) {
  // A difference below the rounding to single precision changes no iteration.
  constexpr double kLeastDifference = 1e-8;
  // Rounding then leaves an error of a thousandth of the diagonal.
  constexpr double kLargestSingle = 1e4;
  const auto storageOf = [&](int first, int last) {
    RowPairs<T> pairs(primaryRows, dualRows);
    double difference = 0, largest = 0;
    for (int i = first; i < last; ++i) {
      pairs.forEachIn(i, [&](int j, T primary, T dual) {
        const double factor = factorOf(i, j);
        difference = std::max(difference, std::norm(factor * (primary - dual)));
        largest = std::max({largest, std::norm(factor * primary), std::norm(factor * dual)});
      });
    }
    return Storage{largest <= kLargestSingle * kLargestSingle,
                   difference <= kLeastDifference * kLeastDifference};
  };
  Storage own{maySingle, true};
  failTogether(comm, [&] {
    for (const Storage part :
         resultsOfRowRanges("RBiCG::storage", primaryRows.numRows(), storageOf))
      own = {own.isSingle && part.isSingle, own.isShared && part.isShared};
  });
  return {!onAnyRank(comm, !own.isSingle), !onAnyRank(comm, !own.isShared)};
}

/// \brief Fills a PairedMatrix row by row.
template <class T>
class PairedWriter {
 public:
  PairedWriter(PairedMatrix<T>& matrix, Storage storage, std::size_t likelyEntries)
      : matrix_(matrix), storage_(storage) {
    matrix.isShared = storage.isShared;
    reserveLarge(matrix.columns, likelyEntries);
    const std::size_t numValues = (storage.isShared ? 1 : 2) * likelyEntries;
    storage.isSingle ? reserveLarge(matrix.singleValues, numValues)
                     : reserveLarge(matrix.values, numValues);
  }

  void add(int column, T primary, T dual) {
    matrix_.columns.push_back(column);
    if (storage_.isShared) return store(0.5 * (primary + dual));
    store(primary);
    store(dual);
  }

 private:
  void store(T value) {
    if (storage_.isSingle) return matrix_.singleValues.push_back(SinglePrecision<T>(value));
    matrix_.values.push_back(value);
  }

  PairedMatrix<T>& matrix_;
  Storage storage_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PAIRING_HPP
