/// \file
/// \brief All that the surrogate tells IRKA: shifts, orders and errors.
#ifndef RBICG_SURROGATE_PLANNER_HPP
#define RBICG_SURROGATE_PLANNER_HPP

#include "surrogate/DenseIrka.hpp"
#include "surrogate/UnstablePoles.hpp"

namespace RBiCG::Details {

/// \brief All members are collective. Orders here leave out the unstable poles that are kept.
class SurrogatePlanner {
 public:
  /// \brief Below this, rounding errors decide where the poles of a reduced model are.
  static constexpr double kLeastError = 1e-10;

  /// The arguments must outlive this object.
  SurrogatePlanner(Pencil& pencil, SolverPool& pool, const IrkaOptions& options, bool isESingular);

  /// \brief Solves at real shifts across the range of G, for a start without initial shifts.
  /// \param order Of the whole reduced model, or 0 if that is still open.
  void explore(int order);
  /// \brief Makes the surrogate large enough to be reduced to this order.
  void prepareFor(int order);

  /// \brief Takes in the solutions of a step. Returns whether B and C have changed.
  bool learnFrom(const InterpolationPoints& points);
  /// \brief Where IRKA ends on the surrogate; empty if it finds no model there.
  /// \param start May be empty if `isFree`.
  /// \param isFree Whether to try other starts too, and take a clearly better optimum.
  InterpolationPoints nextPoints(const InterpolationPoints& start, int order, bool isFree);
  /// \brief Moves the points off the unstable poles.
  void keepAway(InterpolationPoints& points) const { unstable_.keepAway(points); }
  /// \brief The same, and gives them guesses.
  void prepare(InterpolationPoints& points);

  /// \brief The relative H2 distance to the surrogate.
  double errorOf(const ReducedModel& reduced) {
    return agreed(surrogate_.response().differenceTo(reduced).relative);
  }
  /// \brief The same, once more solves no longer change it.
  double estimateError(const ReducedModel& reduced);
  /// \brief The smallest order above `floor` that meets the target on the surrogate, or the largest
  /// that could be tried.
  int orderFor(double target, int floor);

  const ReducedModel& unstablePart() const { return unstable_.part(); }
  int largestOrder() const;

 private:
  struct Candidate : DenseOutcome {
    double error = HUGE_VAL;
  };

  std::optional<InterpolationPoint> sampleAt(std::complex<double> shift, int seed);
  void allowFor(int order);
  bool examinePoles();
  Modes stableModes();
  Candidate bestOf(const InterpolationPoints& start, int order, bool isFree, double tolerance);
  std::complex<double> leastKnownShift(const std::vector<double>& density);
  double agreed(double value) const;

  Pencil& pencil_;
  SolverPool& pool_;
  const IrkaOptions& options_;
  Surrogate surrogate_;
  UnstablePoles unstable_;
  Shifts sampled_;
  int wholeOrder_ = 0;  // The largest so far.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SURROGATE_PLANNER_HPP
