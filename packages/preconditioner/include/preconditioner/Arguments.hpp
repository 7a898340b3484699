/// \file
/// \brief What each kind of preconditioner does with the matrix and the spaces that it is given.
#ifndef RBICG_ARGUMENTS_HPP
#define RBICG_ARGUMENTS_HPP

#include <algorithm>
#include <string>

#include "RBiCG_Collective.hpp"
#include "RBiCG_Solvers.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "Tpetra_Export.hpp"

namespace RBiCG::Details {

/// \brief The matrix, or a copy in which each rank holds the rows whose vector entries it holds.
/// \param owner Starts the message.
/// \throws InputError unless it is square and fill complete.
template <class SC>
Teuchos::RCP<const CrsMatrix<SC>> withRowsOnDomain(const CrsMatrix<SC>& matrix,
                                                   const std::string& owner) {
  if (!matrix.isFillComplete()) throw InputError(owner + ": the matrix is not fill complete");
  const auto map = matrix.getDomainMap();
  if (!map->isSameAs(*matrix.getRangeMap())) {
    throw InputError(owner + ": the matrix must be square, with the same domain and range map");
  }
  if (matrix.getRowMap()->isSameAs(*map)) return Teuchos::rcpFromRef(matrix);
  const auto moved = Teuchos::rcp(new CrsMatrix<SC>(map, 0));
  moved->doExport(matrix, Tpetra::Export<>(matrix.getRowMap(), map), Tpetra::ADD);
  moved->fillComplete();
  return moved;
}

template <class SC>
double meanRowLength(const CrsMatrix<SC>& matrix) {
  return static_cast<double>(matrix.getGlobalNumEntries()) /
         std::max<double>(matrix.getGlobalNumRows(), 1);
}

/// \brief Of a vector on one rank: the unit of PreconditionerCosts.
template <class SC>
double meanVectorBytes(const Map& map) {
  return sizeof(SC) * std::max<double>(map.getGlobalNumElements(), 1) / map.getComm()->getSize();
}

/// \brief The space with `convert(side, in, out)` applied to each basis.
template <class SC, class Convert>
RecycleSpace<SC> converted(const RecycleSpace<SC>& space, const Teuchos::RCP<const Map>& map,
                           const Convert& convert) {
  if (!space.basis()->getMap()->isSameAs(*map)) {
    throw InputError("the recycle space is not distributed like the matrix");
  }
  Belos::BySide<Teuchos::RCP<MultiVector<SC>>> bases;
  for (const Belos::SystemSide side : Belos::kBothSides) {
    if (side == Belos::DualSide && space.isShared()) continue;
    bases[side] = Teuchos::rcp(new MultiVector<SC>(map, space.dimension()));
    convert(side, side == Belos::PrimarySide ? *space.basis() : *space.dualBasis(), *bases[side]);
  }
  return RecycleSpace<SC>(bases[0], bases[1], space.ritzValues());
}

}  // namespace RBiCG::Details

#endif  // RBICG_ARGUMENTS_HPP
