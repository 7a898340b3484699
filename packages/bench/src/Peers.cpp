#include "Peers.hpp"

#include <RBiCG_Stopwatch.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace RBiCG::Bench {

Peer::Rows::Rows(const CrsMatrix<double>& matrix) {
  if (!matrix.getColMap()->isSameAs(*matrix.getRowMap())) {
    throw InputError("the peers run on one rank");
  }
  const auto local = matrix.getLocalMatrixHost();
  starts.assign(local.graph.row_map.data(), local.graph.row_map.data() + local.numRows() + 1);
  columns.assign(local.graph.entries.data(), local.graph.entries.data() + local.nnz());
  values.assign(local.values.data(), local.values.data() + local.nnz());
}

SystemResult Peer::solve(const System& system) {
  const Stopwatch conversion;
  convert(system.A);
  unchargedSeconds_ += conversion.seconds();
  SystemResult result;
  const Stopwatch setup;
  result.preconditionerRenewed = std::exchange(isStale_, false) || !setting<bool>("Lag");
  setUp(result.preconditionerRenewed);
  result.setupSeconds = setup.seconds();
  result.status = Belos::SolveStatus::Converged;
  if (solveTogether(system)) return result;
  for (const Belos::SystemSide side : Belos::kBothSides) {
    const VectorParts& x = side == Belos::PrimarySide ? system.x : system.y;
    const VectorParts& b = side == Belos::PrimarySide ? system.b : system.c;
    if (b.count() == 0) continue;
    if (setting<bool>("Warm") && last_[side].count() == 1) x.real->assign(*last_[side].real);
    const std::optional<int> iterations = solveSide(side, x, b);
    if (!iterations) {
      result.status = Belos::SolveStatus::Breakdown;
      result.residual = HUGE_VAL;
      break;
    }
    last_[side] = x;
    result.iterations += *iterations;
    const double each = 1.0 * *iterations / b.count();
    if (result.preconditionerRenewed) firstIterations_[side] = each;
    isStale_ = isStale_ || each > 2 * firstIterations_[side] + 10;
  }
  return result;
}

#ifndef RBICG_HAVE_PETSC
std::unique_ptr<PartsSolver> createPetsc(const Teuchos::ParameterList& /*params*/,
                                         const Workload& /*workload*/, bool /*isComplex*/) {
  return nullptr;
}
#endif

#ifndef RBICG_HAVE_UMFPACK
std::unique_ptr<PartsSolver> createUmfpack(const Teuchos::ParameterList& /*params*/,
                                           const Workload& /*workload*/, bool /*isComplex*/) {
  return nullptr;
}
#endif

}  // namespace RBiCG::Bench
