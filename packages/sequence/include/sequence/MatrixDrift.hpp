/// \file
/// \brief How far a matrix has moved since it was remembered.

#ifndef RBICG_MATRIX_DRIFT_HPP
#define RBICG_MATRIX_DRIFT_HPP

#include <array>
#include <vector>

#include "RBiCG_Solvers.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "sparse/sweeps/PairedProduct.hpp"

namespace RBiCG::Details {

/// \brief One product with a fixed random vector stands for the matrix, in place of a copy of it.
///
/// A change is the root mean square over the rows, each relative to its size and at most 1.
template <class SC>
class MatrixDrift {
 public:
  /// \brief Whether a matrix with these maps has been remembered. Collective.
  bool knowsMapsOf(const CrsMatrix<SC>& matrix) const {
    return isKnown_ && probe_->getMap()->isSameAs(*matrix.getDomainMap());
  }

  void forget() { isKnown_ = false; }

  /// \brief Collective.
  void remember(const CrsMatrix<SC>& matrix);

  /// \brief Compares a matrix with the remembered one, and with its adjoint. Collective.
  void lookAt(const CrsMatrix<SC>& matrix);

  /// \brief Whether the matrix that was looked at is clearly nearer to the adjoint.
  bool isNearerToAdjoint() const {
    // For a nearly symmetric matrix, the two distances differ by chance.
    constexpr double kClearlyLess = 0.7;
    return relative(sums_[FromAdjoint]) < kClearlyLess * relative(sums_[FromFirst]);
  }

  /// \brief Whether some of its rows have changed by about as much as their size.
  bool hasLargeRowChanges() const { return sums_[LargeChanges] > 0; }

  /// \brief Takes that matrix as the next. Returns its change, which is 0 for the same matrix.
  double advance() {
    std::swap(lastImage_, newImage_);
    lastStep_ = relative(sums_[FromLast]);
    return relative(sums_[FromFirst]);
  }

  /// \brief The same between the last two matrices.
  double lastStep() const { return lastStep_; }

 private:
  // Over the rows: the squares of the first image and of three distances, and a count.
  enum Sum { First, FromFirst, FromLast, FromAdjoint, LargeChanges, NumSums };

  double relative(double square) const {
    // Messages may be added up in another order each time.
    constexpr double kRoundingError = 1e-15;
    return square <= kRoundingError * kRoundingError * sums_[First]
               ? 0
               : std::sqrt(square / sums_[First]);
  }

  void multiply(const CrsMatrix<SC>& matrix, MultiVector<SC>& image, MultiVector<SC>* adjointImage);

  bool isKnown_ = false;
  Teuchos::RCP<MultiVector<SC>> probe_, firstImage_, adjointImage_, lastImage_, newImage_;
  std::vector<double> inverseRowNorms_;
  ProductStorage storage_;
  std::array<double, NumSums> sums_{};
  double lastStep_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_MATRIX_DRIFT_HPP
