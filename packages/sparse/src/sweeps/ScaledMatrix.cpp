#include "sparse/sweeps/ScaledMatrix.hpp"

#include <algorithm>

#include "RBiCG_Collective.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/Pack.hpp"
#include "sparse/LocalBlock.hpp"

namespace RBiCG::Details {
namespace {

// `left`, with the columns of `right` following from `offset` on.
SourceRows beside(SourceRows left, const SourceRows& right, int offset) {
  if (right.columns.empty()) return left;
  SourceRows result;
  result.reserve(left.columns.size() + right.columns.size());
  for (int i = 0; i < left.numRows(); ++i) {
    for (int e = left.starts[i]; e < left.starts[i + 1]; ++e) {
      result.add(left.columns[e], left.values[e]);
    }
    for (int e = right.starts[i]; e < right.starts[i + 1]; ++e) {
      result.add(offset + right.columns[e], right.values[e]);
    }
    result.endRow();
  }
  return result;
}

}  // namespace

template <class SC>
ScaledMatrix<SC>::ScaledMatrix(const CrsMatrix<SC>& matrix, const ScaledFactors<SC>& factors)
    : size_(factors.size()) {
  const LocalBlock block(matrix);
  const Map& domain = *matrix.getDomainMap();
  const int numGhosts = static_cast<int>(block.ghosts.size());
  const std::vector<int> columnPosition = positionsIn(factors.columnOrder, size_);
  SourceRows received;
  if (onAnyRank(*domain.getComm(), numGhosts > 0)) {
    halo_.emplace(domain.getComm(), locate(domain, block.ghosts));
    halo_->renumber(columnPosition);
    for (const int position : halo_->targets) {
      received.add(position, 0);
      received.endRow();
    }
  }

  SourceRows diagonal = permuted(block.diagonal, factors.rowOrder, columnPosition);
  const SourceRows coupling =
      permuted(block.coupling, factors.rowOrder, identityPermutation(numGhosts));
  ghostColumns_ = transposed(coupling, numGhosts);
  const SourceRows dual =
      beside(transposed(diagonal, size_), transposed(received, size_), size_ + numGhosts);
  const SourceRows primary = beside(std::move(diagonal), coupling, size_);
  reserveLarge(sources_, likelyUnion(primary, dual));
  static_cast<Pattern&>(rows_) = united(primary, dual, [&](int a, int b) {
    sources_.push_back({a == kNoEntry ? a : primary.values[a], b == kNoEntry ? b : dual.values[b]});
  });
  resizeLarge(rows_.values, 2 * rows_.columns.size());

  const auto graph = matrix.getLocalMatrixHost().graph;
  originalStarts_.assign(graph.row_map.data(), graph.row_map.data() + graph.row_map.size());
  originalColumns_.assign(graph.entries.data(), graph.entries.data() + graph.entries.size());
  const Map& columnMap = *matrix.getColMap();
  for (int j = 0; j < localSize(columnMap); ++j) {
    originalColumnMap_.push_back(columnMap.getGlobalElement(j));
  }
}

template <class SC>
bool ScaledMatrix<SC>::hasPatternOf(const CrsMatrix<SC>& matrix) const {
  const auto graph = matrix.getLocalMatrixHost().graph;
  const Map& columnMap = *matrix.getColMap();
  if (localSize(columnMap) != static_cast<int>(originalColumnMap_.size())) return false;
  for (int j = 0; j < localSize(columnMap); ++j) {
    if (columnMap.getGlobalElement(j) != originalColumnMap_[j]) return false;
  }
  return std::equal(originalStarts_.begin(), originalStarts_.end(), graph.row_map.data(),
                    graph.row_map.data() + graph.row_map.size(),
                    [](int mine, auto theirs) { return mine == static_cast<int>(theirs); }) &&
         std::equal(originalColumns_.begin(), originalColumns_.end(), graph.entries.data(),
                    graph.entries.data() + graph.entries.size());
}

template <class SC>
void ScaledMatrix<SC>::copyValues(const CrsMatrix<SC>& matrix, const ScaledFactors<SC>& factors) {
  const HostValues<SC> host(matrix);
  const SC* a = host.data();
  const SC* rowScale = factors.rowScale.data();
  const SC* columnScale = factors.columnScale.data();
  forEachRowRange("RBiCG::scaleMatrix", size_, [&](int first, int last) {
    for (int i = first; i < last; ++i) {
      for (std::size_t e = rows_.starts[i], end = rows_.starts[i + 1]; e < end; ++e) {
        const int j = rows_.columns[e];
        const auto [primary, dual] = sources_[e];
        // Ghosts and sums arrive in the user's scale.
        if (primary != kNoEntry) {
          const SC scaled = times(rowScale[i], a[primary]);
          rows_.values[2 * e] = j < size_ ? times(scaled, columnScale[j]) : scaled;
        }
        if (dual != kNoEntry) {
          rows_.values[2 * e + 1] =
              j < size_ ? conjugated(times(times(rowScale[j], a[dual]), columnScale[i]))
                        : columnScale[i];
        }
      }
    }
  });
  ghostValues_.resize(ghostColumns_.columns.size());
  for (std::size_t e = 0; e < ghostValues_.size(); ++e) {
    ghostValues_[e] =
        conjugated(times(rowScale[ghostColumns_.columns[e]], a[ghostColumns_.values[e]]));
  }
}

template <class SC>
void ScaledMatrix<SC>::exchange(const Lanes<SC>& lanes, const ScaledFactors<SC>& factors) const {
  if (!halo_) return;
  // The other side's lanes of these entries meet zero coefficients, and must not be NaN.
  std::fill(lanes.backward + static_cast<std::size_t>(size_) * lanes.width,
            lanes.backward + static_cast<std::size_t>(numColumns()) * lanes.width, SC(0));
  if (lanes.firstSide == 0) receiveGhosts(lanes, factors);
  if (lanes.firstSide == 1 || lanes.width > 1) sendSums(lanes);
}

template <class SC>
void ScaledMatrix<SC>::receiveGhosts(const Lanes<SC>& lanes,
                                     const ScaledFactors<SC>& factors) const {
  const auto primary = [&](std::size_t row, int vector) -> SC& {
    return lanes.backward[row * lanes.width + 2 * vector];
  };
  halo_->fetch((lanes.width + 1) / 2,
               [&](int arrival, int vector) {
                 const int position = halo_->targets[arrival];
                 return times(factors.columnScale[position], primary(position, vector));
               },
               [&](int ghost, int vector, SC value) { primary(size_ + ghost, vector) = value; });
}

template <class SC>
void ScaledMatrix<SC>::sendSums(const Lanes<SC>& lanes) const {
  const auto dual = [&](std::size_t row, int vector) -> SC& {
    return lanes.backward[row * lanes.width + 2 * vector + (lanes.width > 1 ? 1 : 0)];
  };
  halo_->send((lanes.width + 1) / 2,
              [&](int ghost, int vector) {
                SC sum = 0;
                for (int e = ghostColumns_.starts[ghost]; e < ghostColumns_.starts[ghost + 1];
                     ++e) {
                  sum += times(ghostValues_[e], dual(ghostColumns_.columns[e], vector));
                }
                return sum;
              },
              [&](int arrival, int vector, SC sum) {
                dual(size_ + halo_->numSlots() + arrival, vector) = sum;
              });
}

RBICG_INSTANTIATE_CLASS(ScaledMatrix)

}  // namespace RBiCG::Details
