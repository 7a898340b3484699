/// \file
/// \brief The iteration for a preconditioner that is nearly the inverse.
#ifndef BELOS_REFINEMENT_ITER_HPP
#define BELOS_REFINEMENT_ITER_HPP

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "BelosRecyclingIteration.hpp"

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
/// UnpreconditionedPair, without a recycle space.
template <class SC, class MV, class OP>
class RefinementIter : public RecyclingIteration<SC, MV, OP> {
  using Base = RecyclingIteration<SC, MV, OP>;

 public:
  explicit RefinementIter(const std::string& solverName)
      : Base(Teuchos::null, Teuchos::null, solverName) {}

  /// \brief It must outlive the solve.
  void setInverse(NearInverse<MV>& inverse) { inverse_ = &inverse; }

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
    for (const SystemSide side : kBothSides) {
      if (!this->isSolving(side) || sides_[side].norm <= sides_[side].goal) continue;
      Corrections& kept = corrections_[side];
      if (static_cast<int>(kept.z.size()) == kept.size()) {
        kept.z.push_back(RecyclingKernels<SC, MV>::allocate(this->residual(side), 1));
        kept.q.push_back(RecyclingKernels<SC, MV>::allocate(this->residual(side), 1));
      }
      solves[side] = {&this->residual(side), kept.z[kept.size()].get()};
      products[side] = {solves[side].out, kept.q[kept.size()].get()};
    }
    timed(timers_.apply, [&] {
      inverse_->solve(solves);
      this->setup_.pair->apply(products);
    });
    const Teuchos::TimeMonitor monitor(*timers_.vectorUpdate);
    for (const SystemSide side : kBothSides) {
      if (solves[side].in != nullptr) correct(side);
    }
    ++this->iterations_;
  }

  void correct(SystemSide side) {
    Corrections& kept = corrections_[side];
    const int k = kept.size();
    MV& r = this->residual(side);
    MV& z = *kept.z[k];
    MV& q = *kept.q[k];

    // q is close to r, which is orthogonal to the earlier images, so one round of this will do.
    Pass test;
    const auto& overlaps = test.products(leading(kept.q, k + 1), {q});
    test.run();
    Pass orthogonalize;
    if (k > 0) {
      auto image = orthogonalize.update(q);
      auto correction = orthogonalize.update(z);
      for (int j = 0; j < k; ++j) {
        image.plus(-overlaps(j) / kept.squares[j], *kept.q[j]);
        correction.plus(-overlaps(j) / kept.squares[j], *kept.z[j]);
      }
    }
    const auto& gram = orthogonalize.products({q}, {q, r});
    orthogonalize.run();
    if (!(normIn(gram) > Base::kNoise * std::sqrt(realPart(overlaps(k))))) {
      this->fault_ = IterationFault::PivotBreakdown;
      return;
    }

    // x = x + alpha z, and r = r - alpha q.
    const SC alpha = gram(0, 1) / gram(0, 0);
    Pass advance;
    advance.update(this->update(side)).plus(alpha, z);
    advance.update(r).plus(-alpha, q);
    const auto& square = advance.gram({r});
    advance.run();
    // Only rounding can make it grow.
    this->noteResidual(side, std::min(normIn(square), sides_[side].norm), sides_[side].norm);
    kept.squares.push_back(realPart(gram(0, 0)));
    if (kept.size() == kLongestRun) this->fault_ = IterationFault::Exhausted;
  }

  NearInverse<MV>* inverse_ = nullptr;
  BySide<Corrections> corrections_;
};

}  // namespace Belos::Details

#endif  // BELOS_REFINEMENT_ITER_HPP
