/// \file
/// \brief Collects vector operations and hands them to the kernels as one pass over memory.
#ifndef BELOS_VECTOR_PASS_HPP
#define BELOS_VECTOR_PASS_HPP

#include <cmath>
#include <deque>
#include <utility>

#include "BelosRecyclingKernels.hpp"
#include "BelosTypes.hpp"

namespace Belos::Details {

/// \brief An inner product was NaN or infinite. All ranks see the same sums, so all of them throw.
class NotFiniteError : public BelosError {
 public:
  NotFiniteError() : BelosError("a vector holds NaN or Inf") {}
};

/// \brief Nothing happens before run(), which fills the results that were handed out.
/// \tparam Entry Of the vectors. If it is real and SC is complex, they are real forms.
template <class SC, class MV, class Entry = SC>
class VectorPass {
 public:
  /// \param kernels For real forms.
  explicit VectorPass(RealFormKernels<Entry, MV> kernels = nullptr) : kernels_(kernels) {}

  using Matrix = SmallMatrix<SC>;

  /// \brief The terms of one linear combination.
  class Sum {
   public:
    explicit Sum(Combination<SC, MV>& combination) : combination_(combination) {}

    Sum& plus(SC factor, const Columns<MV>& vector) { return plus(vector, Matrix(1, 1, factor)); }

    Sum& plus(const Columns<MV>& block, const Matrix& coefficients) {
      if (block.count == 0) return *this;
      combination_.sources.push_back(block);
      combination_.coefficients = stacked({combination_.coefficients, coefficients});
      return *this;
    }

   private:
    Combination<SC, MV>& combination_;
  };

  /// \brief vector = keep * vector + ...
  Sum update(MV& vector, SC keep = SC(1)) { return start(vector, 0, keep); }

  /// \brief block(:, column) = ...
  Sum assign(MV& block, int column = 0) { return start(block, column, SC(0)); }

  /// \brief The columns of block from `first` on = keep * themselves + sources * coefficients.
  void assignColumns(MV& block, ColumnList<MV> sources, Matrix coefficients, SC keep = SC(0),
                     int first = 0) {
    if (coefficients.cols() == 0) return;
    combinations_.push_back({&block, first, keep, std::move(sources), std::move(coefficients)});
  }

  /// \brief left^H right, after all updates of this pass.
  const Matrix& products(ColumnList<MV> left, ColumnList<MV> right, bool isHermitian = false) {
    Matrix result(widthOf(left), widthOf(right));
    products_.push_back({std::move(left), std::move(right), isHermitian, std::move(result)});
    return products_.back().result;
  }

  /// \brief vectors^H vectors
  const Matrix& gram(const ColumnList<MV>& vectors) { return products(vectors, vectors, true); }

  /// \brief Lets NaN and Inf through.
  void runUnchecked() {
    for (const auto& combination : combinations_) {
      requireColumns({{*combination.target, combination.first, combination.coefficients.cols()}});
      requireColumns(combination.sources);
      invariant(widthOf(combination.sources) == combination.coefficients.rows(),
                "a coefficient for each vector");
    }
    for (const auto& product : products_) {
      requireColumns(product.left);
      requireColumns(product.right);
    }
    if constexpr (std::is_same_v<SC, Entry>) {
      RecyclingKernels<SC, MV>::run(combinations_, products_);
    } else {
      kernels_(combinations_, products_);
    }
  }

  /// \throws NotFiniteError
  void run() {
    runUnchecked();
    for (const auto& product : products_) {
      if (!product.result.isFinite()) throw NotFiniteError();
    }
  }

 private:
  // The kernels work on addresses, and check nothing.
  static void requireColumns(const ColumnList<MV>& list) {
    for (const Columns<MV>& columns : list) {
      invariant(columns.count == 0 ||
                    isWithin(columns.first, columns.count,
                             MultiVecTraits<Entry, MV>::GetNumberVecs(*columns.vectors)),
                "columns within their multivector");
    }
  }

  Sum start(MV& target, int column, SC keep) {
    combinations_.push_back({&target, column, keep, {}, Matrix(0, 1)});
    return Sum(combinations_.back());
  }

  RealFormKernels<Entry, MV> kernels_;
  // Deques, because references to their elements stay valid.
  std::deque<Combination<SC, MV>> combinations_;
  std::deque<InnerProducts<SC, MV>> products_;
};

/// \brief The norm of vector j, from a Gram matrix.
template <class SC>
Magnitude<SC> normIn(const SmallMatrix<SC>& gram, int j = 0) {
  return std::sqrt(realPart(gram(j, j)));
}

template <class SC, class MV>
void copyVector(const MV& source, MV& target, SC factor = SC(1)) {
  VectorPass<SC, MV> pass;
  pass.assign(target).plus(factor, source);
  pass.run();
}

}  // namespace Belos::Details

#endif  // BELOS_VECTOR_PASS_HPP
