/// \file
/// \brief The iteration for a preconditioner that is nearly the inverse.
#ifndef BELOS_REFINEMENT_ITER_HPP
#define BELOS_REFINEMENT_ITER_HPP

#include <algorithm>
#include <array>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "BelosRecyclingIteration.hpp"
#include "iteration/BelosHermitianProbe.hpp"

namespace Belos::Details {

/// \brief A and its adjoint without preconditioners, so that vectors stay in the user's
/// coordinates.
template <class SC, class MV, class OP>
class UnpreconditionedPair : public PreconditionedPair<SC, MV> {
 public:
  using typename PreconditionedPair<SC, MV>::Arguments;

  explicit UnpreconditionedPair(const OP& A) : A_(A) {}

  void apply(const Arguments& arguments) override {
    for (const SystemSide side : kBothSides) {
      const auto [in, out] = arguments[side];
      if (in == nullptr) continue;
      OperatorTraits<SC, MV, OP>::Apply(A_, *in, *out, side == PrimarySide ? NOTRANS : CONJTRANS);
    }
  }

  void precondition(const Arguments& arguments) override {
    for (const auto& [in, out] : arguments) {
      if (in != nullptr) MultiVecTraits<SC, MV>::Assign(*in, *out);
    }
  }

  void recover(const Arguments& arguments) override { precondition(arguments); }

 private:
  const OP& A_;
};

/// \brief Iterative refinement in which each step minimizes the residual over all corrections so
/// far: the GCR method of Eisenstat, Elman and Schultz, on both sides at once.
///
/// Where an apply costs as much as hundreds of vectors and a solve takes a few, only their number
/// matters. With exact factors this takes one, where BiCG takes two. It runs on an
/// UnpreconditionedPair, without a recycle space. For a Hermitian matrix, each correction serves
/// both systems.
template <class SC, class MV, class OP>
class RefinementIter : public RecyclingIteration<SC, MV, OP> {
  using Base = RecyclingIteration<SC, MV, OP>;

 public:
  explicit RefinementIter(const std::string& solverName)
      : Base(Teuchos::null, Teuchos::null, solverName) {}

  /// \brief It must outlive the solve.
  void setInverse(NearInverse<MV>& inverse) { inverse_ = &inverse; }

  /// \brief The next run is Stalled as soon as a few steps gain little, as they do where the
  /// rounding errors of A z exceed the residual, or where the matrix is singular.
  void putOnTrial() { isNextOnTrial_ = true; }

  bool solvesDualSystem() const override { return true; }
  bool needsShadow() const override { return false; }

 private:
  using Base::sides_;
  using Base::timers_;

  using Vectors = std::vector<Teuchos::RCP<MV>>;

  /// Bounds the storage. Factors that need more steps are no longer near the inverse.
  static constexpr int kLongestRun = 24;
  /// After a good guess, old factors may gain little in one step, but not in three.
  static constexpr int kStepsOfTrial = 3;
  static constexpr double kLeastGainOfTrial = 0.5;
  /// The two corrections of a step can be nearly parallel. A smaller difference has lost too many
  /// digits, and the next step finds it anew.
  static constexpr Magnitude<SC> kLeastNewPartOfSecond = 1e6 * Base::kNoise;

  /// Corrections z and their images q = A z, which are orthogonal. Allocated as they are needed.
  struct Corrections {
    Vectors z, q;
    std::vector<Magnitude<SC>> squares;  // (q, q), for those in use.

    int size() const { return static_cast<int>(squares.size()); }
  };

  template <class C>
  struct Orthogonalized {
    Magnitude<SC> normBefore, norm;
    SmallMatrix<C> withResiduals;  // Of the sides that share it.
  };

  static ColumnList<MV> leading(const Vectors& vectors, int count) {
    ColumnList<MV> list;
    for (int j = 0; j < count; ++j) list.emplace_back(*vectors[j]);
    return list;
  }

  void start() override {
    steps_ = 0;
    isOnTrial_ = std::exchange(isNextOnTrial_, false);

    isShared_ =
        this->isSolving(PrimarySide) && this->isSolving(DualSide) && timed(timers_.apply, [&] {
          return isHermitian(*this->setup_.pair, *sides_[PrimarySide].direction,
                             {sides_[PrimarySide].image.get(), sides_[DualSide].image.get()});
        });
    for (const SystemSide side : kBothSides) {
      Corrections& kept = corrections_[side];
      kept.squares.clear();
      if (!kept.z.empty() &&
          !RecyclingKernels<SC, MV>::haveSameLayout(*kept.z[0], this->residual(side))) {
        kept = {};
      }
    }
  }

  // z = M^-1 r and q = A z, for the sides that have not reached their goal.
  void step() override {
    typename PreconditionedPair<SC, MV>::Arguments solves, products;
    BySide<int> places{};
    for (const SystemSide side : kBothSides) {
      if (!this->isSolving(side) || sides_[side].norm <= sides_[side].goal) continue;
      Corrections& kept = correctionsFor(side);
      places[side] = kept.size() + (isShared_ && solves[opposite(side)].in != nullptr ? 1 : 0);
      if (static_cast<int>(kept.z.size()) == places[side]) {
        kept.z.push_back(RecyclingKernels<SC, MV>::allocate(this->residual(side), 1));
        kept.q.push_back(RecyclingKernels<SC, MV>::allocate(this->residual(side), 1));
      }
      solves[side] = {&this->residual(side), kept.z[places[side]].get()};
      products[side] = {solves[side].out, kept.q[places[side]].get()};
    }
    timed(timers_.apply, [&] {
      inverse_->solve(solves);
      this->setup_.pair->apply(products);
    });
    const Teuchos::TimeMonitor monitor(*timers_.vectorUpdate);
    for (const SystemSide side : kBothSides) {
      if (solves[side].in == nullptr || this->fault_ == IterationFault::PivotBreakdown) continue;
      const bool isSecond = isShared_ && side == DualSide && solves[PrimarySide].in != nullptr;
      const Magnitude<SC> leastNewPart = isSecond ? kLeastNewPartOfSecond : Base::kNoise;
      const bool isNew = this->setup_.pair->realFormKernels() != nullptr
                             ? correctWithNext<std::complex<Magnitude<SC>>>(side, leastNewPart)
                             : correctWithNext<SC>(side, leastNewPart);
      if (!isNew && !isSecond) this->fault_ = IterationFault::PivotBreakdown;
    }
    ++this->iterations_;
    if (++steps_ == kLongestRun) this->fault_ = IterationFault::Exhausted;
    for (const SystemSide side : kBothSides) {
      Magnitude<SC>& earlier = recentNorms_[side][steps_ % kStepsOfTrial];
      if (steps_ == kStepsOfTrial) earlier = sides_[side].initialNorm;
      if (isOnTrial_ && steps_ >= kStepsOfTrial && solves[side].in != nullptr &&
          sides_[side].norm > std::max(kLeastGainOfTrial * earlier, sides_[side].goal))
        this->fault_ = IterationFault::Stalled;
      earlier = sides_[side].norm;
    }
  }

  Corrections& correctionsFor(SystemSide side) {
    return corrections_[isShared_ ? PrimarySide : side];
  }

  // With coefficients of type C. Returns whether the next image had enough of a part of its own.
  template <class C>
  bool correctWithNext(SystemSide owner, Magnitude<SC> leastNewPart) {
    // As a rule q is close to r, which is orthogonal to the others, and one round will do.
    constexpr Magnitude<SC> kLeastPartOfOneRound = 0.1;
    Corrections& kept = correctionsFor(owner);
    Orthogonalized<C> image = orthogonalizeNext<C>(kept);
    const Magnitude<SC> whole = image.normBefore;
    if (image.norm < kLeastPartOfOneRound * whole) image = orthogonalizeNext<C>(kept);
    if (!(image.norm > leastNewPart * whole)) return false;
    const MV &z = *kept.z[kept.size()], &q = *kept.q[kept.size()];
    kept.squares.push_back(image.norm * image.norm);

    // x = x + alpha z, and r = r - alpha q.
    for (const SystemSide side : kBothSides) {
      if (!this->isSolving(side) || (side != owner && !isShared_)) continue;
      const C alpha = image.withResiduals(isShared_ ? side : 0) / kept.squares.back();
      VectorPass<C, MV, SC> advance(this->setup_.pair->realFormKernels());
      advance.update(this->update(side)).plus(alpha, z);
      advance.update(this->residual(side)).plus(-alpha, q);
      const auto& square = advance.gram({this->residual(side)});
      advance.run();
      // Only rounding can make it grow.
      this->noteResidual(side, std::min(normIn(square), sides_[side].norm), sides_[side].norm);
    }
    return true;
  }

  template <class C>
  Orthogonalized<C> orthogonalizeNext(Corrections& kept) {
    const int k = kept.size();
    MV& q = *kept.q[k];
    VectorPass<C, MV, SC> test(this->setup_.pair->realFormKernels());
    VectorPass<C, MV, SC> subtract(this->setup_.pair->realFormKernels());
    const auto& overlaps = test.products(k > 0 ? leading(kept.q, k + 1) : ColumnList<MV>(), {q});
    test.run();
    if (k > 0) {
      SmallMatrix<C> weights(k, 1);
      for (int j = 0; j < k; ++j) weights(j) = -overlaps(j) / kept.squares[j];
      subtract.assignColumns(q, leading(kept.q, k), weights, C(1));
      subtract.assignColumns(*kept.z[k], leading(kept.z, k), weights, C(1));
    }
    ColumnList<MV> residuals;
    for (const SystemSide side : kBothSides) {
      if (&correctionsFor(side) == &kept) residuals.emplace_back(this->residual(side));
    }
    const auto& square = subtract.gram({q});
    const auto& withResiduals = subtract.products({q}, residuals);
    subtract.run();
    return {k > 0 ? std::sqrt(realPart(overlaps(k))) : normIn(square), normIn(square),
            withResiduals};
  }

  bool isShared_ = false, isOnTrial_ = false, isNextOnTrial_ = false;
  BySide<std::array<Magnitude<SC>, kStepsOfTrial>> recentNorms_{};
  int steps_ = 0;  // Of this run.
  NearInverse<MV>* inverse_ = nullptr;
  BySide<Corrections> corrections_;
};

}  // namespace Belos::Details

#endif  // BELOS_REFINEMENT_ITER_HPP
