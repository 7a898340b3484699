/// \file
/// \brief A matrix with one preconditioner, which serves both systems in each call.
#ifndef RBICG_ONE_SIDED_PAIR_HPP
#define RBICG_ONE_SIDED_PAIR_HPP

#include <utility>

#include "preconditioner/SidedOperator.hpp"
#include "sparse/sweeps/LaneVectors.hpp"
#include "sparse/sweeps/PairedProduct.hpp"

namespace RBiCG::Details {

/// \brief Vectors for results between two steps, kept while they have the shape that is asked for.
template <class SC>
class SideScratch {
 public:
  MultiVector<SC>& like(Belos::SystemSide side, const MultiVector<SC>& model) {
    MultiVector<SC>& vectors = vectors_[side];
    if (vectors.getMap() != model.getMap() || vectors.getNumVectors() != model.getNumVectors()) {
      vectors = MultiVector<SC>(model.getMap(), model.getNumVectors(), false);
    }
    return vectors;
  }

 private:
  Belos::BySide<MultiVector<SC>> vectors_;
};

/// \brief A preconditioner with which a solve takes some tens of steps at most.
template <class SC>
class RoughInverse : public Belos::NearInverse<MultiVector<SC>> {
 public:
  explicit RoughInverse(const SidedOperator<SC>& M) : M_(M) {}

  void solve(const typename SidedOperator<SC>::Pair::Arguments& arguments) override {
    M_.applyToSides(arguments);
  }
  bool isNearlyExact() const override { return false; }

 private:
  const SidedOperator<SC>& M_;
};

/// \brief M A and A^H M^H for a left preconditioner M, or A M and M^H A^H for a right one.
///
/// It lives for one solve, and borrows both operators.
template <class SC>
class OneSidedPair : public Belos::PreconditionedPair<SC, MultiVector<SC>> {
 public:
  using Pair = Belos::PreconditionedPair<SC, MultiVector<SC>>;
  using Inverse = Belos::NearInverse<MultiVector<SC>>;
  using typename Pair::Arguments;

  /// \brief Null unless A is a plain matrix, whose adjoint can be trusted.
  /// \param inverse M itself, if it is a near inverse.
  static Teuchos::RCP<Pair> of(const Operator<SC>& A, const SidedOperator<SC>& M, bool isLeft,
                               Inverse* inverse = nullptr) {
    const auto* matrix = plainMatrixOn(*M.getDomainMap(), A);
    if (matrix == nullptr) return Teuchos::null;
    return Teuchos::rcp(new OneSidedPair(*matrix, M, isLeft, inverse));
  }

  void apply(const Arguments& arguments) override {
    const auto first = arguments[last_];
    const auto second = arguments[Belos::Details::opposite(last_)];
    Arguments together;
    if (first.in != nullptr) {
      together[last_] = {&scratch_.like(last_, *first.in), first.out};
      multiply(last_, *first.in, scratch_.like(last_, *first.in));
    }
    const Belos::SystemSide other = Belos::Details::opposite(last_);
    if (second.in != nullptr) together[other] = {second.in, &scratch_.like(other, *second.in)};
    M_.applyToSides(together);
    if (second.in != nullptr) multiply(other, *together[other].out, *second.out);
  }

  void precondition(const Arguments& arguments) override { applyOrCopy(last_, arguments); }
  void recover(const Arguments& arguments) override {
    applyOrCopy(Belos::Details::opposite(last_), arguments);
  }

  int columnsAtOnce() const override {
    // Direct factors go through dense kernels, which gain from more columns than fill the lanes.
    return inverse_ == nullptr ? 1 : LaneShape::kWidest / (inverse_->isNearlyExact() ? 1 : 2);
  }
  double costInVectors() const override { return M_.applyCost() + product_.costInVectors(); }
  Inverse* nearInverse() override { return inverse_; }
  Pair* withoutPreconditioners() override { return &product_; }

 private:
  OneSidedPair(const CrsMatrix<SC>& A, const SidedOperator<SC>& M, bool isLeft, Inverse* inverse)
      : product_(A, M.productStorage()),
        M_(M),
        inverse_(inverse),
        last_(isLeft ? Belos::PrimarySide : Belos::DualSide) {}

  void multiply(Belos::SystemSide side, const MultiVector<SC>& in, MultiVector<SC>& out) {
    Arguments arguments;
    arguments[side] = {&in, &out};
    product_.apply(arguments);
  }

  void applyOrCopy(Belos::SystemSide applied, Arguments arguments) const {
    const auto copied = std::exchange(arguments[Belos::Details::opposite(applied)], {});
    if (copied.in != nullptr) copied.out->assign(*copied.in);
    if (arguments[applied].in != nullptr) M_.applyToSides(arguments);
  }

  PairedProduct<SC> product_;
  const SidedOperator<SC>& M_;
  Inverse* inverse_;
  Belos::SystemSide last_;  // The side that applies the preconditioner after the matrix.
  SideScratch<SC> scratch_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ONE_SIDED_PAIR_HPP
