#include "StockSequence.hpp"

#include <vector>

#include "Tpetra_CrsMatrix.hpp"
#include "preconditioner/AdjointOperator.hpp"

namespace RBiCG::Details {
namespace {

// A solver that gives up by an exception has told the cause itself, unless the data show another.
void quoteComplaint(const std::string& complaint, SystemResult& result) {
  if (result.status == Belos::SolveStatus::Converged || complaint.empty()) return;
  const std::string quote = "Belos's solver gave up: " + complaint;
  result.diagnosis =
      result.cause == FailureCause::Preconditioner ? quote : result.diagnosis + " " + quote;
}

}  // namespace

template <class SC>
SystemResult StockSequence<SC>::solve(TpetraSource<SC>& source, const Systems& systems,
                                      const IterationCallback& callback) {
  using namespace Belos::Details;
  using Belos::DualSide, Belos::PrimarySide;
  auto task = taskFor<SC>(systems);
  task.appliesAdjointAlone = task.b[DualSide] != nullptr;
  // With an operator that ignores the mode, they would solve A y = c and report convergence.
  if (task.appliesAdjointAlone && typeid(*task.A) != typeid(CrsMatrix<SC>))
    requireAdjointOf<SC, MultiVector<SC>, Operator<SC>>(systems.A, *task.b[DualSide], "RBiCG: ");

  Belos::BySide<std::vector<Belos::SolveStatistics>> records;
  std::vector<std::string> complaints;
  const auto solveSide = [&](Belos::SystemSide side) {
    const auto oriented = [&](const auto& op) {
      return side == DualSide ? AdjointOperator<SC>::of(op) : op;
    };
    const bool isResumed = !records[side].empty();
    records[side].resize(task.numColumns);
    for (int j = 0; j < task.numColumns; ++j) {
      Belos::SolveStatistics& all = records[side][j];
      const Belos::SolveStatistics before = all;
      all = solvers_[side].solve(oriented(systems.A), oriented(source.current().whole()),
                                 *columnOf<SC>(*systems.x[side], j),
                                 *columnOf<SC>(*systems.b[side], j), callback);
      if (complaints[j].empty()) complaints[j] = solvers_[side].complaint();
      all.iterations += before.iterations;
      all.restarts += before.restarts + (isResumed && side == PrimarySide ? 1 : 0);
    }
    return records[side];
  };
  SystemResult result = solveInTries(source, task, [&](const Supervision& /*supervision*/) {
    complaints.assign(task.numColumns, "");
    if (task.b[PrimarySide] != nullptr) solveSide(PrimarySide);
    if (task.b[DualSide] == nullptr) return records[PrimarySide];
    auto columns = joinSides(records[PrimarySide], solveSide(DualSide));
    addBilinearForms<SC>(ProblemOperators<SC, MultiVector<SC>, Operator<SC>>(systems.A), task.x,
                         task.b, columns);
    return columns;
  });
  for (int j = 0; j < task.numColumns; ++j) quoteComplaint(complaints[j], result.columns[j]);
  if (const int first = firstFailureIn(result); first < task.numColumns)
    quoteComplaint(complaints[first], result);
  shareAmongColumns(result);
  return result;
}

RBICG_INSTANTIATE_CLASS(StockSequence)

}  // namespace RBiCG::Details
