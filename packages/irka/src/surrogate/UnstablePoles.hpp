/// \file
/// \brief Finds the poles that are not stable, and takes them out of the model.
#ifndef RBICG_UNSTABLE_POLES_HPP
#define RBICG_UNSTABLE_POLES_HPP

#include "SolverPool.hpp"
#include "surrogate/Surrogate.hpp"

namespace RBiCG::Details {

/// \brief IRKA would put a shift on such a pole, and G has no H2 norm with it. So their part of G
/// is kept whole, and B and C are changed so that they no longer reach it.
///
/// A projection can have unstable poles that the model lacks. Only those count that stay where they
/// are under inverse iteration at full size. All members are collective.
class UnstablePoles {
 public:
  /// The arguments must outlive this object.
  UnstablePoles(Pencil& pencil, Surrogate& surrogate, SolverPool& pool)
      : pencil_(pencil), surrogate_(surrogate), pool_(pool), fastest_(pencil.fastestRate()) {}

  /// \brief Looks at the surrogate's poles. Returns whether B and C have changed.
  /// \param mostPoles More are of no use to find.
  bool examine(int mostPoles);

  /// \brief With as few states as it needs.
  const ReducedModel& part() const { return part_; }
  /// \brief Whether the pole has been taken out.
  bool holds(std::complex<double> pole) const;
  /// \brief Moves a shift that lies on one of them a little to the right.
  void keepAway(InterpolationPoints& points) const;

 private:
  /// A pole, and the size against which its errors count.
  struct Place {
    std::complex<double> pole;
    double scale;

    double distanceTo(std::complex<double> other) const { return std::abs(other - pole) / scale; }
  };
  struct Suspect : Place {
    Mode mode;
    double movement = HUGE_VAL;  ///< In the last round, over the scale.
  };

  std::vector<Suspect> confirmedPoles(int mostPoles);
  void seekCopiesOf(const Place& place);
  std::vector<Suspect> suspects(int mostPoles);
  bool isNearlyExact(const Mode& mode) const;
  bool hasMirrorImage(std::complex<double> pole) const;
  Shifts iterateAt(const std::vector<Suspect>& suspects);
  void takeOut(const std::vector<Suspect>& confirmed);

  Pencil& pencil_;
  Surrogate& surrogate_;
  SolverPool& pool_;
  double fastest_;
  std::vector<Place> kept_;
  Shifts slowButStable_;
  ReducedModel part_;
  int numFalseAlarms_ = 0;
  int seed_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_UNSTABLE_POLES_HPP
