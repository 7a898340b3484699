/// \file
/// \brief Keeps a near inverse from magnifying what a singular matrix cannot solve for.
#ifndef BELOS_NULL_SPACE_HPP
#define BELOS_NULL_SPACE_HPP

#include <cmath>
#include <utility>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "convergence/BelosRowClasses.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos::Details {

/// \brief Orthonormal null vectors of A on the primary side, and of A^H on the dual.
template <class SC, class MV>
class NullSpace {
 public:
  using Pair = PreconditionedPair<SC, MV>;

  using Classes = BySide<const RowClasses<SC, MV>*>;

  int dimension() const { return static_cast<int>(vectors_[PrimarySide].size()); }

  /// \brief Forgets the vectors unless they are still those of this matrix.
  void verify(Pair& matrix, const Classes& classes, const MV& like) {
    Search search(matrix, classes, like);
    for (int j = 0; j < dimension(); ++j) {
      if (search.imageOf({vectors_[0][j], vectors_[1][j]}) > kLargestImage) vectors_ = {};
    }
  }

  /// \brief Adds the vectors that the inverse magnifies, and that refinement does not remove.
  void find(Pair& matrix, NearInverse<MV>& inverse, const Classes& classes, const MV& like) {
    // A few bodies that float. Each further vector costs as much as a solve.
    constexpr int kMostVectors = 24;
    Search search(matrix, classes, like);
    while (dimension() < kMostVectors && findNext(search, inverse, like)) continue;
  }

  /// \brief The norm of the part of a right-hand side or residual that no solution can remove.
  double unsolvablePartOf(SystemSide side, const MV& residual) const {
    return overlapOf(opposite(side), residual).frobeniusNorm();
  }

  /// \brief Makes single vectors orthogonal to this side's null vectors.
  void removeFrom(SystemSide side, MV& vector) const {
    if (dimension() == 0) return;
    VectorPass<SC, MV> pass;
    pass.assignColumns(vector, columnsOf(side), SC(-1) * overlapOf(side, vector), SC(1));
    pass.run();
  }

 private:
  using Kernels = RecyclingKernels<SC, MV>;
  using Vectors = BySide<Teuchos::RCP<MV>>;

  // Of a null vector, over that of a random one. It is above what rounding leaves, and below the
  // reciprocal condition number of the problems that a tolerance of 1e-8 can be met on.
  static constexpr double kLargestImage = 1e4 * kEpsilon<SC>;

  static Vectors vectorsLike(const MV& like) {
    return {Kernels::allocate(like, 1), Kernels::allocate(like, 1)};
  }

  static typename Pair::Arguments from(const Vectors& in, const Vectors& out) {
    return {{{in[0].get(), out[0].get()}, {in[1].get(), out[1].get()}}};
  }

  static double normOf(const MV& vector) {
    std::vector<Magnitude<SC>> norm(1);
    MultiVecTraits<SC, MV>::MvNorm(vector, norm);
    return norm[0];
  }

  struct Search {
    Search(Pair& pair, const Classes& rowClasses, const MV& like)
        : matrix(pair), classes(rowClasses), image(vectorsLike(like)), work(vectorsLike(like)) {
      for (const SystemSide side : kBothSides) RecyclingKernels<SC, MV>::randomize(*work[side], 4);
      matrix.apply(from(work, image));
      for (const SystemSide side : kBothSides)
        usualImage[side] = classes[side]->normsOf(*image[side], 1 / normOf(*work[side]));
    }

    // Of unit vectors. Huge rows must not make all others look like zero.
    double imageOf(const Vectors& vectors) {
      matrix.apply(from(vectors, image));
      double squares = 0, rows = 0;
      for (const SystemSide side : kBothSides) {
        const std::vector<double> norms = classes[side]->normsOf(*image[side]);
        for (std::size_t k = 0; k < norms.size(); ++k) {
          rows += classes[side]->rows()[k];
          if (norms[k] != 0)
            squares += classes[side]->rows()[k] * std::pow(norms[k] / usualImage[side][k], 2);
        }
      }
      return std::isnan(squares) ? HUGE_VAL : std::sqrt(squares / rows);
    }

    Pair& matrix;
    Classes classes;
    Vectors image, work;
    BySide<std::vector<double>> usualImage;
  };

  ColumnList<MV> columnsOf(SystemSide side) const {
    ColumnList<MV> list;
    for (const auto& vector : vectors_[side]) list.emplace_back(*vector);
    return list;
  }

  SmallMatrix<SC> overlapOf(SystemSide side, const MV& vector) const {
    VectorPass<SC, MV> pass;
    const auto& overlap = pass.products(columnsOf(side), {vector});
    pass.run();
    return overlap;
  }

  // One step of inverse iteration, and then v = v - M^-1 A v for as long as A v falls fast.
  bool findNext(Search& search, NearInverse<MV>& inverse, const MV& like) {
    constexpr double kLeastGain = 0.7;
    // Exact factors leave no more than this of a vector that is not null.
    constexpr double kLeastSurvival = 1e-3;
    const Vectors v = vectorsLike(like);
    for (const SystemSide side : kBothSides) {
      MultiVecTraits<SC, MV>::MvInit(*v[side], SC(0));
      Kernels::randomize(*search.image[side], 5 + dimension());
    }
    for (double last = HUGE_VAL;;) {
      const bool isFirst = last == HUGE_VAL;
      for (const SystemSide side : kBothSides) removeFrom(opposite(side), *search.image[side]);
      inverse.solve(from(search.image, search.work));
      for (const SystemSide side : kBothSides) {
        VectorPass<SC, MV> pass;
        pass.update(*v[side]).plus(SC(-1), *search.work[side]);
        pass.run();
        if (!std::isnormal(normOf(*v[side]))) return false;
        for (int round = 0; round < 2; ++round) removeFrom(side, *v[side]);
        const double left = normOf(*v[side]);
        if (!(left > (isFirst ? 0 : kLeastSurvival))) return false;
        MultiVecTraits<SC, MV>::MvScale(*v[side], SC(1 / left));
      }
      const double size = search.imageOf(v);
      if (size <= kLargestImage && !isFirst) break;
      if (!(size < kLeastGain * std::exchange(last, size))) return false;
    }
    for (const SystemSide side : kBothSides) vectors_[side].push_back(v[side]);
    return true;
  }

  BySide<std::vector<Teuchos::RCP<MV>>> vectors_;
};

/// \brief A matrix and its near inverse, on single vectors outside the null spaces.
///
/// Its solutions are those of least squares and of least norm.
template <class SC, class MV>
class RegularPart : public PreconditionedPair<SC, MV>, public NearInverse<MV> {
 public:
  using typename PreconditionedPair<SC, MV>::Arguments;

  /// \brief The arguments must outlive this object.
  RegularPart(PreconditionedPair<SC, MV>& matrix, NearInverse<MV>& inverse,
              const NullSpace<SC, MV>& nullSpace, const MV& like)
      : matrix_(matrix),
        inverse_(inverse),
        nullSpace_(nullSpace),
        solvable_{RecyclingKernels<SC, MV>::allocate(like, 1),
                  RecyclingKernels<SC, MV>::allocate(like, 1)} {}

  void apply(const Arguments& arguments) override { matrix_.apply(arguments); }
  void recover(const Arguments& arguments) override { matrix_.recover(arguments); }
  bool isNearlyExact() const override { return inverse_.isNearlyExact(); }

  void precondition(const Arguments& arguments) override {
    matrix_.precondition(arguments);
    for (const SystemSide side : kBothSides) {
      if (arguments[side].in != nullptr)
        nullSpace_.removeFrom(opposite(side), *arguments[side].out);
    }
  }

  void solve(const Arguments& arguments) override {
    Arguments first, second;
    for (const SystemSide side : kBothSides) {
      if (arguments[side].in == nullptr) continue;
      first[side] = {arguments[side].in, solvable_[side].get()};
      second[side] = {solvable_[side].get(), arguments[side].out};
    }
    precondition(first);
    inverse_.solve(second);
    for (const SystemSide side : kBothSides) {
      if (arguments[side].in != nullptr) nullSpace_.removeFrom(side, *arguments[side].out);
    }
  }

 private:
  PreconditionedPair<SC, MV>& matrix_;
  NearInverse<MV>& inverse_;
  const NullSpace<SC, MV>& nullSpace_;
  BySide<Teuchos::RCP<MV>> solvable_;
};

}  // namespace Belos::Details

#endif  // BELOS_NULL_SPACE_HPP
