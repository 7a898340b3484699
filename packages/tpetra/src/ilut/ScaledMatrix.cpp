#include "ilut/ScaledMatrix.hpp"

#include <algorithm>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "Tpetra_Import.hpp"
#include "ilut/LocalBlock.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {
namespace {

// `left`, with the columns of `right` following from `offset` on.
SparseRows beside(const SparseRows& left, const SparseRows& right, int offset) {
  if (right.columns.empty()) return left;
  SparseRows result;
  for (int i = 0; i < left.numRows(); ++i) {
    for (int e = left.starts[i]; e < left.starts[i + 1]; ++e) {
      result.add(left.columns[e], left.sources[e]);
    }
    for (int e = right.starts[i]; e < right.starts[i + 1]; ++e) {
      result.add(offset + right.columns[e], right.sources[e]);
    }
    result.endRow();
  }
  return result;
}

Teuchos::RCP<const Map> mapOf(const std::vector<GlobalIndex>& indices, const Map& like) {
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                              Teuchos::arrayViewFromVector(indices), like.getIndexBase(),
                              like.getComm()));
}

}  // namespace

template <class SC>
ScaledMatrix<SC>::ScaledMatrix(const CrsMatrix<SC>& matrix, const ScaledFactors<SC>& factors)
    : size_(factors.size()) {
  const LocalBlock block(matrix);
  numGhosts_ = static_cast<int>(block.ghosts.size());
  const std::vector<int> columnPosition = inversePermutation(factors.columnOrder);
  connect(*matrix.getDomainMap(), block.ghosts, columnPosition);

  const SparseRows diagonal = permuted(block.diagonal, factors.rowOrder, columnPosition);
  const SparseRows coupling =
      permuted(block.coupling, factors.rowOrder, identityPermutation(numGhosts_));
  ghostColumns_ = transposed(coupling, numGhosts_);
  SparseRows received;
  for (const int position : boundary_) {
    received.add(position, 0);
    received.endRow();
  }
  PairedRows rows =
      paired(beside(diagonal, coupling, size_),
             beside(transposed(diagonal, size_), transposed(received, size_), size_ + numGhosts_));
  rows_.starts = std::move(rows.starts);
  rows_.columns = std::move(rows.columns);
  resizeLarge(rows_.values, 2 * rows_.columns.size());
  sources_ = std::move(rows.sources);

  const auto graph = matrix.getLocalMatrixHost().graph;
  originalStarts_.assign(graph.row_map.data(), graph.row_map.data() + graph.row_map.size());
  originalColumns_.assign(graph.entries.data(), graph.entries.data() + graph.entries.size());
  const Map& columnMap = *matrix.getColMap();
  for (int j = 0; j < localSize(columnMap); ++j) {
    originalColumnMap_.push_back(columnMap.getGlobalElement(j));
  }
}

// The exchange runs between two short vectors. The matrix's own importer would copy all local rows.
template <class SC>
void ScaledMatrix<SC>::connect(const Map& domain, const std::vector<GlobalIndex>& ghosts,
                               const std::vector<int>& columnPosition) {
  if (!onAnyRank(*domain.getComm(), !ghosts.empty())) return;
  const auto ghostMap = mapOf(ghosts, domain);
  const auto domainMap = Teuchos::rcpFromRef(domain);
  MultiVector<SC> ones(ghostMap, 1);
  MultiVector<SC> readers(domainMap, 1);
  ones.putScalar(SC(1));
  readers.doExport(ones, Tpetra::Import<>(domainMap, ghostMap), Tpetra::ADD);

  std::vector<GlobalIndex> wanted;
  const HostColumns<const SC> count(readers);
  for (int i = 0; i < size_; ++i) {
    if (count[0][i] == SC(0)) continue;
    wanted.push_back(domain.getGlobalElement(i));
    boundary_.push_back(columnPosition[i]);
  }
  importer_ = Teuchos::rcp(new Tpetra::Import<>(mapOf(wanted, domain), ghostMap));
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
        conjugated(times(rowScale[ghostColumns_.columns[e]], a[ghostColumns_.sources[e]]));
  }
}

template <class SC>
void ScaledMatrix<SC>::exchange(const Lanes<SC>& lanes, const ScaledFactors<SC>& factors) {
  if (importer_.is_null()) return;
  const int count = (lanes.width + 1) / 2;
  Buffers& buffers = buffers_[count];
  if (buffers.ghosts.is_null()) {
    buffers.boundary = Teuchos::rcp(new MultiVector<SC>(importer_->getSourceMap(), count));
    buffers.ghosts = Teuchos::rcp(new MultiVector<SC>(importer_->getTargetMap(), count));
  }
  // The other side's lanes of these entries meet zero coefficients, and must not be NaN.
  std::fill(lanes.backward + static_cast<std::size_t>(size_) * lanes.width,
            lanes.backward + static_cast<std::size_t>(numColumns()) * lanes.width, SC(0));
  if (lanes.firstSide == 0) receiveGhosts(lanes, factors, buffers);
  if (lanes.firstSide == 1 || lanes.width > 1) sendSums(lanes, buffers);
}

template <class SC>
void ScaledMatrix<SC>::receiveGhosts(const Lanes<SC>& lanes, const ScaledFactors<SC>& factors,
                                     Buffers& buffers) {
  const std::size_t width = lanes.width;
  {
    const HostColumns<SC> boundary(*buffers.boundary);
    for (int c = 0; c < boundary.count(); ++c) {
      for (int b = 0; b < boundary.length(); ++b) {
        const int position = boundary_[b];
        boundary[c][b] = factors.columnScale[position] * lanes.backward[position * width + 2 * c];
      }
    }
  }
  buffers.ghosts->doImport(*buffers.boundary, *importer_, Tpetra::INSERT);
  const HostColumns<const SC> ghosts(*buffers.ghosts);
  for (int c = 0; c < ghosts.count(); ++c) {
    for (int g = 0; g < numGhosts_; ++g) lanes.backward[(size_ + g) * width + 2 * c] = ghosts[c][g];
  }
}

template <class SC>
void ScaledMatrix<SC>::sendSums(const Lanes<SC>& lanes, Buffers& buffers) {
  const std::size_t width = lanes.width;
  SC* dual = lanes.backward + (lanes.width > 1 ? 1 : 0);
  {
    const HostColumns<SC> ghosts(*buffers.ghosts);
    for (int c = 0; c < ghosts.count(); ++c) {
      for (int g = 0; g < numGhosts_; ++g) {
        SC sum = 0;
        for (int e = ghostColumns_.starts[g]; e < ghostColumns_.starts[g + 1]; ++e) {
          sum += times(ghostValues_[e], dual[ghostColumns_.columns[e] * width + 2 * c]);
        }
        ghosts[c][g] = sum;
      }
    }
  }
  buffers.boundary->putScalar(SC(0));
  buffers.boundary->doExport(*buffers.ghosts, *importer_, Tpetra::ADD);
  const HostColumns<const SC> sums(*buffers.boundary);
  for (int c = 0; c < sums.count(); ++c) {
    for (int b = 0; b < sums.length(); ++b) {
      dual[(size_ + numGhosts_ + b) * width + 2 * c] = sums[c][b];
    }
  }
}

#define RBICG_INSTANTIATE(SC) template class ScaledMatrix<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
