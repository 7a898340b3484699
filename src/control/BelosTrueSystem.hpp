/// \file
/// \brief One system in the user's coordinates: its true residual and its best solution.
#ifndef BELOS_TRUE_SYSTEM_HPP
#define BELOS_TRUE_SYSTEM_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "BelosVectorBlock.hpp"
#include "control/BelosHugeRows.hpp"
#include "dense/BelosSmallFactorizations.hpp"
#include "dense/BelosUnits.hpp"

namespace Belos::Details {

/// \brief The only code that writes to the user's solution, and only to improve it.
///
/// Residuals and updates are in units of the right-hand side's largest entry, rounded to a power of
/// two. That is exact, and keeps the squares of any b from overflow and underflow. Where huge
/// rows dominate b, a residual's norm is the larger of its own and its weighted one; see HugeRows.
template <class SC, class MV, class OP>
class TrueSystem {
 public:
  explicit TrueSystem(SystemSide side) : side_(side) {}

  void allocate(const MV& like) {
    if (!base_.is_null() && RecyclingKernels<SC, MV>::haveSameLayout(*base_, like)) return;
    for (auto* vector : {&base_, &candidate_, &residual_, &update_}) {
      *vector = RecyclingKernels<SC, MV>::allocate(like, 1);
    }
  }

  /// \brief Measures b and the guess x. With b = 0, x becomes 0. All must outlive the solve.
  void attach(const ProblemOperators<SC, MV, OP>& operators, const HugeRows<SC, MV>& hugeRows,
              MV& x, const MV& b) {
    operators_ = &operators;
    hugeRows_ = &hugeRows;
    x_ = &x;
    b_ = &b;
    bestNorm_ = initialNorm_ = std::numeric_limits<Magnitude<SC>>::infinity();
    rhsNorm_ = 1;
    unit_ = unitFor(largestEntry(b));
    VectorPass<SC, MV> pass;
    pass.assign(*residual_).plus(SC(1 / unit_), b);
    const auto& square = pass.gram({*residual_});
    pass.run();
    plainNorm_ = rhsNorm_ = normIn(square);
    dominance_ = hugeRows.dominanceIn(*residual_, rhsNorm_);
    if (rhsNorm_ == 0) MVT::MvInit(x, SC(0));

    VectorPass<SC, MV> copy;
    copy.assign(*base_).plus(SC(1), x);
    copy.products({*base_}, {*residual_});  // Finds a NaN, which the largest entry can hide.
    copy.run();
    hasZeroGuess_ = largestEntry(x) == 0;
    initialNorm_ = residualNorm_ = hasZeroGuess_ ? rhsNorm_ : measureGuess();
    if (rhsNorm_ < kEpsilon<SC> * residualNorm_) discardGuess();
    if (dominance_ == 0 && !hasZeroGuess_) {
      // A guess that is off in the huge rows must not make a lax scale for all others.
      initialNorm_ /= std::max(hugeRows.dominanceIn(*residual_, initialNorm_), 1.0);
    }
    bestNorm_ = residualNorm_;
    bestPlainNorm_ = plainNorm_;
    isResidualOfBest_ = true;
    hasCandidate_ = false;
  }

  /// \brief For the update in preconditioned coordinates.
  MV& update() { return *update_; }
  /// \brief For the update in the user's coordinates, which tryCandidate() adds to the base.
  MV& candidate() { return *candidate_; }
  /// \brief The residual of the last candidate, or of the guess.
  MV& residual() { return *residual_; }

  /// \brief Measures base + candidate, and hands it to the user if it is the best so far.
  /// \param isFinal Hand it over in any case.
  void tryCandidate(bool isFinal) {
    VectorPass<SC, MV> pass;
    pass.update(*candidate_, SC(unit_)).plus(SC(1), *base_);
    pass.run();
    isResidualOfBest_ = false;
    residualNorm_ = computeResidual(*candidate_);
    hasCandidate_ = true;
    if (isFinal || residualNorm_ < bestNorm_) {
      MVT::Assign(*candidate_, *x_);
      bestNorm_ = residualNorm_;
      bestPlainNorm_ = plainNorm_;
      isResidualOfBest_ = true;
    }
  }

  /// \brief Later updates are added to the last candidate. It may be worse than the best in its
  /// true residual, and still be ahead of it in the preconditioned one.
  void rebase() {
    if (hasCandidate_) std::swap(base_, candidate_);
    hasCandidate_ = false;
  }

  /// \brief Calls `work` while the user's vector holds what the iteration's update is added to, as
  /// Belos's status tests expect. Overwrites update().
  template <class Work>
  void showBaseDuring(const Work& work) {
    MVT::Assign(*x_, *update_);
    MVT::Assign(*base_, *x_);
    try {
      work();
    } catch (...) {
      MVT::Assign(*update_, *x_);
      throw;
    }
    MVT::Assign(*update_, *x_);
  }

  /// \brief b over the unit, in the vector that candidate() returns.
  const MV& scaledRhs() {
    copyVector(*b_, *candidate_, SC(1 / unit_));
    return *candidate_;
  }

  /// \brief c^H x + y^H (b - A x), on the primary system.
  SC bilinearForm(const MV& c, const MV& y) {
    if (!isResidualOfBest_) computeResidual(*x_);
    VectorPass<SC, MV> pass;
    const auto& direct = pass.products({c}, {*x_});
    const auto& correction = pass.products({y}, {*residual_});
    pass.runUnchecked();  // An overflow here says nothing against the solutions.
    return direct(0) + unit_ * correction(0);
  }

  Magnitude<SC> unit() const { return unit_; }
  Magnitude<SC> rhsNorm() const { return rhsNorm_; }
  Magnitude<SC> initialNorm() const { return initialNorm_; }
  Magnitude<SC> residualNorm() const { return residualNorm_; }
  Magnitude<SC> bestNorm() const { return bestNorm_; }
  /// \brief Of the best solution, without regard to huge rows.
  Magnitude<SC> bestPlainNorm() const { return bestPlainNorm_; }
  bool hasZeroGuess() const { return hasZeroGuess_; }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  static Magnitude<SC> largestEntry(const MV& vector) {
    std::vector<Magnitude<SC>> norm(1);
    MVT::MvNorm(vector, norm, InfNorm);
    return norm[0];
  }

  // Infinite if A x is finite, and yet too large beside b to be squared.
  Magnitude<SC> measureGuess() {
    try {
      return computeResidual(*base_);
    } catch (const NotFiniteError&) {
      apply(*base_);
      const auto size = largestEntry(*residual_);
      if (!std::isfinite(size) || size * kEpsilon<SC> < unit_) throw;
      return std::numeric_limits<Magnitude<SC>>::infinity();
    }
  }

  // A guess whose residual has no digit of b in it can only cost iterations.
  void discardGuess() {
    MVT::MvInit(*x_, SC(0));
    MVT::MvInit(*base_, SC(0));
    copyVector(*b_, *residual_, SC(1 / unit_));
    hasZeroGuess_ = true;
    plainNorm_ = residualNorm_ = rhsNorm_;
    initialNorm_ = rhsNorm_;
  }

  void apply(const MV& x) { operators_->apply(ProblemPart::Matrix, side_, x, *residual_); }

  Magnitude<SC> computeResidual(const MV& x) {
    apply(x);
    VectorPass<SC, MV> pass;
    pass.update(*residual_, SC(-1 / unit_)).plus(SC(1 / unit_), *b_);
    const auto& square = pass.gram({*residual_});
    pass.run();
    plainNorm_ = normIn(square);
    if (dominance_ == 0) return plainNorm_;
    hugeRows_->clearRoundingErrors(*residual_, *b_, unit_);
    std::vector<Magnitude<SC>> solutionNorm(1);
    MVT::MvNorm(x, solutionNorm);
    return std::max<Magnitude<SC>>(
        plainNorm_, dominance_ * hugeRows_->excessIn(*residual_, solutionNorm[0] / unit_));
  }

  SystemSide side_;
  const ProblemOperators<SC, MV, OP>* operators_ = nullptr;
  const HugeRows<SC, MV>* hugeRows_ = nullptr;
  double dominance_ = 0;
  MV* x_ = nullptr;
  const MV* b_ = nullptr;
  Teuchos::RCP<MV> base_, candidate_, residual_, update_;
  Magnitude<SC> unit_ = 1, rhsNorm_ = 1, initialNorm_ = 0, residualNorm_ = 0, bestNorm_ = 0;
  Magnitude<SC> plainNorm_ = 0, bestPlainNorm_ = 0;
  bool hasZeroGuess_ = false;
  bool hasCandidate_ = false;
  bool isResidualOfBest_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_TRUE_SYSTEM_HPP
