/// \file
/// \brief Balanced truncation of a small model, over the frequencies of its table.
#ifndef RBICG_TRUNCATION_HPP
#define RBICG_TRUNCATION_HPP

#include "surrogate/ResponseTable.hpp"

namespace RBiCG::Details {

/// \brief The Gramians are integrals over the table, so they serve for a band too, and for a
/// projection with unstable poles of its own. Nothing here communicates.
class Truncation {
 public:
  Truncation(const SolvableModel& form, const ResponseTable& table);

  /// \brief The number of states that are more than rounding error.
  int rank() const { return right_.cols(); }
  /// \brief The first Hankel value that this order leaves out, over the largest.
  double tailAfter(int order) const;
  /// \brief The smallest order whose tail is below this share, or the rank.
  int orderWithTail(double share) const;

  /// \brief Orthonormal, in the coordinates of the model; at most as many as the rank.
  DenseMatrix V(int order) const { return leading(right_, order); }
  DenseMatrix W(int order) const { return leading(left_, order); }

 private:
  DenseMatrix leading(const DenseMatrix& columns, int order) const {
    return orthogonalFactorOf(columns.colRange(0, std::min(order, rank())));
  }

  std::vector<double> values_;
  DenseMatrix right_, left_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_TRUNCATION_HPP
