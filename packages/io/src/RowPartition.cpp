#include <metis.h>

#include <algorithm>
#include <deque>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "RBiCG_DistributedFiles.hpp"
#include "ShapeChecks.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "sparse/MetisGuard.hpp"

namespace RBiCG {
namespace {

// Only rank 0 holds the pattern, without values, and only until the rows are assigned.
struct Edges : MatrixSink {
  explicit Edges(int blockSize) : blockSize(blockSize) {}
  void begin(const MatrixShape& /*shape*/) override {}
  void add(const std::vector<MatrixEntry>& entries) override {
    numEntries += static_cast<std::int64_t>(entries.size());
    for (const MatrixEntry& entry : entries) {
      const auto from = entry.row / blockSize, to = entry.column / blockSize;
      if (from != to) list.emplace_back(from, to);
    }
  }

  template <class OwnerOf>
  std::size_t cutBy(const OwnerOf& ownerOf) const {
    return std::count_if(list.begin(), list.end(), [&](const auto& edge) {
      return ownerOf(edge.first) != ownerOf(edge.second);
    });
  }

  int blockSize;
  std::deque<std::pair<int, int>> list;  // Between blocks of rows.
  std::int64_t numEntries = 0;
};

// Empty if METIS fails.
std::vector<idx_t> partitionGraph(const Edges& edges, idx_t size, idx_t numParts) {
  std::vector<idx_t> starts(size + 1, 0);
  for (const auto& [from, to] : edges.list) {
    ++starts[from + 1];
    ++starts[to + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<idx_t> neighbours(starts.back());
  std::vector<idx_t> ends = starts;
  for (const auto& [from, to] : edges.list) {
    neighbours[ends[from]++] = to;
    neighbours[ends[to]++] = from;
  }
  // METIS wants each neighbour once.
  auto kept = neighbours.begin();
  for (idx_t i = 0; i < size; ++i) {
    const auto first = neighbours.begin() + starts[i];
    std::sort(first, neighbours.begin() + ends[i]);
    const auto last = std::unique(first, neighbours.begin() + ends[i]);
    starts[i] = static_cast<idx_t>(kept - neighbours.begin());
    for (auto neighbour = first; neighbour != last; ++neighbour) *kept++ = *neighbour;
  }
  starts[size] = static_cast<idx_t>(kept - neighbours.begin());

  std::vector<idx_t> owners(size);
  idx_t numConstraints = 1;
  idx_t cut = 0;
  const Details::MetisGuard guard;
  const int status = METIS_PartGraphRecursive(
      &size, &numConstraints, starts.data(), neighbours.data(), nullptr, nullptr, nullptr,
      &numParts, nullptr, nullptr, nullptr, &cut, owners.data());
  return status == METIS_OK ? owners : std::vector<idx_t>();
}

// The rank of each block of rows, or nothing if consecutive ones will do.
std::vector<int> betterOwners(const std::string& path, int size, int blockSize, int numRanks) {
  Edges edges(blockSize);
  readMatrixEntries(path, edges);
  Details::requireEntriesFor(path, std::int64_t{size} * blockSize, "rows", edges.numEntries,
                             Details::kMostEmptyRows);
  const std::size_t blockCut =
      edges.cutBy([&](int row) { return std::int64_t{row} * numRanks / size; });
  const bool isScattered = blockCut * 25 > edges.list.size();
  if (!isScattered || 2 * edges.list.size() > std::numeric_limits<idx_t>::max()) return {};

  const std::vector<idx_t> owners = partitionGraph(edges, size, numRanks);
  if (owners.empty() || 2 * edges.cutBy([&](int row) { return owners[row]; }) > blockCut) return {};
  return {owners.begin(), owners.end()};
}

}  // namespace

Teuchos::RCP<const Map> distributeRows(const std::string& path,
                                       const Teuchos::RCP<const Comm>& comm) {
  return distributeRows(path, comm, 1);
}

Teuchos::RCP<const Map> distributeRows(const std::string& path,
                                       const Teuchos::RCP<const Comm>& comm, int blockSize) {
  const MatrixShape shape = readShape(path, *comm);
  const auto size = static_cast<int>(shape.rows);
  if (blockSize < 1 || size % blockSize != 0) {
    throw InputError(path + ": the block size " + std::to_string(blockSize) +
                     " does not divide its " + std::to_string(size) + " rows");
  }
  const int numBlocks = size / blockSize;
  const int numRanks = comm->getSize();
  std::vector<int> owners;
  onRootRank(*comm, [&] {
    Details::requireSquare(path, shape);
    if (numRanks > 1 && numBlocks >= 4 * numRanks)
      owners = betterOwners(path, numBlocks, blockSize, numRanks);
  });
  if (!onAnyRank(*comm, !owners.empty())) {
    if (blockSize == 1) return Teuchos::rcp(new Map(size, 0, comm));
    return Teuchos::rcp(new Map(
        size, static_cast<std::size_t>(blockSize) * localSize(Map(numBlocks, 0, comm)), 0, comm));
  }

  owners.resize(numBlocks);
  Teuchos::broadcast(*comm, 0, numBlocks, owners.data());
  std::vector<GlobalIndex> mine;
  for (int row = 0; row < size; ++row) {
    if (owners[row / blockSize] == comm->getRank()) mine.push_back(row);
  }
  return Teuchos::rcp(new Map(size, Teuchos::arrayViewFromVector(mine), 0, comm));
}

}  // namespace RBiCG
