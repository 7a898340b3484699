/// \file
/// \brief Single columns of multivectors that are views of scattered columns.
#ifndef BELOS_ADJACENT_COLUMNS_HPP
#define BELOS_ADJACENT_COLUMNS_HPP

#include <type_traits>
#include <vector>

#include "BelosLinearProblem.hpp"
#include "kernels/BelosVectorAccess.hpp"

namespace Belos::Details {

/// \brief Tpetra's one-column subView() of a scattered view is another column; getVector() is
/// right.
template <class SC, class MV>
Teuchos::RCP<MV> columnOf(MV& vectors, int j) {
  using Plain = std::remove_const_t<MV>;
  if constexpr (kIsLikeTpetra<Plain>) {
    // The constructor behind getVector(), whose own result needs a header that may be missing.
    struct Column : Plain {
      Column(const Plain& whole, std::size_t index) : Plain(whole, index) {}
    };
    return Teuchos::rcp(new Column(vectors, j));
  } else if constexpr (std::is_const_v<MV>) {
    return MultiVecTraits<SC, Plain>::CloneView(vectors, std::vector<int>{j});
  } else {
    return MultiVecTraits<SC, Plain>::CloneViewNonConst(vectors, std::vector<int>{j});
  }
}

template <class MV>
bool isScattered([[maybe_unused]] const MV& vectors) {
  if constexpr (kIsLikeTpetra<MV>) return !vectors.isConstantStride();
  return false;
}

/// \brief While it lives, the problem holds copies in the place of a scattered X or B, since
/// LinearProblem::setLSIndex() takes its columns by subView().
template <class SC, class MV, class OP>
class AdjacentColumns {
 public:
  explicit AdjacentColumns(LinearProblem<SC, MV, OP>& problem)
      : problem_(problem), X_(problem.getLHS()), B_(problem.getRHS()) {
    const Teuchos::RCP<MV> X = isScattered(*X_) ? copyOf(*X_) : X_;
    const Teuchos::RCP<const MV> B = isScattered(*B_) ? copyOf(*B_).getConst() : B_;
    Members::replace(problem_, X, B);
  }
  ~AdjacentColumns() {
    if (problem_.getLHS().get() != X_.get()) copyColumns(*problem_.getLHS(), *X_);
    Members::replace(problem_, X_, B_);
  }
  AdjacentColumns(const AdjacentColumns&) = delete;
  AdjacentColumns& operator=(const AdjacentColumns&) = delete;

 private:
  using MVT = MultiVecTraits<SC, MV>;

  // The setters would unset the problem, and setting it again would change its initial residual.
  struct Members : LinearProblem<SC, MV, OP> {
    static void replace(LinearProblem<SC, MV, OP>& problem, const Teuchos::RCP<MV>& X,
                        const Teuchos::RCP<const MV>& B) {
      problem.*(&Members::X_) = X;
      problem.*(&Members::B_) = B;
    }
  };

  static void copyColumns(const MV& source, MV& target) {
    for (int j = 0; j < MVT::GetNumberVecs(source); ++j)
      MVT::Assign(*columnOf<SC>(source, j), *columnOf<SC>(target, j));
  }

  static Teuchos::RCP<MV> copyOf(const MV& vectors) {
    auto copy = MVT::Clone(vectors, MVT::GetNumberVecs(vectors));
    copyColumns(vectors, *copy);
    return copy;
  }

  LinearProblem<SC, MV, OP>& problem_;
  Teuchos::RCP<MV> X_;
  Teuchos::RCP<const MV> B_;
};

}  // namespace Belos::Details

#endif  // BELOS_ADJACENT_COLUMNS_HPP
