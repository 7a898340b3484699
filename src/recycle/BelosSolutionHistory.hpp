/// \file
/// \brief The span of the last few solutions, which predicts the next.
#ifndef BELOS_SOLUTION_HISTORY_HPP
#define BELOS_SOLUTION_HISTORY_HPP

#include <algorithm>
#include <cmath>
#include <limits>

#include "BelosPreconditionedPair.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos::Details {

/// \brief Holds each side's last solutions as Q R, in the user's coordinates.
///
/// Neighbouring solutions are nearly parallel, and what they predict lies in their differences. An
/// orthonormal Q keeps those. Q serves the guess alone, so it costs nothing in the iterations.
template <class SC, class MV>
class SolutionHistory {
 public:
  using Matrix = SmallMatrix<SC>;

  int size(SystemSide side) const { return q_[side].size(); }

  /// \brief Computes A Q on the sides that are wanted, for fit().
  void computeImages(PreconditionedPair<SC, MV>& matrix, const BySide<bool>& isWanted) {
    BySide<Teuchos::RCP<MV>> in, out;
    for (const SystemSide side : kBothSides) {
      spare_[side].resize(isWanted[side] ? size(side) : 0);
      out[side] = spare_[side].view();
      if (!out[side].is_null()) in[side] = q_[side].view();
    }
    matrix.apply({{{in[0].get(), out[0].get()}, {in[1].get(), out[1].get()}}});
  }

  /// \brief Takes from the residual what the history can solve for, by least squares.
  /// \param solution Gets the matching combination added, times `unit`.
  /// \return The factor by which the residual shrank.
  double fit(SystemSide side, MV& residual, MV& solution, Magnitude<SC> unit) {
    const auto images = spare_[side].columns();
    const int m = images.count;
    VectorPass<SC, MV> test;
    const auto& gram = test.gram({images, residual});
    test.runUnchecked();
    if (!gram.colRange(m).isFinite()) throw NotFiniteError();
    // The images' squares can overflow where the solve itself is sound.
    if (m == 0 || !gram.isFinite() || normIn(gram, m) == 0) return 1;
    const Matrix t = orthonormalizer(gram.block(0, 0, m, m));
    Matrix weights = t * (t.adjoint() * gram.block(0, m, m, 1));
    RecyclingKernels<SC, MV>::agreeOn(weights, residual);
    if (!(SC(unit) * weights).isFinite()) return 1;

    VectorPass<SC, MV> pass;
    pass.update(solution).plus(q_[side].columns(), SC(unit) * weights);
    pass.update(residual).plus(images, SC(-1) * weights);
    const auto& after = pass.gram({residual});
    pass.run();
    return normIn(after) / normIn(gram, m);
  }

  /// \brief Adds a solution, which is overwritten, and forgets the oldest beyond the capacity.
  /// \param accuracy Directions below this share of the solutions are solver noise.
  void remember(SystemSide side, MV& solution, int capacity, double accuracy) {
    auto& q = q_[side];
    // The storage grows in steps, so that a short sequence takes little memory.
    constexpr int kStep = 4;
    const int room = std::max(q.capacity(), std::min(capacity, q.size() / kStep * kStep + kStep));
    if (spare_[side].capacity() != room) {
      spare_[side].reserve(solution, room);
      q.become({q.columns()}, Matrix::identity(q.size()), spare_[side]);
      spare_[side].reserve(solution, room);
    }
    if (q.size() == 0) r_[side] = Matrix();

    // Gram-Schmidt twice. The second correction is applied along with the new basis.
    VectorPass<SC, MV> first;
    const auto& h = first.products({q.columns()}, {solution});
    const auto& whole = first.gram({solution});
    first.runUnchecked();
    if (!canBeSquared(normIn(whole))) return;
    VectorPass<SC, MV> second;
    second.update(solution).plus(q.columns(), SC(-1) * h);
    const auto& correction = second.products({q.columns()}, {solution});
    const auto& rest = second.gram({solution});
    second.run();
    const auto leak = correction.frobeniusNorm();
    const bool isNew = normIn(rest) > kLeastNewPart * leak;
    const SC newNorm = isNew ? std::sqrt(realPart(rest(0)) - leak * leak) : 0;

    // [Q solution] toOrthonormal has orthonormal columns, in which the solutions are `all`.
    const int m = q.size();
    Matrix toOrthonormal = Matrix::identity(m + 1);
    toOrthonormal.setBlock(
        0, m,
        (isNew ? SC(1) / newNorm : SC(0)) * stacked({SC(-1) * correction, Matrix(1, 1, SC(1))}));
    const int older = std::min(r_[side].cols(), capacity - 1);
    Matrix all(m + 1, older + 1);
    all.setBlock(0, 0, r_[side].colRange(r_[side].cols() - older, older));
    all.setBlock(0, older,
                 SC(1 / normIn(whole)) * stacked({h + correction, Matrix(1, 1, newNorm)}));

    const double noise =
        std::max<double>(kShareOfAccuracy * std::min(accuracy, 1.0), kRoundingLevel);
    Matrix span = singularValueDecomposition(all).truncated(noise).left;
    RecyclingKernels<SC, MV>::agreeOn(span, solution);
    q.become({q.columns(), solution}, toOrthonormal * span, spare_[side]);
    r_[side] = span.adjoint() * all;
  }

 private:
  // Over what the second round of Gram-Schmidt removes. Less is rounding, and no new direction.
  static constexpr double kLeastNewPart = 10;
  // Solves as a rule end a little below their tolerance, so directions just under it still predict.
  static constexpr double kShareOfAccuracy = 0.1;
  // Of the small SVD.
  static constexpr double kRoundingLevel = 100 * kEpsilon<SC>;

  // With room to spare for the images, which are as large as the solutions are small.
  static bool canBeSquared(Magnitude<SC> norm) {
    const auto least = std::sqrt(std::numeric_limits<Magnitude<SC>>::min()) / kEpsilon<SC>;
    return norm > least && norm < 1 / least;
  }

  BySide<VectorBlock<SC, MV>> q_;
  BySide<VectorBlock<SC, MV>> spare_;  // Takes the images of Q, and later the next Q.
  BySide<Matrix> r_;
};

}  // namespace Belos::Details

#endif  // BELOS_SOLUTION_HISTORY_HPP
