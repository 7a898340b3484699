#include <algorithm>
#include <vector>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "kernels/HostThreads.hpp"
#include "sparse/parts/Representations.hpp"

namespace RBiCG::Details {
namespace {

Teuchos::RCP<const Map> doubledMap(const Map& map) {
  std::vector<GlobalIndex> indices;
  for (int i = 0; i < localSize(map); ++i) {
    indices.push_back(2 * map.getGlobalElement(i));
    indices.push_back(2 * map.getGlobalElement(i) + 1);
  }
  return Teuchos::rcp(new Map(2 * map.getGlobalNumElements(), Teuchos::arrayViewFromVector(indices),
                              2 * map.getIndexBase(), map.getComm()));
}

Teuchos::RCP<const Map> halvedMap(const Map& map) {
  std::vector<GlobalIndex> indices;
  for (int i = 0; i < localSize(map); i += 2) indices.push_back(map.getGlobalElement(i) / 2);
  return Teuchos::rcp(new Map(map.getGlobalNumElements() / 2, Teuchos::arrayViewFromVector(indices),
                              map.getIndexBase() / 2, map.getComm()));
}

// Doubling the column map too keeps the blocks of a row in the order of its entries.
Teuchos::RCP<RealFormMatrix> doubledMatrix(const CrsMatrix<double>& matrix,
                                           const Teuchos::RCP<const Map>& map) {
  using Local = CrsMatrix<double>::local_matrix_device_type;
  const auto graph = matrix.getLocalMatrixHost().graph;
  const int size = localSize(*matrix.getRowMap());
  const Local::row_map_type::non_const_type starts("starts", 2 * size + 1);
  const Local::index_type::non_const_type columns("columns", 4 * graph.entries.size());
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  std::size_t next = 0;
  for (int row = 0; row < 2 * size; ++row) {
    for (auto e = graph.row_map(row / 2); e < graph.row_map(row / 2 + 1); ++e) {
      hostColumns(next++) = 2 * graph.entries(e);
      hostColumns(next++) = 2 * graph.entries(e) + 1;
    }
    hostStarts(row + 1) = next;
  }
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);

  auto result = Teuchos::rcp(new RealFormMatrix(map, doubledMap(*matrix.getColMap()), starts,
                                                columns, Local::values_type("values", next)));
  result->fillComplete(map, map);
  return result;
}

// Collective. Each matrix that is read from a file has a graph of its own.
bool havePatternInCommon(const Tpetra::CrsGraph<>& first, const Tpetra::CrsGraph<>& second) {
  if (&first == &second) return true;
  const auto a = first.getLocalGraphHost(), b = second.getLocalGraphHost();
  const auto areEqual = [](const auto& one, const auto& other) {
    return std::equal(one.data(), one.data() + one.size(), other.data(),
                      other.data() + other.size());
  };
  return first.getRowMap()->isSameAs(*second.getRowMap()) &&
         first.getColMap()->isSameAs(*second.getColMap()) &&
         !onAnyRank(*first.getComm(),
                    !areEqual(a.row_map, b.row_map) || !areEqual(a.entries, b.entries));
}

}  // namespace

void RealFormRepresentation::useMap(const Teuchos::RCP<const Map>& map) {
  if (!map_.is_null() && map_->isSameAs(*map)) return;
  map_ = map;
  doubledMap_ = doubledMap(*map);
}

Teuchos::RCP<const CrsMatrix<double>> RealFormRepresentation::matrix(const MatrixParts& parts) {
  useMap(parts.real->getRowMap());
  if (graph_.is_null() || !havePatternInCommon(*graph_, *parts.real->getCrsGraph())) {
    graph_ = Teuchos::null;  // In case this throws.
    doubled_ = doubledMatrix(*parts.real, doubledMap_);
  }
  graph_ = parts.real->getCrsGraph();
  doubled_->parts = parts;
  const PartValues from(parts);
  const auto values = doubled_->getLocalMatrixHost().values;
  forEachRowRange("RBiCG::realForm", localSize(*graph_->getRowMap()),
                  [&, to = values.data()](int first, int last) {
                    for (int i = first; i < last; ++i) {
                      const std::size_t begin = from.graph().row_map(i),
                                        end = from.graph().row_map(i + 1);
                      double *upper = to + 4 * begin, *lower = upper + 2 * (end - begin);
                      for (std::size_t e = begin; e < end; ++e, upper += 2, lower += 2) {
                        const std::complex<double> value = from[e];
                        upper[0] = lower[1] = value.real();
                        upper[1] = -value.imag();
                        lower[0] = value.imag();
                      }
                    }
                  });
  return doubled_;
}

Teuchos::RCP<MultiVector<double>> RealFormRepresentation::vectors(const VectorParts& parts) const {
  const Map& map = *parts.real->getMap();
  auto result = Teuchos::rcp(
      new MultiVector<double>(map.isSameAs(*map_) ? doubledMap_ : doubledMap(map), parts.count()));
  const HostColumns<double> to(*result);
  for (int part = 0; part < (parts.isComplex() ? 2 : 1); ++part) {
    const HostColumns<const double> from(part == 0 ? *parts.real : *parts.imaginary);
    for (int j = 0; j < from.count(); ++j) {
      for (int i = 0; i < from.length(); ++i) to[j][2 * i + part] = from[j][i];
    }
  }
  return result;
}

VectorParts RealFormRepresentation::parts(const MultiVector<double>& vectors) const {
  const HostColumns<const double> from(vectors);
  // A recycle space may be that of an earlier matrix.
  const Map& map = *vectors.getMap();
  VectorParts result =
      VectorParts::zeros(map.isSameAs(*doubledMap_) ? map_ : halvedMap(map), from.count(), true);
  for (int part = 0; part < 2; ++part) {
    const HostColumns<double> to(part == 0 ? *result.real : *result.imaginary);
    for (int j = 0; j < to.count(); ++j) {
      for (int i = 0; i < to.length(); ++i) to[j][i] = from[j][2 * i + part];
    }
  }
  return result;
}

}  // namespace RBiCG::Details
