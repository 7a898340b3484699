#include "Nodes.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "kernels/Reductions.hpp"

namespace RBiCG {

Teuchos::RCP<const Map> nodeMapOf(const Map& rows, int blockSize) {
  std::vector<GlobalIndex> nodes;
  const GlobalIndex base = rows.getIndexBase();
  for (int i = 0; i < localSize(rows); i += blockSize)
    nodes.push_back((rows.getGlobalElement(i) - base) / blockSize + base);
  return Teuchos::rcp(new Map(rows.getGlobalNumElements() / blockSize,
                              Teuchos::arrayViewFromVector(nodes), base, rows.getComm()));
}

}  // namespace RBiCG

namespace RBiCG::Details {
namespace {

Nodes::Columns columnsOf(const Teuchos::RCP<const MultiVector<double>>& vectors,
                         const std::string& name) {
  Nodes::Columns columns;
  if (vectors.is_null()) return columns;
  const HostColumns<const double> host(*vectors);
  for (int j = 0; j < host.count(); ++j) {
    columns.emplace_back(host[j], host[j] + host.length());
    if (!std::all_of(columns[j].begin(), columns[j].end(),
                     [](double x) { return std::isfinite(x); }))
      throw InputError("Multigrid: NaN or Inf in the " + name);
  }
  return columns;
}

// From a row for each node, or from how often the first node's row is repeated. 0 without rows.
int blockSizeIn(const Nodes::Columns& coordinates, int numRows) {
  const int length = static_cast<int>(coordinates.front().size());
  if (length != numRows) return length > 0 ? numRows / length : 0;
  const auto repeatsFirst = [&](int i) {
    return std::all_of(coordinates.begin(), coordinates.end(),
                       [&](const auto& x) { return x[i] == x[0]; });
  };
  int count = 0;
  while (count < length && repeatsFirst(count)) ++count;
  return count;
}

void keepOneRowInEach(int blockSize, std::vector<double>& column) {
  for (std::size_t node = 0; node * blockSize < column.size(); ++node)
    column[node] = column[node * blockSize];
  column.resize(column.size() / blockSize);
}

// Rotations about a far origin would be nearly parallel to the translations.
void centre(const Comm& comm, Nodes::Columns& coordinates) {
  double extent = 0;
  for (auto& x : coordinates) {
    const auto [least, most] = std::minmax_element(x.begin(), x.end());
    const double low = overRanks(comm, Teuchos::REDUCE_MIN, x.empty() ? HUGE_VAL : *least);
    const double high = overRanks(comm, Teuchos::REDUCE_MAX, x.empty() ? -HUGE_VAL : *most);
    for (double& entry : x) entry -= (low + high) / 2;
    extent = std::max(extent, high - low);
  }
  for (auto& x : coordinates) {
    for (double& entry : x) entry /= extent > 0 ? extent : 1;
  }
}

}  // namespace

Nodes::Nodes(const MultigridOptions& options, const Comm& comm, int numRows, int usualBlockSize)
    : numRows(numRows) {
  constexpr std::size_t kMostDirections = 3;
  failTogether(comm, [&] {
    coordinates = columnsOf(options.coordinates, "coordinates");
    modes = columnsOf(options.nearNullSpace, "near null space");
  });
  const int own = !coordinates.empty() ? blockSizeIn(coordinates, numRows)
                  : modes.empty()      ? usualBlockSize
                                       : 1;
  blockSize = options.blockSize > 0
                  ? options.blockSize
                  : static_cast<int>(overRanks(comm, Teuchos::REDUCE_MAX, std::max(own, 1)));
  failTogether(comm, [&] {
    const std::string rows =
        std::to_string(numRows) + " rows" +
        (comm.getSize() > 1 ? " on rank " + std::to_string(comm.getRank()) : "");
    const auto lengthOf = [](const Columns& columns) {
      return static_cast<int>(columns.front().size());
    };
    if (!coordinates.empty() && lengthOf(coordinates) != numRows &&
        lengthOf(coordinates) * blockSize != numRows) {
      throw InputError("Multigrid: the coordinates have " + std::to_string(lengthOf(coordinates)) +
                       " rows, which is not one for each node or each unknown of the matrix's " +
                       rows);
    }
    if (coordinates.size() > kMostDirections)
      throw InputError(
          "Multigrid: the coordinates need a column for each direction, and at most 3");
    if (numRows % blockSize != 0)
      throw InputError("Multigrid: the block size " + std::to_string(blockSize) +
                       " does not divide the matrix's " + rows);
    if (!modes.empty() && lengthOf(modes) != numRows) {
      throw InputError("Multigrid: the near null space has " + std::to_string(lengthOf(modes)) +
                       " rows, but the matrix has " + rows);
    }
  });
  for (auto& column : coordinates) {
    if (static_cast<int>(column.size()) == numRows) keepOneRowInEach(blockSize, column);
  }
  centre(comm, coordinates);
}

Nodes::Columns Nodes::modesBeyondConstants() const {
  if (!modes.empty())
    return {modes.begin() + std::min<int>(blockSize, static_cast<int>(modes.size())), modes.end()};
  Columns rotations;
  // Only then are the unknowns of a node sure to be its displacements.
  if (static_cast<int>(coordinates.size()) != blockSize) return rotations;
  for (int a = 0; a < blockSize; ++a) {
    for (int b = a + 1; b < blockSize; ++b) {
      auto& rotation = rotations.emplace_back(numRows);
      for (int node = 0; node < numRows / blockSize; ++node) {
        rotation[node * blockSize + a] = -coordinates[b][node];
        rotation[node * blockSize + b] = coordinates[a][node];
      }
    }
  }
  return rotations;
}

Nodes::Columns Nodes::nearNullSpace() const {
  if (!modes.empty()) return modes;
  Columns all(blockSize, std::vector<double>(numRows));
  for (int i = 0; i < numRows; ++i) all[i % blockSize][i] = 1;
  for (auto& rotation : modesBeyondConstants()) all.push_back(std::move(rotation));
  return all;
}

int blockSizeShownBy(const Comm& comm, const Pattern& rows) {
  // Some codes empty the rows on a boundary.
  constexpr double kLeastShare = 0.8;
  const auto isLikePrevious = [&](int i) {
    const auto at = [&](int row) { return rows.columns.begin() + rows.starts[row]; };
    return std::equal(at(i - 1), at(i), at(i), at(i + 1));
  };
  for (const int size : {6, 3, 2}) {
    double excess = rows.numRows() % size == 0 ? 0 : -HUGE_VAL;
    for (int first = 0; first + size <= rows.numRows(); first += size) {
      int count = 1;
      while (count < size && isLikePrevious(first + count)) ++count;
      excess += (count == size ? 1 : 0) - kLeastShare;
    }
    if (overRanks(comm, Teuchos::REDUCE_SUM, excess) > 0) return size;
  }
  return 1;
}

}  // namespace RBiCG::Details
