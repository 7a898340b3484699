/// \file
/// \brief Builds distributed matrices and vectors from functions of the global index.
#ifndef RBICG_ASSEMBLY_HPP
#define RBICG_ASSEMBLY_HPP

#include <cmath>
#include <limits>
#include <string>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "RBiCG_Parts.hpp"

namespace RBiCG::Gallery {

inline constexpr double kPi = 3.14159265358979323846;

/// \param unknowns That so many cells give.
inline Teuchos::RCP<const Map> mapFor(int cells, double unknowns,
                                      const Teuchos::RCP<const Comm>& comm) {
  if (cells < 2 || unknowns > std::numeric_limits<int>::max()) {
    throw InputError(
        "the number of cells must be at least 2 and give at most 2^31 - 1 unknowns, not " +
        std::to_string(cells));
  }
  return Teuchos::rcp(new Map(std::llround(unknowns), 0, comm));
}

/// \brief Calls addRow(index, rows) for each local row. Entries of one column are summed.
template <class AddRow>
MatrixParts matrixOn(const Teuchos::RCP<const Map>& map, bool isComplex, const AddRow& addRow) {
  MatrixRows rows;
  rows.isComplex = isComplex;
  for (int row = 0; row < localSize(*map); ++row) {
    addRow(map->getGlobalElement(row), rows);
    rows.endRow();
  }
  return assemble(map, rows);
}

/// \brief Vector j has the entries valueAt(index, j).
template <class ValueAt>
Teuchos::RCP<MultiVector<double>> vectorsOn(const Teuchos::RCP<const Map>& map, int count,
                                            const ValueAt& valueAt) {
  auto result = Teuchos::rcp(new MultiVector<double>(map, count));
  const HostColumns<double> columns(*result);
  for (int j = 0; j < count; ++j) {
    for (int row = 0; row < columns.length(); ++row)
      columns[j][row] = valueAt(map->getGlobalElement(row), j);
  }
  return result;
}

inline Teuchos::RCP<MultiVector<double>> unitVector(const Teuchos::RCP<const Map>& map,
                                                    GlobalIndex index) {
  return vectorsOn(map, 1, [&](GlobalIndex i, int /*j*/) { return i == index ? 1.0 : 0.0; });
}

}  // namespace RBiCG::Gallery

#endif  // RBICG_ASSEMBLY_HPP
