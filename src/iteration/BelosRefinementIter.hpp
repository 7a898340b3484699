/// \file
/// \brief The iteration for a preconditioner that is nearly the inverse.
#ifndef BELOS_REFINEMENT_ITER_HPP
#define BELOS_REFINEMENT_ITER_HPP

#include <algorithm>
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

  /// \brief The next run is Stalled if its first step gains little, as it does where the rounding
  /// errors of A z exceed the residual.
  void putOnTrial() { isOnTrial_ = true; }

  bool solvesDualSystem() const override { return true; }
  bool needsShadow() const override { return false; }

 private:
  using Base::sides_;
  using Base::timers_;
  using typename Base::Matrix;
  using typename Base::Pass;
  using Vectors = std::vector<Teuchos::RCP<MV>>;

  /// Bounds the storage. Factors that need more steps are no longer near the inverse.
  static constexpr int kLongestRun = 24;
  static constexpr double kLeastFirstGain = 0.5;
  /// The two corrections of a step can be nearly parallel. A smaller difference has lost too many
  /// digits, and the next step finds it anew.
  static constexpr Magnitude<SC> kLeastNewPartOfSecond = 1e6 * Base::kNoise;

  /// Corrections z and their images q = A z, which are orthogonal. Allocated as they are needed.
  struct Corrections {
    Vectors z, q;
    std::vector<Magnitude<SC>> squares;  // (q, q), for those in use.

    int size() const { return static_cast<int>(squares.size()); }
  };

  static ColumnList<MV> leading(const Vectors& vectors, int count) {
    ColumnList<MV> list;
    for (int j = 0; j < count; ++j) list.emplace_back(*vectors[j]);
    return list;
  }

  void start() override {
    steps_ = 0;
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
      if (admit(correctionsFor(side), isSecond ? kLeastNewPartOfSecond : Base::kNoise)) {
        correctWithNewest(side);
      } else if (!isSecond) {
        this->fault_ = IterationFault::PivotBreakdown;
      }
    }
    ++this->iterations_;
    if (++steps_ == kLongestRun) this->fault_ = IterationFault::Exhausted;
    if (!std::exchange(isOnTrial_, false)) return;
    for (const SystemSide side : kBothSides) {
      if (solves[side].in != nullptr &&
          sides_[side].norm > kLeastFirstGain * sides_[side].initialNorm)
        this->fault_ = IterationFault::Stalled;
    }
  }

  Corrections& correctionsFor(SystemSide side) {
    return corrections_[isShared_ ? PrimarySide : side];
  }

  // Makes the next image orthogonal to those in use. Returns whether enough is left of it.
  static bool admit(Corrections& kept, Magnitude<SC> leastNewPart) {
    // As a rule q is close to r, which is orthogonal to them, and one round will do.
    constexpr Magnitude<SC> kLeastPartOfOneRound = 0.1;
    const auto [whole, first] = orthogonalizeNext(kept);
    const Magnitude<SC> left =
        first < kLeastPartOfOneRound * whole ? orthogonalizeNext(kept).second : first;
    if (!(left > leastNewPart * whole)) return false;
    kept.squares.push_back(left * left);
    return true;
  }

  // Returns the image's norm before and after.
  static std::pair<Magnitude<SC>, Magnitude<SC>> orthogonalizeNext(Corrections& kept) {
    const int k = kept.size();
    MV& q = *kept.q[k];
    Pass test;
    const auto& overlaps = test.products(leading(kept.q, k + 1), {q});
    test.run();
    Pass subtract;
    if (k > 0) {
      Matrix weights(k, 1);
      for (int j = 0; j < k; ++j) weights(j) = -overlaps(j) / kept.squares[j];
      subtract.assignColumns(q, leading(kept.q, k), weights, SC(1));
      subtract.assignColumns(*kept.z[k], leading(kept.z, k), weights, SC(1));
    }
    const auto& square = subtract.gram({q});
    subtract.run();
    return {std::sqrt(realPart(overlaps(k))), normIn(square)};
  }

  // x = x + alpha z, and r = r - alpha q.
  void correctWithNewest(SystemSide owner) {
    const Corrections& kept = correctionsFor(owner);
    const MV& z = *kept.z[kept.size() - 1];
    const MV& q = *kept.q[kept.size() - 1];
    for (const SystemSide side : kBothSides) {
      if (!this->isSolving(side) || (side != owner && !isShared_)) continue;
      MV& r = this->residual(side);
      Pass test;
      const auto& overlap = test.products({q}, {r});
      test.run();
      const SC alpha = overlap(0) / kept.squares.back();
      Pass advance;
      advance.update(this->update(side)).plus(alpha, z);
      advance.update(r).plus(-alpha, q);
      const auto& square = advance.gram({r});
      advance.run();
      // Only rounding can make it grow.
      this->noteResidual(side, std::min(normIn(square), sides_[side].norm), sides_[side].norm);
    }
  }

  bool isShared_ = false, isOnTrial_ = false;
  int steps_ = 0;  // Of this run.
  NearInverse<MV>* inverse_ = nullptr;
  BySide<Corrections> corrections_;
};

}  // namespace Belos::Details

#endif  // BELOS_REFINEMENT_ITER_HPP
