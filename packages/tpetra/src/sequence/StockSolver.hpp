/// \file
/// \brief One of Belos's own solvers, held to its true residual.
#ifndef RBICG_STOCK_SOLVER_HPP
#define RBICG_STOCK_SOLVER_HPP

#include <cstdint>
#include <string>

#include "BelosRecyclingStatistics.hpp"
#include "BelosSolverManager.hpp"
#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

template <class SC>
class StockSolver {
 public:
  using MV = MultiVector<SC>;
  using OP = Operator<SC>;

  /// \throws Teuchos::Exceptions::InvalidParameter for an unknown name.
  explicit StockSolver(std::string name);

  void setParameters(const Teuchos::ParameterList& params);
  Teuchos::ParameterList parameters() const;

  /// \param preconditioner Goes on the right, where it leaves the residual as it is. May be null.
  Belos::SolveStatistics solve(const Teuchos::RCP<const OP>& A,
                               const Teuchos::RCP<const OP>& preconditioner, MV& x, const MV& b);

 private:
  void create();
  void configure(double tolerance);
  std::int64_t mostApplies() const;
  Belos::SolveStatus runOnce(const Teuchos::RCP<const OP>& A,
                             const Teuchos::RCP<const OP>& preconditioner,
                             const Teuchos::RCP<MV>& x, const Teuchos::RCP<const MV>& b,
                             double tolerance, int& iterations);

  std::string name_;
  Teuchos::ParameterList params_;
  Teuchos::RCP<Belos::SolverManager<SC, MV, OP>> manager_;
  Teuchos::RCP<const Map> map_;
  double toleranceInEffect_ = 0;
  bool isPolynomial_ = false;
};

}  // namespace RBiCG::Details

#endif  // RBICG_STOCK_SOLVER_HPP
