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

/// \brief Holds each side's last solutions as Q R, in preconditioned coordinates.
///
/// Neighbouring solutions are nearly parallel, and what they predict lies in their differences. An
/// orthonormal Q keeps those. Q serves the guess alone, so it costs nothing in the iterations.
template <class SC, class MV>
class SolutionHistory {
 public:
  using Matrix = SmallMatrix<SC>;

  int size(SystemSide side) const { return q_[side].size(); }

  /// \brief Takes from each residual what the history can solve for, by least squares.
  /// \param residuals Null for a side to leave alone.
  /// \param updates Get the matching solutions added.
  /// \return The larger of the factors by which the residuals shrank.
  double improveGuesses(PreconditionedPair<SC, MV>& pair, const BySide<MV*>& residuals,
                        const BySide<MV*>& updates) {
    BySide<Teuchos::RCP<MV>> in, out;
    for (const SystemSide side : kBothSides) {
      spare_[side].resize(residuals[side] != nullptr ? size(side) : 0);
      out[side] = spare_[side].view();
      if (!out[side].is_null()) in[side] = q_[side].view();
    }
    pair.apply({{{in[0].get(), out[0].get()}, {in[1].get(), out[1].get()}}});
    in = out = {};

    double worst = 0;
    for (const SystemSide side : kBothSides) {
      if (residuals[side] == nullptr) continue;
      worst = std::max(worst, size(side) > 0 ? fit(side, *residuals[side], *updates[side]) : 1.0);
    }
    return worst;
  }

  /// \brief Adds a solution, which is overwritten, and forgets the oldest beyond `capacity`.
  /// \param capacity Never less than before.
  /// \param accuracy Directions below this share of the solutions are solver noise.
  void remember(SystemSide side, MV& solution, int capacity, double accuracy) {
    auto& q = q_[side];
    if (spare_[side].capacity() != capacity) {
      spare_[side].reserve(solution, capacity);
      q.become({q.columns()}, Matrix::identity(q.size()), spare_[side]);
      spare_[side].reserve(solution, capacity);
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

  /// \brief change(side, vectors) applies a linear map in place.
  template <class Change>
  void changeCoordinates(const Change& change) {
    for (const SystemSide side : kBothSides) {
      auto& q = q_[side];
      if (q.size() == 0) continue;
      change(side, *q.view());
      VectorPass<SC, MV> pass;
      const auto& gram = pass.gram({q.columns()});
      pass.runUnchecked();
      Matrix t = gram.isFinite() ? orthonormalizer(gram) : Matrix(q.size(), 0);
      RecyclingKernels<SC, MV>::agreeOn(t, q.storage());
      r_[side] = t.adjoint() * gram * r_[side];
      // Each solution has the norm 1.
      r_[side] = r_[side] * columnNormalizer(r_[side].adjoint() * r_[side]);
      q.become({q.columns()}, t, spare_[side]);
    }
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

  double fit(SystemSide side, MV& residual, MV& update) {
    const int m = size(side);
    const auto images = spare_[side].columns();
    VectorPass<SC, MV> test;
    const auto& gram = test.gram({images, residual});
    test.run();
    const Matrix t = orthonormalizer(gram.block(0, 0, m, m));
    Matrix weights = t * (t.adjoint() * gram.block(0, m, m, 1));
    RecyclingKernels<SC, MV>::agreeOn(weights, residual);

    VectorPass<SC, MV> pass;
    pass.update(update).plus(q_[side].columns(), weights);
    pass.update(residual).plus(images, SC(-1) * weights);
    const auto& after = pass.gram({residual});
    pass.run();
    return normIn(gram, m) > 0 ? normIn(after) / normIn(gram, m) : 0;
  }

  BySide<VectorBlock<SC, MV>> q_;
  BySide<VectorBlock<SC, MV>> spare_;  // Takes the images of Q, and later the next Q.
  BySide<Matrix> r_;
};

}  // namespace Belos::Details

#endif  // BELOS_SOLUTION_HISTORY_HPP
