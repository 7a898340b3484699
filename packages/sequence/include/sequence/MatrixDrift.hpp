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
    for (auto* vector : {&probe_, &firstImage_, &lastImage_, &newImage_}) {
      *vector = Teuchos::rcp(new MultiVector<SC>(map, 1));
    }
    TpetraKernels<SC>::randomize(*probe_, 1);
    matrix.apply(*probe_, *firstImage_);
    newImage_->assign(*firstImage_);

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

  /// \brief Relative, and 0 for the same matrix. Collective.
  double changeOf(const CrsMatrix<SC>& matrix) {
    std::swap(lastImage_, newImage_);
    matrix.apply(*probe_, *newImage_);
    std::array<double, 3> own{}, sums{};
    const HostColumns<const SC> first(*firstImage_), last(*lastImage_), now(*newImage_);
    for (int i = 0; i < first.length(); ++i) {
      own[0] += std::norm(first[0][i] * inverseRowNorms_[i]);
      own[1] += std::norm((now[0][i] - first[0][i]) * inverseRowNorms_[i]);
      own[2] += std::norm((now[0][i] - last[0][i]) * inverseRowNorms_[i]);
    }
    Teuchos::reduceAll(*matrix.getComm(), Teuchos::REDUCE_SUM, 3, own.data(), sums.data());
    const auto relative = [&](double square) {
      // Messages may be added up in another order each time.
      constexpr double kRoundingError = 1e-15;
      return square <= kRoundingError * kRoundingError * sums[0] ? 0 : std::sqrt(square / sums[0]);
    };
    lastStep_ = relative(sums[2]);
    return relative(sums[1]);
  }

  /// \brief The same between the last two matrices.
  double lastStep() const { return lastStep_; }

 private:
  Teuchos::RCP<MultiVector<SC>> probe_, firstImage_, lastImage_, newImage_;
  double lastStep_ = 0;
  std::vector<double> inverseRowNorms_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_MATRIX_DRIFT_HPP
