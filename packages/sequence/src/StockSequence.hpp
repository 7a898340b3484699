/// \file
/// \brief Solves pairs by one of Belos's own solvers, one side after the other.
#ifndef RBICG_STOCK_SEQUENCE_HPP
#define RBICG_STOCK_SEQUENCE_HPP

#include <string>

#include "sequence/StockSolver.hpp"
#include "sequence/TpetraSource.hpp"

namespace RBiCG::Details {

template <class SC>
class StockSequence {
 public:
  using Systems = Belos::Details::Systems<MultiVector<SC>, Operator<SC>>;

  /// \throws Teuchos::Exceptions::InvalidParameter for an unknown name.
  explicit StockSequence(const std::string& name)
      : solvers_{StockSolver<SC>(name), StockSolver<SC>(name)} {}

  void setParameters(const Teuchos::ParameterList& params) {
    for (StockSolver<SC>& solver : solvers_) solver.setParameters(params);
  }
  Teuchos::ParameterList parameters() const { return solvers_[Belos::PrimarySide].parameters(); }

  SystemResult solve(TpetraSource<SC>& source, const Systems& systems,
                     const IterationCallback& callback);

 private:
  Belos::BySide<StockSolver<SC>> solvers_;  // Some of them recycle.
};

}  // namespace RBiCG::Details

#endif  // RBICG_STOCK_SEQUENCE_HPP
