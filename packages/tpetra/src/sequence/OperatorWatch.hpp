/// \file
/// \brief Stands between one of Belos's own solvers and the operators of a solve.
#ifndef RBICG_OPERATOR_WATCH_HPP
#define RBICG_OPERATOR_WATCH_HPP

#include <cstdint>
#include <exception>
#include <memory>
#include <stdexcept>

#include "preconditioner/FunctionOperator.hpp"

namespace RBiCG::Details {

/// \brief Tells the operators' exceptions from the solver's, and ends a solve that would not end.
template <class SC>
class OperatorWatch {
 public:
  using OP = Operator<SC>;

  explicit OperatorWatch(std::int64_t mostApplies)
      : state_(std::make_shared<State>(State{mostApplies})) {}

  /// \brief Null stays null.
  Teuchos::RCP<const OP> over(const Teuchos::RCP<const OP>& op) const {
    if (op.is_null()) return op;
    return Teuchos::rcp(new FunctionOperator<SC>(
        op->getDomainMap(), [op, state = state_](const auto& in, auto& out, bool isAdjoint) {
          if (--state->appliesLeft < 0)
            throw std::runtime_error("the solver goes round in circles");
          try {
            op->apply(in, out, isAdjoint ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS);
          } catch (...) {
            state->failure = std::current_exception();
            throw;
          }
        }));
  }

  /// \brief Throws what an operator has thrown, if one has.
  void passOnFailure() const {
    if (state_->failure) std::rethrow_exception(state_->failure);
  }

 private:
  struct State {
    std::int64_t appliesLeft;
    std::exception_ptr failure{};
  };

  std::shared_ptr<State> state_;  // The solver holds on to its operators.
};

}  // namespace RBiCG::Details

#endif  // RBICG_OPERATOR_WATCH_HPP
