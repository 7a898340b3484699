/// \file
/// \brief The best of IRKA's local optima on the surrogate.
#ifndef RBICG_OPTIMA_HPP
#define RBICG_OPTIMA_HPP

#include "surrogate/DenseIrka.hpp"
#include "surrogate/UnstablePoles.hpp"

namespace RBiCG::Details {

/// \brief All members are collective, but the ranks may differ in what they find.
class Optima {
 public:
  struct Candidate : DenseOutcome {
    double error = HUGE_VAL;
  };

  /// The arguments must outlive this object.
  Optima(Surrogate& surrogate, const UnstablePoles& unstable)
      : surrogate_(surrogate), unstable_(unstable) {}

  /// \param start May be empty if `isFree`.
  /// \param isFree Whether to try other starts too, and take a clearly better optimum.
  Candidate bestFrom(const InterpolationPoints& start, int order, bool isFree, double tolerance);

  /// \brief The first that meets the target after a few steps, or else the best.
  Candidate roughlyFor(int order, double target);

  /// \brief Whether the dense work is too little to be worth saving.
  bool isCheap(int order) const;

 private:
  enum class Start { Truncation, DominantPoles, RealShifts };

  int stepsFor(int order) const;
  InterpolationPoints pointsOf(Start start, int order);
  Candidate trialFrom(Start start, int order, double tolerance);
  Candidate measured(DenseOutcome outcome);

  Surrogate& surrogate_;
  const UnstablePoles& unstable_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_OPTIMA_HPP
