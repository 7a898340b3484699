/// \file
/// \brief A problem that the library makes for one solve.
#ifndef BELOS_POSED_PROBLEM_HPP
#define BELOS_POSED_PROBLEM_HPP

#include "BelosPreconditionerSource.hpp"
#include "control/BelosProblemOperators.hpp"

namespace Belos::Details {

/// \brief It is set from the start, without the initial residuals that the solvers never read.
template <class SC, class MV, class OP>
class PosedProblem : public DualLinearProblem<SC, MV, OP>, public HasPlainApplies {
 public:
  /// \param x,b Null on a side without a system. With b = 0, the primary side then only supplies
  ///        the shadow residual.
  PosedProblem(const Teuchos::RCP<const OP>& A, const BySide<Teuchos::RCP<MV>>& x,
               const BySide<Teuchos::RCP<const MV>>& b)
      : DualLinearProblem<SC, MV, OP>(A, x[PrimarySide], b[PrimarySide], x[DualSide], b[DualSide]),
        hasPrimary_(!b[PrimarySide].is_null()) {
    if (!hasPrimary_) {
      this->X_ = zerosLike(*b[DualSide]);
      this->B_ = zerosLike(*b[DualSide]);
    }
    this->isSet_ = true;
  }

  bool hasPrimary() const { return hasPrimary_; }

  void setPreconditioners(const Teuchos::RCP<const OP>& left, const Teuchos::RCP<const OP>& right) {
    this->LP_ = left;
    this->RP_ = right;
  }

  /// \brief A solver's status tests may hold on to the problem, but not to the caller's objects.
  void release() {
    this->A_ = this->LP_ = this->RP_ = Teuchos::null;
    this->X_ = this->curX_ = Teuchos::null;
    this->B_ = this->curB_ = Teuchos::null;
    this->setDualLHS(Teuchos::null);
    this->setDualRHS(Teuchos::null);
  }

 private:
  static Teuchos::RCP<MV> zerosLike(const MV& vectors) {
    using MVT = MultiVecTraits<SC, MV>;
    const auto zeros = MVT::Clone(vectors, MVT::GetNumberVecs(vectors));
    MVT::MvInit(*zeros, SC(0));
    return zeros;
  }

  bool hasPrimary_;
};

/// \brief The systems of one solve, as the library's own fronts pose them.
template <class MV, class OP>
struct Systems {
  Teuchos::RCP<const OP> A;
  BySide<Teuchos::RCP<MV>> x;  ///< Null on a side without a system, like b.
  BySide<Teuchos::RCP<const MV>> b;
  Teuchos::RCP<const OP> left{}, right{};  ///< Where there is no source of preconditioners.
  Teuchos::RCP<const OP> matrix{};         ///< For a source to build from, in the place of A.
};

template <class SC, class MV, class OP>
SolveTask<MV, OP> taskFor(const Systems<MV, OP>& systems) {
  const auto& [A, x, b, left, right, matrix] = systems;
  return {
      A.get(),
      (matrix.is_null() ? A : matrix).get(),
      {x[0].get(), x[1].get()},
      {b[0].get(), b[1].get()},
      MultiVecTraits<SC, MV>::GetNumberVecs(*b[b[PrimarySide].is_null() ? DualSide : PrimarySide]),
      std::nullopt};
}

}  // namespace Belos::Details

#endif  // BELOS_POSED_PROBLEM_HPP
