#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <utility>

#include "EntryBroadcast.hpp"
#include "RBiCG_DistributedFiles.hpp"
#include "RBiCG_HostColumns.hpp"
#include "RootTransfer.hpp"
#include "ShapeChecks.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG {
namespace {

// Keeps the entries of this rank's rows, by local row.
class OwnEntries : public MatrixSink {
 public:
  struct Entry {
    int row;
    int column;
    std::complex<double> value;
  };

  /// \param inspect Checks the shape, and says whether the file is to be transposed.
  OwnEntries(const Map& map, std::function<bool(const MatrixShape&)> inspect, ReadProgress progress)
      : map_(map), inspect_(std::move(inspect)), progress_(std::move(progress)) {}

  void begin(const MatrixShape& fileShape) override {
    isTransposed_ = inspect_(fileShape);
    shape = fileShape;
    if (isTransposed_) std::swap(shape.rows, shape.columns);
  }

  void add(const std::vector<MatrixEntry>& batch) override {
    for (const MatrixEntry& entry : batch) {
      const int row = map_.getLocalElement(map_.getMinAllGlobalIndex() +
                                           (isTransposed_ ? entry.column : entry.row));
      if (row == Teuchos::OrdinalTraits<int>::invalid()) continue;
      entries.push_back(
          {row, static_cast<int>(isTransposed_ ? entry.row : entry.column), entry.value});
    }
    numSeen += static_cast<std::int64_t>(batch.size());
    if (progress_ && map_.getComm()->getRank() == 0) progress_(numSeen);
  }

  MatrixShape shape;
  std::deque<Entry> entries;  // Grows without a copy.
  std::int64_t numSeen = 0;

 private:
  const Map& map_;
  std::function<bool(const MatrixShape&)> inspect_;
  ReadProgress progress_;
  bool isTransposed_ = false;
};

MatrixRows sortIntoRows(OwnEntries& own, const Map& map) {
  const int numRows = localSize(map);
  MatrixRows rows;
  rows.isComplex = own.shape.isComplex;
  rows.starts.assign(numRows + 1, 0);
  for (const auto& entry : own.entries) ++rows.starts[entry.row + 1];
  std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
  rows.columns.resize(own.entries.size());
  rows.real.resize(own.entries.size());
  rows.imaginary.resize(rows.isComplex ? own.entries.size() : 0);
  std::vector<std::size_t> next = rows.starts;
  for (; !own.entries.empty(); own.entries.pop_front()) {
    const auto& entry = own.entries.front();
    const std::size_t slot = next[entry.row]++;
    rows.columns[slot] = map.getMinAllGlobalIndex() + entry.column;
    rows.real[slot] = entry.value.real();
    if (rows.isComplex) rows.imaginary[slot] = entry.value.imag();
  }
  return rows;
}

void requireFiniteSums(const std::string& path, const double* values, std::size_t count) {
  if (!std::all_of(values, values + count, [](double value) { return std::isfinite(value); })) {
    throw FileError(path, "duplicate entries add up to more than a double can hold");
  }
}

bool holdsVectorsAsRows(const std::string& path, const MatrixShape& shape, std::int64_t length,
                        VectorLayout layout) {
  const bool wantsRows = layout == VectorLayout::Rows;
  const std::int64_t along = wantsRows ? shape.columns : shape.rows;
  const std::int64_t across = wantsRows ? shape.rows : shape.columns;
  if (along == length && across > 0) return wantsRows;
  if (along == 1 && across == length) return !wantsRows;
  throw InputError(path + ": it is " + Details::describe(shape) + ", but must have " +
                   std::to_string(length) + (wantsRows ? " columns" : " rows") +
                   " to match the matrix");
}

template <class Read>
MatrixShape shapeFromRoot(const Comm& comm, const Read& read) {
  MatrixShape shape;
  onRootRank(comm, [&] { shape = read(); });
  Details::broadcastBytes(comm, &shape);
  return shape;
}

}  // namespace

MatrixShape readShape(const std::string& path, const Comm& comm) {
  return shapeFromRoot(comm, [&] { return readMatrixShape(path); });
}

MatrixShape readTableShape(const std::string& path, const Comm& comm) {
  return shapeFromRoot(comm, [&] { return readMatrixShape(path, Tables::Read); });
}

MatrixShape readSquareShape(const std::string& path, const Comm& comm) {
  const MatrixShape shape = readShape(path, comm);
  failTogether(comm, [&] { Details::requireSquare(path, shape); });
  return shape;
}

std::optional<MatrixShape> readEmbeddedShape(const std::string& path, const Comm& comm) {
  struct ShapeOnly : MatrixSink {
    void begin(const MatrixShape& given) override { shape = given; }
    void add(const std::vector<MatrixEntry>& /*entries*/) override {}
    MatrixShape shape;
  } sink;
  onRootRank(comm, [&] { readEmbeddedRightHandSides(path, sink); });
  Details::broadcastBytes(comm, &sink.shape);
  return sink.shape.columns > 0 ? std::optional(sink.shape) : std::nullopt;
}

MatrixParts readMatrix(const std::string& path, const Teuchos::RCP<const Map>& map,
                       const ReadProgress& progress) {
  const auto size = Details::lengthInFile(*map);
  const auto inspect = [&](const MatrixShape& shape) {
    Details::requireSquare(path, shape);
    if (shape.rows != size) {
      throw FileError(path, "the matrix is " + Details::describe(shape) + ", but must be " +
                                Details::describe({size, size}));
    }
    return false;
  };
  const Comm& comm = *map->getComm();
  OwnEntries own(*map, inspect, progress);
  Details::broadcastEntries(
      comm, [&](MatrixSink& sink) { readMatrixEntries(path, sink); }, own);
  MatrixRows rows;
  failTogether(comm, [&] {
    Details::requireEntriesFor(path, size, "rows", own.numSeen, Details::kMostEmptyRows);
    rows = sortIntoRows(own, *map);
  });
  MatrixParts matrix = assemble(map, rows);
  failTogether(comm, [&] {
    for (const auto& part : {matrix.real, matrix.imaginary}) {
      if (part.is_null()) continue;
      const auto values = part->getLocalMatrixHost().values;
      requireFiniteSums(path, values.data(), values.size());
    }
  });
  return matrix;
}

int countVectors(const std::string& path, const MatrixShape& shape, std::int64_t length,
                 VectorLayout layout) {
  const std::int64_t count =
      holdsVectorsAsRows(path, shape, length, layout) ? shape.rows : shape.columns;
  if (count > Details::kMostVectors) {
    throw InputError(path + ": it declares " + std::to_string(count) + " vectors; the limit is " +
                     std::to_string(Details::kMostVectors));
  }
  return static_cast<int>(count);
}

VectorParts readVectors(const std::string& path, const Teuchos::RCP<const Map>& map,
                        VectorLayout layout) {
  const auto length = Details::lengthInFile(*map);
  OwnEntries own(
      *map,
      [&](const MatrixShape& shape) { return holdsVectorsAsRows(path, shape, length, layout); },
      {});
  const auto read = [&](MatrixSink& sink) {
    if (layout != VectorLayout::Embedded)
      return readMatrixEntries(path, sink,
                               layout == VectorLayout::Table ? Tables::Read : Tables::Refused);
    if (!readEmbeddedRightHandSides(path, sink)) throw FileError(path, "it has no right-hand side");
  };
  Details::broadcastEntries(*map->getComm(), read, own);

  VectorParts vectors;
  failTogether(*map->getComm(), [&] {
    Details::requireEntriesFor(path, own.shape.columns, "vectors", own.numSeen,
                               Details::kMostEmptyVectors);
    vectors = VectorParts::zeros(map, static_cast<int>(own.shape.columns), own.shape.isComplex);
    for (const auto& part : {vectors.real, vectors.imaginary}) {
      if (part.is_null()) continue;
      const HostColumns<double> columns(*part);
      for (const auto& entry : own.entries) {
        columns[entry.column][entry.row] +=
            part == vectors.real ? entry.value.real() : entry.value.imag();
      }
      for (int j = 0; j < columns.count(); ++j)
        requireFiniteSums(path, columns[j], columns.length());
    }
  });
  return vectors;
}

}  // namespace RBiCG
