/// \file
/// \brief The span of the last few solutions, which predicts the next.

#ifndef BELOS_SOLUTION_HISTORY_HPP
#define BELOS_SOLUTION_HISTORY_HPP

#include <algorithm>

#include <memory>
#include <optional>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "dense/BelosSmallFactorizations.hpp"
#include "recycle/BelosGrowingColumns.hpp"

namespace Belos::Details {

/// \brief One side's last solutions, in the user's coordinates.
template <class SC, class MV>
class SolutionHistory {
 public:
  using Blocks = std::vector<Teuchos::RCP<MV>>;

  /// \param kernels Null unless the vectors are real forms.
  static std::unique_ptr<SolutionHistory> create(RealFormKernels<SC, MV> kernels);
  virtual ~SolutionHistory() = default;

  /// \brief The dimension of their span.
  int size() const { return q_.size(); }

  /// \brief A basis of it, and where fit() expects the images under A.
  std::pair<Blocks, Blocks> basisAndImages(const MV& like) {
    spare_.resize(like, size());
    return {q_.views(), spare_.views()};
  }

  /// \brief Takes from the residual what the history can solve for, by least squares.
  /// \param solution Gets the matching combination added, times `unit`.
  /// \param rhs Over the unit. It is overwritten.
  /// \return Entry k is the norm that the last k solutions alone would have left, and the last
  /// entry the norm that is left. Empty if nothing was done.
  virtual std::vector<double> fit(MV& residual, MV& solution, MV& rhs, Magnitude<SC> unit) = 0;

  /// \brief Adds solution / unit, if it is the first or a fit has come before it.
  /// \param rhsNorm Over the unit.
  virtual void remember(const MV& solution, Magnitude<SC> unit, Magnitude<SC> rhsNorm) = 0;

  /// \brief Leaves the span of the last `count` solutions.
  virtual void keepLast(int count, const MV& like) = 0;

 protected:
  GrowingColumns<SC, MV> q_;
  GrowingColumns<SC, MV> spare_;  ///< Takes the images of Q, and later the next Q.
};

/// \brief Holds the solutions as Q R, with coefficients of type C.
///
/// Neighbouring solutions are nearly parallel, and what they predict lies in their differences. So
/// a new column of Q is what the fit has left of its solution. The images of such columns are
/// orthogonal, as far as the matrix has not moved. To forget a solution, all columns must be
/// rewritten.
template <class SC, class MV, class C>
class FactoredHistory : public SolutionHistory<SC, MV> {
 public:
  explicit FactoredHistory(RealFormKernels<SC, MV> kernels) : kernels_(kernels) {}

  std::vector<double> fit(MV& residual, MV& solution, MV& rhs, Magnitude<SC> unit) override {
    const ColumnList<MV> images = spare_.columns();
    const int m = spare_.size();
    ColumnList<MV> all = images;
    all.insert(all.end(), {Columns<MV>(residual), Columns<MV>(rhs)});
    Pass test(kernels_);
    const auto& gram = test.gram(all);
    test.runUnchecked();
    fitted_.reset();
    // The images' squares can overflow where the solve itself is sound.
    if (!gram.isFinite()) keepLast(0, rhs);
    if (!gram.colRange(m).isFinite()) throw NotFiniteError();
    if (!gram.isFinite() || normIn(gram, m) == 0) return {};

    for (int j = 0; j < m; ++j) sizes_[j] = normIn(gram, j);
    const Matrix t = orthonormalizer(gram.block(0, 0, m, m));
    const Matrix targets = t.adjoint() * gram.block(0, m, m, 2);
    const Matrix weights = agreed(t * targets, rhs);
    const Matrix missed =
        agreed(missedParts(t.adjoint() * gram.block(0, 0, m, m), targets.colRange(0)), rhs);
    if (!(C(unit) * weights).isFinite()) return {};

    const auto [block, column] = q_.next(rhs);
    Pass pass(kernels_);
    pass.assignColumns(solution, q_.columns(), C(unit) * weights.colRange(0), C(1));
    pass.assignColumns(*block, q_.columns(), weights.colRange(1), C(0), column);
    pass.assignColumns(residual, images, C(-1) * weights.colRange(0), C(1));
    pass.assignColumns(rhs, images, C(-1) * weights.colRange(1), C(1));
    const auto& after = pass.gram({residual, rhs});
    pass.run();
    fitted_ = {weights.colRange(1), normIn(after, 1)};

    std::vector<double> norms(missed.rows() + 1, normIn(after));
    for (int k = 0; k < missed.rows(); ++k) norms[k] = std::hypot(norms[k], realPart(missed(k)));
    return norms;
  }

  void remember(const MV& solution, Magnitude<SC> unit, Magnitude<SC> rhsNorm) override {
    const std::optional<Fit> fit = std::exchange(fitted_, std::nullopt);
    if (!fit && q_.size() > 0) return;
    const auto [block, column] = q_.next(solution);
    Pass pass(kernels_);
    pass.assignColumns(*block, {solution}, Matrix(1, 1, C(1 / unit)), C(fit ? -1 : 0), column);
    pass.run();
    q_.resize(solution, q_.size() + 1);
    sizes_.push_back(fit ? fit->rest : rhsNorm);
    r_ = sideBySide({stacked({fit ? fit->weights : Matrix(0, 1), Matrix::identity(1)}),
                     stacked({r_, Matrix(1, r_.cols())})});
  }

  void keepLast(int count, const MV& like) override {
    const Matrix kept = Matrix::diagonal(sizes_) * r_.colRange(0, std::min(count, r_.cols()));
    const Matrix basis = agreed(nestedBasisOf(kept).first, like);
    const Matrix change = agreed(inverseSizes() * basis, like);
    spare_.resize(like, basis.cols());
    Pass pass(kernels_);
    spare_.forEachBlock([&](MV& block, int width, int first) {
      pass.assignColumns(block, q_.columns(), change.colRange(first, width));
    });
    pass.run();
    std::swap(q_, spare_);
    r_ = basis.adjoint() * kept;
    sizes_.assign(basis.cols(), 1);
    fitted_.reset();
  }

 private:
  using Matrix = SmallMatrix<C>;
  using Pass = VectorPass<C, MV, SC>;
  using SolutionHistory<SC, MV>::q_;
  using SolutionHistory<SC, MV>::spare_;

  // The fit of a right-hand side, whose solution waits in the next column of Q.
  struct Fit {
    Matrix weights;
    Magnitude<SC> rest;
  };

  // Of a vector. What is left of it below this is no new direction.
  static constexpr double kRoundingLevel = 100 * kEpsilon<SC>;

  Matrix inverseSizes() const {
    std::vector<Magnitude<SC>> inverses = sizes_;
    for (auto& size : inverses) size = std::isnormal(size) ? 1 / size : 0;
    return Matrix::diagonal(inverses);
  }

  // The first process's, which all must decide by.
  static Matrix agreed(const Matrix& own, const MV& like) {
    constexpr int kParts = std::is_same_v<C, SC> ? 1 : 2;
    SmallMatrix<SC> parts(kParts * own.rows(), own.cols());
    std::copy_n(reinterpret_cast<const SC*>(own.data()), parts.size(), parts.data());
    RecyclingKernels<SC, MV>::agreeOn(parts, like);
    Matrix common(parts.rows() / kParts, parts.cols());
    std::copy_n(parts.data(), parts.size(), reinterpret_cast<SC*>(common.data()));
    return common;
  }

  // Orthonormal columns, and for each k how many of them span the first k given ones.
  static std::pair<Matrix, std::vector<int>> nestedBasisOf(const Matrix& columns) {
    Matrix basis(columns.rows(), 0);
    std::vector<int> counts{0};
    for (int j = 0; j < columns.cols(); ++j) {
      Matrix rest = columns.colRange(j);
      const Magnitude<SC> whole = rest.frobeniusNorm();
      for (int round = 0; round < 2; ++round) rest = rest - basis * (basis.adjoint() * rest);
      const Magnitude<SC> left = rest.frobeniusNorm();
      if (left > kRoundingLevel * whole) basis = sideBySide({basis, C(1 / left) * rest});
      counts.push_back(basis.cols());
    }
    return {basis, counts};
  }

  // For each k below size(), the norm of the part of the target that the last k solutions miss.
  // `images` are those of Q, in the target's orthonormal coordinates.
  Matrix missedParts(const Matrix& images, const Matrix& target) const {
    const auto [directions, numDirections] = nestedBasisOf(Matrix::diagonal(sizes_) * r_);
    const auto [basis, counts] = nestedBasisOf(images * (inverseSizes() * directions));
    Matrix missed(std::min(q_.size(), r_.cols()), 1);
    for (int k = 0; k < missed.rows(); ++k) {
      const Matrix span = basis.colRange(0, counts[numDirections[k]]);
      missed(k) = (target - span * (span.adjoint() * target)).frobeniusNorm();
    }
    return missed;
  }

  RealFormKernels<SC, MV> kernels_;
  std::vector<Magnitude<SC>> sizes_;  // Of the images of Q.
  std::optional<Fit> fitted_;
  Matrix r_;  // The solutions, the newest first.
};

template <class SC, class MV>
std::unique_ptr<SolutionHistory<SC, MV>> SolutionHistory<SC, MV>::create(
    RealFormKernels<SC, MV> kernels) {
  if (kernels == nullptr) return std::make_unique<FactoredHistory<SC, MV, SC>>(kernels);
  return std::make_unique<FactoredHistory<SC, MV, std::complex<Magnitude<SC>>>>(kernels);
}

}  // namespace Belos::Details

#endif  // BELOS_SOLUTION_HISTORY_HPP
