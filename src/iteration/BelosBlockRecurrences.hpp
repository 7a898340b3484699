/// \file
/// \brief The recurrences of BiCG and of block CG, for several columns at once.
#ifndef BELOS_BLOCK_RECURRENCES_HPP
#define BELOS_BLOCK_RECURRENCES_HPP

#include <cmath>
#include <utility>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos::Details {

/// \brief Each step solves within the directions P, and makes the next ones conjugate to them.
///
/// In general each column has a BiCG of its own, and its two sides test each other. For a Hermitian
/// operator all columns of both sides form one block that tests itself. That is O'Leary's block CG,
/// in which each system gains from the directions of the others.
///
/// A step is updateDirections(), then image() = A direction(), findStep(), and the two updates.
template <class SC, class MV>
class BlockRecurrences {
 public:
  using Matrix = SmallMatrix<SC>;
  using Pass = VectorPass<SC, MV>;

  /// \brief Of one side. Only a Hermitian operator allows a side without vectors.
  struct Vectors {
    MV *residual = nullptr, *direction = nullptr, *image = nullptr, *spare = nullptr;
  };

  /// \param width The columns on each side.
  void start(const BySide<Vectors>& vectors, int width, bool isHermitian) {
    vectors_ = vectors;
    width_ = width;
    isHermitian_ = isHermitian;
    isFirstStep_ = true;
    isResting_.assign(width, false);
  }

  bool has(SystemSide side) const { return vectors_[side].residual != nullptr; }
  const Vectors& vectors(SystemSide side) const { return vectors_[side]; }
  /// \brief Leaves a solved column as it is, since BiCG's residuals can rise again.
  void rest(int column) { isResting_[column] = !isHermitian_; }

  /// \brief From one member of Vectors to another, on the sides that take part.
  BySide<ApplyArguments<MV>> arguments(MV* Vectors::*in, MV* Vectors::*out) const {
    return {{{vectors_[0].*in, vectors_[0].*out}, {vectors_[1].*in, vectors_[1].*out}}};
  }

  /// \brief P = Z - P G^-1 Q~^H Z.
  /// \param source Z: the residuals, or `spare` if that holds the preconditioned ones.
  void updateDirections(MV* Vectors::*source) {
    BySide<const Matrix*> overlaps{};
    Pass measure;
    forEachSide([&](SystemSide side) {
      if (isFirstStep_) return;
      overlaps[side] =
          &measure.products(partners(opposite(side), &Vectors::image), {all(side, source)});
    });
    measure.run();
    Pass pass;
    const bool isInPlace = source == &Vectors::spare;
    forEachSide([&](SystemSide side) {
      ColumnList<MV> sources;
      Matrix coefficients(0, width_);
      if (!isFirstStep_) {
        sources = partners(side, &Vectors::direction);
        coefficients = SC(-1) * solved(side, *overlaps[side]);
      }
      if (!isInPlace) {
        sources.push_back(all(side, source));
        coefficients = stacked({coefficients, Matrix::identity(width_)});
      }
      if (!sources.empty())
        pass.assignColumns(*vectors_[side].spare, sources, coefficients, SC(isInPlace ? 1 : 0));
    });
    pass.run();
    for (Vectors& side : vectors_) std::swap(side.direction, side.spare);
    isFirstStep_ = false;
  }

  /// \brief G = P~^H Q, and alpha = G^-1 P~^H R. Returns false if no column can move.
  bool findStep() {
    Pass measure;
    const auto& pivots = measure.products(partners(DualSide, &Vectors::direction),
                                          partners(PrimarySide, &Vectors::image));
    BySide<const Matrix*> tested{};
    forEachSide([&](SystemSide side) {
      tested[side] = &measure.products(partners(opposite(side), &Vectors::direction),
                                       {all(side, &Vectors::residual)});
    });
    measure.run();
    inverse_ =
        isHermitian_ && pivots.size() > 1 ? pseudoInverseOf(pivots) : inverseDiagonalOf(pivots);
    bool moves = false, isFinite = true;
    forEachSide([&](SystemSide side) {
      alpha_[side] = solved(side, *tested[side]);
      moves = moves || alpha_[side].frobeniusNorm() > 0;
      isFinite = isFinite && alpha_[side].isFinite();
    });
    return moves && isFinite;
  }

  const Matrix& alpha(SystemSide side) const { return alpha_[side]; }

  /// \brief R = R - Q alpha
  void updateResiduals(Pass& pass) const {
    forEachSide([&](SystemSide side) {
      pass.assignColumns(*vectors_[side].residual, partners(side, &Vectors::image),
                         SC(-1) * alpha_[side], SC(1));
    });
  }

  /// \brief X = X + P alpha
  void updateSolutions(Pass& pass, SystemSide side, MV& solutions) const {
    pass.assignColumns(solutions, partners(side, &Vectors::direction), alpha_[side], SC(1));
  }

 private:
  template <class Work>
  void forEachSide(const Work& work) const {
    for (const SystemSide side : kBothSides) {
      if (has(side)) work(side);
    }
  }

  Columns<MV> all(SystemSide side, MV* Vectors::*member) const {
    return {*(vectors_[side].*member), 0, width_};
  }

  // The columns that are combined with those of a side.
  ColumnList<MV> partners(SystemSide side, MV* Vectors::*member) const {
    ColumnList<MV> list;
    forEachSide([&](SystemSide other) {
      if (other == side || isHermitian_) list.push_back(all(other, member));
    });
    return list;
  }

  Matrix solved(SystemSide side, const Matrix& tested) const {
    if (isHermitian_) return inverse_ * tested;
    Matrix result(width_, width_);
    for (int j = 0; j < width_; ++j)
      result(j, j) =
          (side == PrimarySide ? inverse_(j, j) : conjugate(inverse_(j, j))) * tested(j, j);
    return result;
  }

  Matrix inverseDiagonalOf(const Matrix& pivots) const {
    Matrix inverse(width_, width_);
    for (int j = 0; j < width_; ++j) {
      if (!isResting_[j] && pivots(j, j) != SC(0)) inverse(j, j) = SC(1) / pivots(j, j);
    }
    return inverse;
  }

  // Leaves out directions that depend on the others, as those of b = c do.
  Matrix pseudoInverseOf(const Matrix& pivots) const {
    // The error of inner products over many rows, with a margin.
    constexpr Magnitude<SC> kLeastSingularValue = 1e4 * kEpsilon<SC>;
    Matrix sizes = pivots;
    for (int j = 0; j < sizes.rows(); ++j) sizes(j, j) = std::abs(sizes(j, j));
    const Matrix scales = columnNormalizer(sizes);
    Matrix inverse = scales *
                     singularValueDecomposition(scales * pivots * scales)
                         .truncated(kLeastSingularValue)
                         .pseudoInverse() *
                     scales;
    RecyclingKernels<SC, MV>::agreeOn(
        inverse, *vectors_[has(PrimarySide) ? PrimarySide : DualSide].residual);
    return inverse;
  }

  BySide<Vectors> vectors_;
  int width_ = 0;
  bool isHermitian_ = false;
  bool isFirstStep_ = true;
  std::vector<bool> isResting_;
  Matrix inverse_;  // Of G.
  BySide<Matrix> alpha_;
};

}  // namespace Belos::Details

#endif  // BELOS_BLOCK_RECURRENCES_HPP
