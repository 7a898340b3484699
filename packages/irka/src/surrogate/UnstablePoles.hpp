/// \file
/// \brief Finds the poles that are not stable, and takes them out of the model.
#ifndef RBICG_UNSTABLE_POLES_HPP
#define RBICG_UNSTABLE_POLES_HPP

#include "SolverPool.hpp"
#include "surrogate/PoleCluster.hpp"
#include "surrogate/Surrogate.hpp"

namespace RBiCG::Details {

/// \brief IRKA would put a shift on such a pole, and G has no H2 norm with it. So their part of G
/// is kept whole, and B and C are changed so that they no longer reach it.
///
/// A projection can have unstable poles that the model lacks. Only those count whose invariant
/// subspaces leave no residual on the full pencil. All members are collective.
class UnstablePoles {
 public:
  /// The arguments must outlive this object.
  UnstablePoles(Pencil& pencil, Surrogate& surrogate, SolverPool& pool)
      : pencil_(pencil), surrogate_(surrogate), pool_(pool) {}

  /// \brief Looks at the surrogate's poles. Returns whether B and C have changed.
  /// \param mostPoles More are of no use to find.
  bool examine(int mostPoles);

  /// \brief In the user's units, with as few states as it needs.
  const ReducedModel& part() const { return part_; }
  /// \brief The columns of its V or W.
  const std::vector<VectorParts>& basis(Belos::SystemSide side) const { return bases_[side]; }
  /// \brief What the algebraic equations of a model in discrete time add to D, or empty.
  const DenseMatrix& constant() const { return constant_; }
  /// \brief Grows with each change to B and C.
  std::size_t numPlaces() const { return kept_.size(); }
  bool hasZero() const;
  /// \brief How many kept poles, or pairs, swing without damping. 0 if any other grows.
  int numUndamped() const;

  /// \brief Whether the pole has been taken out.
  bool holds(std::complex<double> pole) const;
  /// \brief Whether rounding errors in A explain all of the pole.
  bool isZero(const Mode& mode) const;
  /// \brief The surrogate's modes that show in G, without those at zero or at infinity, or kept.
  std::vector<const Mode*> visibleModes() const;
  /// \brief The magnitude of the first of them that is surely the model's own.
  double slowestRate() const;
  /// \brief Moves a shift that lies on one of them a little to the right.
  void keepAway(InterpolationPoints& points) const;

 private:
  struct Suspect : PoleCluster {
    double residual = HUGE_VAL;  ///< Over its terms, less what rounding explains.
    bool isLikely = false;  ///< That is small, or the pole has stayed while the surrogate grew.

    bool isProven() const;
  };

  double uncertaintyOf(const Mode& mode) const;
  std::vector<Suspect> provenSuspects(int mostPoles);
  std::vector<Suspect> suspects(int mostPoles);
  PolePlace placeOf(const Mode& mode, std::vector<const Mode*>& unplaced, int& count) const;
  double residualOf(const PoleCluster& cluster) const;
  void iterateAt(const std::vector<Suspect>& suspects);
  void seekCopiesOf(const PolePlace& place);
  void addToConstant(const ReducedModel& part);
  void takeOut(std::vector<Suspect> proven);

  Pencil& pencil_;
  Surrogate& surrogate_;
  SolverPool& pool_;
  std::vector<PolePlace> kept_;
  ReducedModel part_;
  DenseMatrix constant_;
  std::array<std::vector<VectorParts>, 2> bases_;
  Shifts lastSeen_;  // In the right half plane.
  int numFalseAlarms_ = 0;
  int seed_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_UNSTABLE_POLES_HPP
