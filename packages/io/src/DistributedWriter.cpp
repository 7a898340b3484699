#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "RBiCG_DistributedFiles.hpp"
#include "RBiCG_MatrixMarketWriter.hpp"
#include "RootTransfer.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG {
namespace {

void writeEntries(const std::string& path, const Comm& comm, const MatrixShape& shape,
                  std::vector<MatrixEntry> mine) {
  constexpr std::size_t kMessageEntries = 1U << 20U;
  const auto count = static_cast<long long>(mine.size());
  std::vector<long long> counts(comm.getSize());
  Teuchos::gatherAll(comm, 1, &count, comm.getSize(), counts.data());

  std::optional<CoordinateWriter> writer;
  onRootRank(comm, [&] {
    writer.emplace(path, shape, std::accumulate(counts.begin(), counts.end(), 0LL));
    for (const MatrixEntry& entry : mine) writer->add(entry);
  });
  for (int rank = 1; rank < comm.getSize(); ++rank) {
    for (std::size_t first = 0; first < static_cast<std::size_t>(counts[rank]);
         first += kMessageEntries) {
      const std::size_t length = std::min<std::size_t>(kMessageEntries, counts[rank] - first);
      const auto bytes = static_cast<int>(length * sizeof(MatrixEntry));
      if (comm.getRank() == rank) comm.send(bytes, reinterpret_cast<const char*>(&mine[first]), 0);
      if (comm.getRank() == 0) {
        mine.resize(length);
        comm.receive(rank, bytes, reinterpret_cast<char*>(mine.data()));
      }
      onRootRank(comm, [&] {
        for (const MatrixEntry& entry : mine) writer->add(entry);
      });
    }
  }
  onRootRank(comm, [&] { writer->commit(); });
}

// The row map can overlap, and the column map lacks empty columns.
MatrixShape shapeOf(const CrsMatrix<double>& matrix, bool isComplex) {
  return {Details::lengthInFile(*matrix.getRangeMap()),
          Details::lengthInFile(*matrix.getDomainMap()), isComplex};
}

// Rows that several ranks hold come several times, and a reader sums them as Tpetra does.
std::vector<MatrixEntry> entriesOf(const CrsMatrix<double>& matrix) {
  const Map& rowMap = *matrix.getRowMap();
  const Map& columnMap = *matrix.getColMap();
  const GlobalIndex firstRow = matrix.getRangeMap()->getMinAllGlobalIndex();
  const GlobalIndex firstColumn = matrix.getDomainMap()->getMinAllGlobalIndex();
  const auto local = matrix.getLocalMatrixHost();
  std::vector<MatrixEntry> entries;
  entries.reserve(local.nnz());
  for (int i = 0; i < localSize(rowMap); ++i) {
    for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
      entries.push_back({rowMap.getGlobalElement(i) - firstRow,
                         columnMap.getGlobalElement(local.graph.entries(e)) - firstColumn,
                         local.values(e)});
    }
  }
  return entries;
}

}  // namespace

void writeVectors(const std::string& path, const VectorParts& vectors) {
  const auto map = vectors.real->getMap();
  const Comm& comm = *map->getComm();
  Details::RootTransfer transfer(map);
  std::optional<ArrayWriter> writer;
  onRootRank(comm, [&] {
    writer.emplace(path, MatrixShape{static_cast<std::int64_t>(map->getGlobalNumElements()),
                                     vectors.count(), vectors.isComplex()});
  });
  for (int j = 0; j < vectors.count(); ++j) {
    const std::vector<double> real = transfer.gather(*vectors.real, j);
    const std::vector<double> imaginary = vectors.isComplex()
                                              ? transfer.gather(*vectors.imaginary, j)
                                              : std::vector<double>(real.size());
    onRootRank(comm, [&] {
      for (std::size_t i = 0; i < real.size(); ++i) writer->add({real[i], imaginary[i]});
    });
  }
  onRootRank(comm, [&] { writer->commit(); });
}

void writeVectorsAsRows(const std::string& path, const MultiVector<double>& vectors) {
  const Map& map = *vectors.getMap();
  const HostColumns<const double> columns(vectors);
  std::vector<MatrixEntry> entries;
  for (int i = 0; i < columns.length(); ++i) {
    for (int j = 0; j < columns.count(); ++j) {
      if (columns[j][i] != 0)
        entries.push_back({j, map.getGlobalElement(i) - map.getMinAllGlobalIndex(), columns[j][i]});
    }
  }
  writeEntries(path, *map.getComm(), {columns.count(), Details::lengthInFile(map)},
               std::move(entries));
}

void writeMatrix(const std::string& path, const CrsMatrix<double>& matrix) {
  writeEntries(path, *matrix.getComm(), shapeOf(matrix, false), entriesOf(matrix));
}

void writeMatrix(const std::string& path, const MatrixParts& matrix) {
  const bool isComplex = !matrix.imaginary.is_null();
  std::vector<MatrixEntry> entries = entriesOf(*matrix.real);
  if (isComplex) {
    const auto imaginary = matrix.imaginary->getLocalMatrixHost().values;
    for (std::size_t e = 0; e < entries.size(); ++e) entries[e].value.imag(imaginary(e));
  }
  writeEntries(path, *matrix.real->getComm(), shapeOf(*matrix.real, isComplex), std::move(entries));
}

}  // namespace RBiCG
