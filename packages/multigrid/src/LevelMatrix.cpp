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
  DistributedRows<T> transpose = transposeOf(comm, matrix);
  startGhostsWith(matrix.ghosts, comm->getRank(), transpose);
  if (onAnyRank(*comm, !transpose.ghosts.empty())) {
    halo_.emplace(comm, transpose.ghosts);
    halo_->appendCopies(scales);
  }
  storage_ = storageFor(*comm, matrix, transpose, maySingle,
                        [&](int i, int j) { return scales[i] * scales[j]; });
  failTogether(*comm, [&] {
    blocks_ = resultsOfRowRanges("RBiCG::packLevel", matrix.numRows(), [&](int first, int last) {
      return blockOf(matrix, transpose, scales, first, last);
    });
  });
  isDominant_ =
      !onAnyRank(*comm, std::any_of(blocks_.begin(), blocks_.end(),
                                    [](const Block& block) { return !block.isDominant; }));
}

template <class T>
typename LevelMatrix<T>::Block LevelMatrix<T>::blockOf(const Rows<T>& matrix,
                                                       const DistributedRows<T>& transpose,
                                                       const std::vector<double>& scales, int first,
                                                       int last) const {
  // A smaller raise is left out, as sweeps converge without it, and faster.
  constexpr double kLeastRaise = 1.0 / 3;
  // Assembly leaves this much of a row sum that should be zero.
  constexpr double kRounding = 1e-8;
  Block block;
  block.first = first;
  block.last = last;
  const std::size_t numEntries = matrix.starts[last] - matrix.starts[first];
  RowPairs<T> pairs(matrix, transpose);
  PairedWriter<T> lower(block.lower, storage_, numEntries / 2);
  PairedWriter<T> upper(block.upper, storage_, numEntries / 2);
  PairedWriter<T> outside(block.outside, storage_, 0);
  reserveLarge(block.inverseDiagonal, last - first);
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
    block.isDominant =
        block.isDominant && rowSum * scales[i] * scales[i] <= (1 + kRounding) * std::abs(diagonal);
    if (const double raise = outsideSum / 2 / std::abs(diagonal); raise > kLeastRaise) {
      outside.add(i, -raise * diagonal, -raise * diagonal);
      diagonal *= 1 + raise;
    }
    block.inverseDiagonal.push_back(1.0 / diagonal);
    block.lower.endRow();
    block.upper.endRow();
    if (static_cast<int>(block.outside.columns.size()) == block.outside.starts.back()) continue;
    block.outside.endRow();
    block.borderRows.push_back(i);
  }
  block.border.reserve(block.borderRows.size() * LaneShape::kWidest);  // Tasks must not throw.
  return block;
}

template <class T>
std::size_t LevelMatrix<T>::bytes() const {
  std::size_t sum = size() * sizeof(T);
  for (const Block& block : blocks_)
    sum += block.lower.bytes() + block.upper.bytes() + block.outside.bytes();
  return sum;
}

template <class T>
std::pair<PairedMatrix<T>, std::vector<T>> LevelMatrix<T>::inOnePiece() const {
  PairedMatrix<T> rows;
  std::vector<T> inverses;
  for (const Block& block : blocks_) {
    for (int i = 0, border = 0; i < block.last - block.first; ++i) {
      rows.append(block.lower, i);
      rows.append(block.upper, i);
      if (border < block.outside.numRows() && block.borderRows[border] == block.first + i)
        rows.append(block.outside, border++);
      rows.endRow();
    }
    inverses.insert(inverses.end(), block.inverseDiagonal.begin(), block.inverseDiagonal.end());
  }
  return {std::move(rows), std::move(inverses)};
}

template <class T>
void LevelMatrix<T>::Block::multiplyOutside(LaneShape shape, const T* x) const {
  border.resize(borderRows.size() * shape.width);
  subtractProduct<T>(outside, {shape, 0, outside.numRows()}, x, nullptr, border.data());
}

// visit(entry of the vectors, entry of the border)
template <class T>
template <class Visit>
void LevelMatrix<T>::Block::forEachOnBorder(LaneShape shape, T* vectors, const Visit& visit) const {
  T* next = border.data();
  for (const std::size_t row : borderRows) {
    for (int lane = 0; lane < shape.width; ++lane)
      visit(vectors[row * shape.width + lane], *next++);
  }
}

template <class T>
void LevelMatrix<T>::Block::addOutside(LaneShape shape, const T* x, T* r) const {
  multiplyOutside(shape, x);
  forEachOnBorder(shape, r, [](T& entry, T term) { entry += term; });
}

template <class T>
template <class Work>
void LevelMatrix<T>::forEachBlock(LaneShape shape, const Work& work) const {
  forEachTask("RBiCG::smooth", static_cast<int>(blocks_.size()), [&](int task) {
    const Block& block = blocks_[task];
    work(block, LaneRows{shape, block.first, block.last});
  });
}

template <class T>
void LevelMatrix<T>::fetchGhosts(LaneShape shape, T* x) const {
  if (halo_) halo_->fillSlots(x, size(), shape.width);
}

template <class T>
void LevelMatrix<T>::relax(SeidelSweep kind, LaneShape shape, T* b, T* x) const {
  const bool hasGuess = kind != SeidelSweep::ForwardFromZero;
  if (hasGuess) {
    // All blocks must have read x before any changes it.
    fetchGhosts(shape, x);
    forEachBlock(shape, [&](const Block& block, const LaneRows& /*rows*/) {
      block.multiplyOutside(shape, x);
      block.forEachOnBorder(shape, b,
                            [](T& entry, T& term) { term = std::exchange(entry, entry + term); });
    });
  }
  forEachBlock(shape, [&](const Block& block, const LaneRows& rows) {
    relaxRows<T>(kind, block, rows, b, x);
    if (hasGuess) block.forEachOnBorder(shape, b, [](T& entry, T saved) { entry = saved; });
  });
}

template <class T>
void LevelMatrix<T>::residual(LaneShape shape, const T* b, T* x, T* r) const {
  fetchGhosts(shape, x);
  forEachBlock(shape, [&](const Block& block, const LaneRows& rows) {
    subtractProduct(block.lower, rows, x, b, r);
    subtractProduct(block.upper, rows, x, r, r);
    for (std::size_t i = rows.first; i < static_cast<std::size_t>(rows.last); ++i) {
      const T diagonal = 1.0 / block.inverseDiagonal[i - rows.first];
      for (std::size_t k = i * shape.width; k < (i + 1) * shape.width; ++k)
        r[k] -= times(diagonal, x[k]);
    }
    block.addOutside(shape, x, r);
  });
}

template <class T>
void LevelMatrix<T>::residualAfterFirstSweep(LaneShape shape, T* x, T* r) const {
  fetchGhosts(shape, x);
  forEachBlock(shape, [&](const Block& block, const LaneRows& rows) {
    subtractProduct<T>(block.upper, rows, x, nullptr, r);
    block.addOutside(shape, x, r);
  });
}

template <class T>
void LevelMatrix<T>::addJacobiStep(LaneShape shape, double weight, const T* r, T* x,
                                   bool isFromZero) const {
  forEachBlock(shape, [&](const Block& block, const LaneRows& rows) {
    for (std::size_t i = rows.first; i < static_cast<std::size_t>(rows.last); ++i) {
      const T factor = weight * block.inverseDiagonal[i - rows.first];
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
