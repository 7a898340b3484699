#include "sparse/parts/MatrixCopy.hpp"

#include <algorithm>
#include <limits>

#include "RBiCG_Collective.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {
namespace {

Teuchos::RCP<const Map> mapWithIndices(const std::vector<GlobalIndex>& indices,
                                       const Teuchos::RCP<const Comm>& comm) {
  GlobalIndex own = std::numeric_limits<GlobalIndex>::max(), least = 0;
  for (const GlobalIndex index : indices) own = std::min(own, index);
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MIN, 1, &own, &least);
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                              Teuchos::arrayViewFromVector(indices),
                              least == std::numeric_limits<GlobalIndex>::max() ? 0 : least, comm));
}

}  // namespace

Teuchos::RCP<const CrsMatrix<double>> MatrixCopy::of(const Teuchos::RCP<const Comm>& comm,
                                                     Indices indices, const int* starts,
                                                     const int* columns, const double* values) {
  const int numRows = static_cast<int>(indices.rows.size());
  const bool isSame = !matrix_.is_null() && comm.get() == comm_.get() &&
                      indices.rows == indices_.rows && indices.columns == indices_.columns &&
                      indices.domain == indices_.domain && indices.range == indices_.range &&
                      std::equal(starts_.begin(), starts_.end(), starts) &&
                      std::equal(columns_.begin(), columns_.end(), columns);
  if (onAnyRank(*comm, !isSame)) {
    matrix_ = Teuchos::null;
    comm_ = comm;
    indices_ = std::move(indices);
    starts_.assign(starts, starts + numRows + 1);
    columns_.assign(columns, columns + starts[numRows]);
    const auto domainMap = mapWithIndices(indices_.domain, comm);
    const auto rangeMap = onAnyRank(*comm, indices_.range != indices_.domain)
                              ? mapWithIndices(indices_.range, comm)
                              : domainMap;
    const auto rowMap = onAnyRank(*comm, indices_.rows != indices_.range)
                            ? mapWithIndices(indices_.rows, comm)
                            : rangeMap;
    const auto forEachEntry = [&](const auto& visit) {
      for (int i = 0; i < numRows; ++i) {
        for (int e = starts[i]; e < starts[i + 1]; ++e) visit(i, columns[e], e);
      }
    };
    entries_ = MergedEntries(rowMap, mapWithIndices(indices_.columns, comm), columns_.size(),
                             forEachEntry, {domainMap, rangeMap});
  }
  entries_.setValues(matrix_, values);
  return matrix_;
}

}  // namespace RBiCG::Details
