/// \file
/// \brief How far a matrix has moved since it was remembered.
#ifndef RBICG_MATRIX_DRIFT_HPP
#define RBICG_MATRIX_DRIFT_HPP

#include <array>
#include <cmath>
#include <vector>

#include "RBiCG_HostColumns.hpp"
#include "RBiCG_Solvers.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {

/// \brief One product with a fixed random vector stands for the matrix, in place of a copy of it.
template <class SC>
class MatrixDrift {
 public:
  /// \brief Whether a matrix with these maps has been remembered. Collective.
  bool knowsMapsOf(const CrsMatrix<SC>& matrix) const {
    return !probe_.is_null() && probe_->getMap()->isSameAs(*matrix.getDomainMap());
  }
  void forget() { probe_ = Teuchos::null; }

  /// \brief Collective.
  void remember(const CrsMatrix<SC>& matrix) {
    const auto map = matrix.getDomainMap();
    for (auto* vector : {&probe_, &firstImage_, &adjointImage_, &lastImage_, &newImage_}) {
      *vector = Teuchos::rcp(new MultiVector<SC>(map, 1));
    }
    TpetraKernels<SC>::randomize(*probe_, 1);
    matrix.apply(*probe_, *firstImage_);
    matrix.apply(*probe_, *adjointImage_, Teuchos::CONJ_TRANS);
    lastImage_->assign(*firstImage_);

    // Rows count relative to their size, where that is at hand.
    inverseRowNorms_.assign(localSize(*map), 1.0);
    if (!matrix.getRowMap()->isSameAs(*map)) return;
    const auto local = matrix.getLocalMatrixHost();
    for (int i = 0; i < localSize(*map); ++i) {
      double sum = 0;
      for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
        sum += std::abs(SC(local.values(e)));
      }
      if (sum > 0) inverseRowNorms_[i] = 1 / sum;
    }
  }

  /// \brief Compares a matrix with the remembered one, and with its adjoint. Collective.
  void lookAt(const CrsMatrix<SC>& matrix) {
    matrix.apply(*probe_, *newImage_);
    std::array<double, 4> own{};
    const HostColumns<const SC> first(*firstImage_), adjoint(*adjointImage_), last(*lastImage_),
        now(*newImage_);
    for (int i = 0; i < first.length(); ++i) {
      own[0] += std::norm(first[0][i] * inverseRowNorms_[i]);
      own[1] += std::norm((now[0][i] - first[0][i]) * inverseRowNorms_[i]);
      own[2] += std::norm((now[0][i] - last[0][i]) * inverseRowNorms_[i]);
      own[3] += std::norm((now[0][i] - adjoint[0][i]) * inverseRowNorms_[i]);
    }
    Teuchos::reduceAll(*matrix.getComm(), Teuchos::REDUCE_SUM, 4, own.data(), squares_.data());
  }

  /// \brief Whether the matrix that was looked at is clearly nearer to the adjoint.
  bool isNearerToAdjoint() const {
    // For a nearly symmetric matrix, the two distances differ by chance.
    constexpr double kClearlyLess = 0.7;
    return relative(squares_[3]) < kClearlyLess * relative(squares_[1]);
  }

  /// \brief Takes that matrix as the next. Returns its change: relative, and 0 for the same matrix.
  double advance() {
    std::swap(lastImage_, newImage_);
    lastStep_ = relative(squares_[2]);
    return relative(squares_[1]);
  }

  /// \brief The same between the last two matrices.
  double lastStep() const { return lastStep_; }

 private:
  double relative(double square) const {
    // Messages may be added up in another order each time.
    constexpr double kRoundingError = 1e-15;
    return square <= kRoundingError * kRoundingError * squares_[0]
               ? 0
               : std::sqrt(square / squares_[0]);
  }

  Teuchos::RCP<MultiVector<SC>> probe_, firstImage_, adjointImage_, lastImage_, newImage_;
  std::array<double, 4>
      squares_{};  // Of the first image, and of the distances from the three others.
  double lastStep_ = 0;
  std::vector<double> inverseRowNorms_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_MATRIX_DRIFT_HPP
