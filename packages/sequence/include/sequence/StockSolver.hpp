/// \file
/// \brief One of Belos's own solvers, held to its true residual.
#ifndef RBICG_STOCK_SOLVER_HPP
#define RBICG_STOCK_SOLVER_HPP

#include <cstdint>
#include <string>

#include "BelosRecyclingStatistics.hpp"
#include "BelosSolverManager.hpp"
#include "RBiCG_Types.hpp"
#include "control/BelosTrueSystem.hpp"
#include "sequence/OperatorWatch.hpp"

namespace RBiCG::Details {

template <class SC>
class StockSolver {
 public:
  using MV = MultiVector<SC>;
  using OP = Operator<SC>;

  /// \throws Teuchos::Exceptions::InvalidParameter for an unknown name.
  explicit StockSolver(std::string name);

  void setParameters(const Teuchos::ParameterList& given);
  Teuchos::ParameterList parameters() const;

  /// \param preconditioner Goes on the right, where it leaves the residual as it is. May be null.
  /// \param callback Gets the count of products with A, since these solvers call none themselves.
  Belos::SolveStatistics solve(const Teuchos::RCP<const OP>& A,
                               const Teuchos::RCP<const OP>& preconditioner, MV& x, const MV& b,
                               const IterationCallback& callback);

  /// \brief The text of the exception by which the solver gave up the last solve; else empty.
  const std::string& complaint() const { return complaint_; }

 private:
  using System = Belos::Details::TrueSystem<SC, MV, OP>;

  void create();
  void configure(double tolerance);
  double thresholdFor(const System& system) const;
  std::int64_t mostApplies() const;
  Belos::SolveStatus solveInPasses(OperatorWatch<SC>& watch, System& system,
                                   Belos::SolveStatistics& result);
  Belos::SolveStatus runOnce(OperatorWatch<SC>& watch, const Teuchos::RCP<MV>& x,
                             const Teuchos::RCP<const MV>& b, double tolerance, int& iterations);

  std::string name_, complaint_;
  Teuchos::ParameterList params_;
  Belos::Details::RecyclingOptions ownOptions_;  // For what Belos's solvers do not know.
  Teuchos::RCP<Belos::SolverManager<SC, MV, OP>> manager_;
  Teuchos::RCP<const Map> map_;
  double toleranceInEffect_ = 0;
  bool isPolynomial_ = false;
};

}  // namespace RBiCG::Details

#endif  // RBICG_STOCK_SOLVER_HPP
