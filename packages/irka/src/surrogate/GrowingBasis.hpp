/// \file
/// \brief Orthonormal vectors that are added to a few at a time.
#ifndef RBICG_GROWING_BASIS_HPP
#define RBICG_GROWING_BASIS_HPP

#include <utility>
#include <vector>

#include "models/TallMatrices.hpp"

namespace RBiCG::Details {

/// \brief All members are collective.
class GrowingBasis {
 public:
  int size() const { return size_; }
  int capacity() const {
    return storage_.is_null() ? 0 : static_cast<int>(storage_->getNumVectors());
  }
  /// \brief There must be at least one.
  Teuchos::RCP<const Tall> vectors() const {
    return storage_->subView(Teuchos::Range1D(0, size_ - 1));
  }

  void reserve(const Teuchos::RCP<const Map>& map, int count);

  /// \brief Adds what is new in each set of columns to its basis, as far as there is room. The
  /// bases stay equally large: a column that one of them has already is left out of all.
  static void extendTogether(
      const std::vector<std::pair<GrowingBasis*, Teuchos::RCP<Tall>>>& additions);

  /// \brief Keeps the span of the last `count` columns that were offered.
  /// \return The new vectors' coordinates in the old.
  DenseMatrix keepNewest(int count);

 private:
  Teuchos::RCP<Tall> storage_;
  int size_ = 0;
  DenseMatrix offered_;  // The coordinates of the last columns that were offered.
};

}  // namespace RBiCG::Details

#endif  // RBICG_GROWING_BASIS_HPP
