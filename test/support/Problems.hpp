/// \file
/// \brief Problems and checks that the tests of the preconditioners share.

#ifndef RBICG_PROBLEMS_HPP
#define RBICG_PROBLEMS_HPP

#include <RBiCG_Gallery.hpp>
#include <RBiCG_HostColumns.hpp>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {

inline PartsSolver::System systemOf(const Gallery::DualSystem& system) {
  return systemOf({system.A}, {system.b}, {system.c});
}

inline PartsSolver::System systemOf(const Gallery::SystemParts& system) {
  return systemOf(system.A, system.b, system.c);
}

/// \param residualError By how much rounding can make two evaluations of the residual differ.
inline SystemResult solveChecked(PartsSolver& solver, const PartsSolver::System& system,
                                 double residualError = 1e-12) {
  const SystemResult result = solver.solve(system);
  EXPECT_EQ(result.status, Belos::SolveStatus::Converged) << result.diagnosis;
  EXPECT_LE(trueResidual(system), 1e-8);
  EXPECT_NEAR(std::max(result.residual, result.dualResidual), trueResidual(system), residualError);
  return result;
}

/// With a solver of its own, from zero guesses.
inline SystemResult solveOnce(const PartsSolver::System& system,
                              const std::vector<std::string>& settings = {}) {
  const auto fresh = systemOf(system.A, system.b, system.c);
  const SystemResult result =
      PartsSolver::create(parametersOf(settings), fresh.x.isComplex())->solve(fresh);
  if (result.status == Belos::SolveStatus::Converged && settings.empty()) {
    EXPECT_LE(trueResidual(fresh), 1e-8);
  }
  return result;
}

/// The matrix on `map` with the entries change(row, column, value), of a real one on the same map.
inline MatrixParts transformed(const MatrixParts& A,
                               const std::function<double(int, int, double)>& change) {
  const auto local = A.real->getLocalMatrixHost();
  const auto map = A.real->getRowMap();
  return matrixOf(map, false, [&](int i) {
    Row row;
    const int own = map->getLocalElement(i);
    for (auto e = local.graph.row_map(own); e < local.graph.row_map(own + 1); ++e) {
      const auto j =
          static_cast<int>(A.real->getColMap()->getGlobalElement(local.graph.entries(e)));
      row.emplace_back(j, change(i, j, local.values(e)));
    }
    return row;
  });
}

/// The Laplacian of a square with insulated walls, which is singular.
inline MatrixParts insulatedSquare(const MapPointer& map, int side) {
  return matrixOf(map, false, [&](int i) {
    Row row;
    for (const int j :
         {i - side, i % side > 0 ? i - 1 : -1, (i + 1) % side > 0 ? i + 1 : -1, i + side}) {
      if (j < 0 || j >= side * side) continue;
      const double conductance = 1 + 0.1 * ((i + j) % 7);
      row.insert(row.end(), {{j, -conductance}, {i, conductance}});
    }
    return row;
  });
}

}  // namespace RBiCG::Testing

#endif  // RBICG_PROBLEMS_HPP
