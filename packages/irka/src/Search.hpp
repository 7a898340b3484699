/// \file
/// \brief Finds the reduced model of the pencil's stable part, at an order or for an error.
#ifndef RBICG_SEARCH_HPP
#define RBICG_SEARCH_HPP

#include "Steps.hpp"

namespace RBiCG::Details {

/// \brief In the pencil's units and coordinates, and the same on every rank.
struct Outcome {
  ReducedModel model;
  Teuchos::RCP<Tall> V, W;
  IrkaStatus status = IrkaStatus::Converged;
  std::vector<std::string> notes{};
  Accuracy accuracy{};
  std::unique_ptr<Steps> steps{};  ///< Null for a truncation.
};

/// \brief All members are collective.
class Search {
 public:
  explicit Search(const Steps::Context& context)
      : context_(context), options_(context.options), planner_(context.planner) {}

  /// \param order With the kept poles, or 0 for the target error.
  /// \param given The initial shifts, if there are any.
  /// \throws InputError if the kept poles leave no room.
  Outcome run(int order, const Shifts& given);

  /// \brief G(0) of the stable part; empty if there is none.
  const DenseMatrix& steadyState();

 private:
  int numKept() const { return planner_ != nullptr ? planner_->numKept() : 0; }
  void requireSteadyState();
  Outcome atOrder(int order, const Shifts& given);
  Outcome forTarget();
  bool learnForTarget();
  int orderForTarget(int tooSmall, InterpolationPoints& start);
  // These give none if the surrogate has learnt so much that they must begin again.
  std::optional<Outcome> freelyAt(int order, const InterpolationPoints& start);
  std::optional<Outcome> fromRealShifts(int order);
  std::optional<Outcome> withSecondLook(Outcome outcome);
  std::optional<Outcome> byIrka(InterpolationPoints start, bool isFree);
  std::optional<Outcome> byTruncation(int order);
  ReducedModel truncatedTo(int order, DenseMatrix& V, DenseMatrix& W);
  void assess(Outcome& outcome, double doubt);

  Outcome withSteadyState(Outcome outcome, int order);
  void addSlowTerms(Outcome& outcome);

  Steps::Context context_;
  const IrkaOptions& options_;
  SurrogatePlanner* planner_;
  std::optional<std::pair<std::size_t, DenseMatrix>>
      steadyState_;  // With the kept poles that it is for.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SEARCH_HPP
