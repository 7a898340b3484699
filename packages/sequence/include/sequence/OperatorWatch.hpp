/// \file
/// \brief Stands between one of Belos's own solvers and the operators of a solve.
#ifndef RBICG_OPERATOR_WATCH_HPP
#define RBICG_OPERATOR_WATCH_HPP

#include <cstdint>
#include <exception>
#include <limits>
#include <memory>
#include <stdexcept>
#include <utility>

#include "RBiCG_SequenceSolver.hpp"
#include "preconditioner/FunctionOperator.hpp"

namespace RBiCG::Details {

/// \brief Counts the products with A, tells the operators' exceptions from the solver's, and ends a
/// solve that would not end.
template <class SC>
class OperatorWatch {
 public:
  using OP = Operator<SC>;
  static constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max();

  /// \param preconditioner May be null.
  /// \param callback Gets the count before each product with A. May be empty.
  OperatorWatch(const Teuchos::RCP<const OP>& A, const Teuchos::RCP<const OP>& preconditioner,
                IterationCallback callback)
      : state_(std::make_shared<State>(State{std::move(callback)})),
        A_(over(A, true)),
        preconditioner_(over(preconditioner, false)) {}

  const Teuchos::RCP<const OP>& A() const { return A_; }
  const Teuchos::RCP<const OP>& preconditioner() const { return preconditioner_; }
  int products() const { return state_->products; }

  /// \brief While the result lives, the two operators together throw after this many applies.
  [[nodiscard]] auto limitApplies(std::int64_t count) {
    state_->appliesLeft = count;
    const auto lift = [](State* state) { state->appliesLeft = kUnlimited; };
    return std::unique_ptr<State, decltype(lift)>(state_.get(), lift);
  }

  /// \brief Throws what an operator or the callback has thrown, if one has.
  void passOnFailure() const {
    if (state_->failure) std::rethrow_exception(state_->failure);
  }

 private:
  struct State {
    IterationCallback callback;
    int products = 0;
    std::int64_t appliesLeft = kUnlimited;
    std::exception_ptr failure{};
  };

  Teuchos::RCP<const OP> over(const Teuchos::RCP<const OP>& op, bool isCounted) const {
    if (op.is_null()) return op;
    return Teuchos::rcp(new FunctionOperator<SC>(
        op->getDomainMap(),
        [op, isCounted, state = state_](const auto& in, auto& out, bool isAdjoint) {
          if (--state->appliesLeft < 0)
            throw std::runtime_error("It restarts again and again without an iteration.");
          try {
            if (isCounted && state->callback) state->callback(state->products);
            state->products += isCounted ? 1 : 0;
            op->apply(in, out, isAdjoint ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS);
          } catch (...) {
            state->failure = std::current_exception();
            throw;
          }
        }));
  }

  std::shared_ptr<State> state_;  // The solver holds on to its operators.
  Teuchos::RCP<const OP> A_, preconditioner_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_OPERATOR_WATCH_HPP
