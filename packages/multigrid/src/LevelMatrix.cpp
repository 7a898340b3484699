#include "LevelMatrix.hpp"

#include <cmath>

#include "kernels/HostThreads.hpp"

namespace RBiCG::Details {

template <class T>
std::vector<double> unitScalesOf(const Rows<T>& matrix) {
  std::vector<double> scales;
  scales.reserve(matrix.numRows());
  for (const T entry : diagonalOf(matrix))
    scales.push_back(entry == T(0) ? 1 : 1 / std::sqrt(std::abs(entry)));
  return scales;
}

template <class T>
LevelMatrix<T>::LevelMatrix(const Teuchos::RCP<const Comm>& comm, const DistributedRows<T>& matrix,
                            std::vector<double> scales, bool maySingle) {
  const int numRows = matrix.numRows();
  const int numBlocks = numTasksFor(numRows);
  for (int block = 0; block <= numBlocks; ++block)
    blockStarts_.push_back(firstRowOfTask(block, numBlocks, numRows));

  DistributedRows<T> transpose = transposeOf(comm, matrix);
  startGhostsWith(matrix.ghosts, comm->getRank(), transpose);
  if (onAnyRank(*comm, !transpose.ghosts.empty())) {
    halo_.emplace(comm, transpose.ghosts);
    halo_->appendCopies(scales);
  }
  RowPairs<T> pairs(matrix, transpose, transpose.numColumns());
  storage_ = storageFor(*comm, pairs, numRows, maySingle,
                        [&](int i, int j) { return scales[i] * scales[j]; });
  failTogether(*comm, [&] { split(pairs, scales, matrix.columns.size()); });
  isDominant_ = !onAnyRank(*comm, !isDominant_);
}

template <class T>
void LevelMatrix<T>::split(RowPairs<T>& pairs, const std::vector<double>& scales,
                           std::size_t numEntries) {
  // A smaller raise is left out, as sweeps converge without it, and faster.
  constexpr double kLeastRaise = 1.0 / 3;
  // Assembly leaves this much of a row sum that should be zero.
  constexpr double kRounding = 1e-8;
  PairedWriter<T> lower(blocks_.lower, storage_, numEntries / 2);
  PairedWriter<T> upper(blocks_.upper, storage_, numEntries / 2);
  PairedWriter<T> outside(outside_, storage_, 0);
  reserveLarge(blocks_.inverseDiagonal, size());
  for (std::size_t block = 0; block + 1 < blockStarts_.size(); ++block) {
    const int first = blockStarts_[block];
    const int last = blockStarts_[block + 1];
    for (int i = first; i < last; ++i) {
      T diagonal = 0;
      double outsideSum = 0, rowSum = 0;
      pairs.forEachIn(i, [&](int j, T primary, T dual) {
        const double factor = scales[i] * scales[j];
        if (j == i) {
          diagonal = factor * primary;
          return;
        }
        rowSum += std::abs(primary);
        const bool isInside = j >= first && j < last;
        if (!isInside) outsideSum += factor * (std::abs(primary) + std::abs(dual)) / 2;
        (!isInside ? outside : j < i ? lower : upper).add(j, factor * primary, factor * dual);
      });
      isDominant_ =
          isDominant_ && rowSum * scales[i] * scales[i] <= (1 + kRounding) * std::abs(diagonal);
      if (const double raise = outsideSum / 2 / std::abs(diagonal); raise > kLeastRaise) {
        outside.add(i, -raise * diagonal, -raise * diagonal);
        diagonal *= 1 + raise;
      }
      blocks_.inverseDiagonal.push_back(1.0 / diagonal);
      blocks_.lower.endRow();
      blocks_.upper.endRow();
      if (static_cast<int>(outside_.columns.size()) == outside_.starts.back()) continue;
      outside_.endRow();
      borderRows_.push_back(i);
    }
  }
}

template <class T>
std::size_t LevelMatrix<T>::bytes() const {
  return blocks_.lower.bytes() + blocks_.upper.bytes() + outside_.bytes() + size() * sizeof(T);
}

template <class T>
template <class Work>
void LevelMatrix<T>::forEachBlock(LaneShape shape, const Work& work) const {
  forEachTask("RBiCG::smooth", static_cast<int>(blockStarts_.size()) - 1, [&](int block) {
    work(LaneRows{shape, blockStarts_[block], blockStarts_[block + 1]});
  });
}

// visit(entry of the vectors, entry of border_)
template <class T>
template <class Visit>
void LevelMatrix<T>::forEachOnBorder(LaneShape shape, T* vectors, const Visit& visit) const {
  T* next = border_.data();
  for (const std::size_t row : borderRows_) {
    for (int lane = 0; lane < shape.width; ++lane)
      visit(vectors[row * shape.width + lane], *next++);
  }
}

template <class T>
void LevelMatrix<T>::multiplyOutside(LaneShape shape, T* x) const {
  if (halo_) halo_->fillSlots(x, size(), shape.width);
  if (borderRows_.empty()) return;
  border_.resize(borderRows_.size() * shape.width);
  forEachRowRange("RBiCG::smoothBorder", outside_.numRows(), [&](int first, int last) {
    subtractProduct<T>(outside_, {shape, first, last}, x, nullptr, border_.data());
  });
}

template <class T>
void LevelMatrix<T>::addOutside(LaneShape shape, T* x, T* r) const {
  multiplyOutside(shape, x);
  forEachOnBorder(shape, r, [](T& entry, T term) { entry += term; });
}

template <class T>
void LevelMatrix<T>::relax(SeidelSweep kind, LaneShape shape, T* b, T* x) const {
  const bool hasGuess = kind != SeidelSweep::ForwardFromZero;
  if (hasGuess) {
    multiplyOutside(shape, x);
    forEachOnBorder(shape, b, [](T& entry, T& term) { term = std::exchange(entry, entry + term); });
  }
  forEachBlock(shape, [&](const LaneRows& rows) { relaxRows(kind, blocks_, rows, b, x); });
  if (hasGuess) forEachOnBorder(shape, b, [](T& entry, T saved) { entry = saved; });
}

template <class T>
void LevelMatrix<T>::residual(LaneShape shape, const T* b, T* x, T* r) const {
  forEachBlock(shape, [&](const LaneRows& rows) {
    subtractProduct(blocks_.lower, rows, x, b, r);
    subtractProduct(blocks_.upper, rows, x, r, r);
    for (std::size_t i = rows.first; i < static_cast<std::size_t>(rows.last); ++i) {
      const T diagonal = 1.0 / blocks_.inverseDiagonal[i];
      for (std::size_t k = i * shape.width; k < (i + 1) * shape.width; ++k)
        r[k] -= times(diagonal, x[k]);
    }
  });
  addOutside(shape, x, r);
}

template <class T>
void LevelMatrix<T>::residualAfterFirstSweep(LaneShape shape, T* x, T* r) const {
  forEachBlock(
      shape, [&](const LaneRows& rows) { subtractProduct<T>(blocks_.upper, rows, x, nullptr, r); });
  addOutside(shape, x, r);
}

template <class T>
void LevelMatrix<T>::addJacobiStep(LaneShape shape, double weight, const T* r, T* x,
                                   bool isFromZero) const {
  forEachBlock(shape, [&](const LaneRows& rows) {
    for (std::size_t i = rows.first; i < static_cast<std::size_t>(rows.last); ++i) {
      const T factor = weight * blocks_.inverseDiagonal[i];
      for (std::size_t k = i * shape.width; k < (i + 1) * shape.width; ++k)
        x[k] = (isFromZero ? T(0) : x[k]) + times(factor, r[k]);
    }
  });
}

template std::vector<double> unitScalesOf(const Rows<double>&);
template std::vector<double> unitScalesOf(const Rows<std::complex<double>>&);
template class LevelMatrix<double>;
template class LevelMatrix<std::complex<double>>;

}  // namespace RBiCG::Details
