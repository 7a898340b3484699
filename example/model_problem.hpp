// Stands in for an application: convection and diffusion on a square grid.
#ifndef RBICG_EXAMPLE_MODEL_PROBLEM_HPP
#define RBICG_EXAMPLE_MODEL_PROBLEM_HPP

#include <cmath>

#include "Tpetra_Core.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "Tpetra_Vector.hpp"

namespace model {

using Map = Tpetra::Map<>;
using Index = Map::global_ordinal_type;
using Matrix = Tpetra::CrsMatrix<double>;
using Vector = Tpetra::Vector<double>;

constexpr Index kSide = 60;  // Interior points along each side of the unit square.
constexpr double kSpacing = 1.0 / (kSide + 1);

inline Teuchos::RCP<const Map> gridMap() {
  return Teuchos::rcp(new Map(kSide * kSide, 0, Tpetra::getDefaultComm()));
}

// Calls entry(column, value) for one row of -u_xx - u_yy + wind u_x + reaction u.
template <class Entry>
void visitRow(Index row, double wind, double reaction, const Entry& entry) {
  const double diffusion = 1 / (kSpacing * kSpacing), convection = wind / (2 * kSpacing);
  entry(row, 4 * diffusion + reaction);
  if (row % kSide > 0) entry(row - 1, -diffusion - convection);
  if (row % kSide < kSide - 1) entry(row + 1, -diffusion + convection);
  if (row >= kSide) entry(row - kSide, -diffusion);
  if (row < kSide * (kSide - 1)) entry(row + kSide, -diffusion);
}

inline Teuchos::RCP<Matrix> assemble(const Teuchos::RCP<const Map>& map, double wind,
                                     double reaction) {
  auto matrix = Teuchos::rcp(new Matrix(map, 5));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    visitRow(row, wind, reaction, [&](Index column, double value) {
      matrix->insertGlobalValues(row, 1, &value, &column);
    });
  }
  matrix->fillComplete();
  return matrix;
}

// A narrow Gaussian around (x, y).
inline Teuchos::RCP<Vector> bump(const Teuchos::RCP<const Map>& map, double x, double y) {
  auto vector = Teuchos::rcp(new Vector(map));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const Index i = row % kSide + 1, j = row / kSide + 1;
    const double distance = std::hypot(i * kSpacing - x, j * kSpacing - y);
    vector->replaceGlobalValue(row, std::exp(-200 * distance * distance));
  }
  return vector;
}

// ||b - A x|| / ||b||, or the same for the transpose.
inline double relativeResidual(const Tpetra::Operator<double>& A, Teuchos::ETransp mode,
                               const Vector& x, const Vector& b) {
  Vector residual(b, Teuchos::Copy);
  A.apply(x, residual, mode, -1, 1);
  return residual.norm2() / b.norm2();
}

}  // namespace model

#endif  // RBICG_EXAMPLE_MODEL_PROBLEM_HPP
