/// \file
/// \brief Builds the surrogate up, and tells IRKA what it has learnt.
#ifndef RBICG_SURROGATE_PLANNER_HPP
#define RBICG_SURROGATE_PLANNER_HPP

#include "surrogate/ErrorCheck.hpp"
#include "surrogate/Optima.hpp"

namespace RBiCG::Details {

/// \brief All members are collective. Orders here leave out the unstable poles that are kept.
class SurrogatePlanner {
 public:
  /// The arguments must outlive this object.
  SurrogatePlanner(Pencil& pencil, SolverPool& pool, const IrkaOptions& options, bool isESingular);

  /// \brief Solves at real shifts across the range of G, for a start without initial shifts.
  /// \param order Of the whole reduced model, or 0 if that is still open.
  /// \param solved Those that are known.
  void explore(int order, const InterpolationPoints& solved);
  /// \brief Lets the ports count as the user has them, or evenly. Returns whether it is the latter.
  bool weighPorts();
  /// \brief Gives the basis the room that goes with this order.
  void allowFor(int order);
  /// \brief Makes the surrogate large enough to be reduced to this order.
  /// \return Whether that has shown poles at zero, which are then taken out.
  bool prepareFor(int order);

  /// \brief Takes in the solutions of a step. Returns whether B and C have changed.
  bool learnFrom(const InterpolationPoints& points);
  /// \brief Takes the unstable poles out that have shown by now. Returns whether there were any.
  bool examinePoles();
  /// \brief Whether all of the surrogate's poles lie in the right half plane.
  bool seesNoStablePole() const;
  /// \brief Whether so many poles lack damping that all seem to.
  bool seesNoDamping() const;
  /// \brief Whether G is zero without the kept poles, to rounding.
  bool seesNoStablePart();

  /// \brief Whether this order has room for all of the surrogate's G.
  bool isExactAt(int order);

  /// \brief The surrogate's balanced truncation, which may be unstable.
  ReducedModel truncatedTo(int order);

  /// \brief Where IRKA ends on the surrogate; empty if it finds no model there.
  /// \param start May be empty if `isFree`.
  /// \param isFree Whether to try other starts too, and take a clearly better optimum.
  InterpolationPoints nextPoints(const InterpolationPoints& start, int order, bool isFree);

  /// \brief Against the surrogate as it is.
  Accuracy accuracyOf(const ReducedModel& reduced, double doubt = 0) {
    return {reduced, surrogate, pencil_.portUnits(), doubt};
  }
  int numKept() const { return unstable.part().A.rows(); }
  int largestOrder() const;

  Surrogate surrogate;
  UnstablePoles unstable;
  Sampler sampler;
  ErrorCheck check;
  Optima optima;

 private:
  Pencil& pencil_;
  const IrkaOptions& options_;
  int wholeOrder_ = 0;  // The largest so far.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SURROGATE_PLANNER_HPP
