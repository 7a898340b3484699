/// \file
/// \brief Poles of the surrogate that rounding cannot tell apart, and their part of G.
#ifndef RBICG_POLE_CLUSTER_HPP
#define RBICG_POLE_CLUSTER_HPP

#include "surrogate/SolvableModel.hpp"

namespace RBiCG::Details {

struct PolePlace {
  std::complex<double> pole;  ///< Real, or the upper of a pair.
  double scale = 1;           ///< Its magnitude, or for 0 that of the next pole.
  double radius = 0;          ///< Within which its copies lie.
};

/// \brief A simple pole, a multiple one, or the zeros of integrators and rigid motions.
struct PoleCluster : PolePlace {
  DenseMatrix X{}, Y{};  ///< Orthonormal bases of the right and left invariant subspaces.

  /// \brief Its part of G, with only the states that the inputs reach and the outputs see. X and Y
  /// become their bases. Zeros are made exact. Does not communicate.
  /// \param gainNearby Of the whole G, a `scale` away. A part that is lost in it has no states.
  ReducedModel minimalPartOf(const ReducedModel& model, double gainNearby);
};

}  // namespace RBiCG::Details

#endif  // RBICG_POLE_CLUSTER_HPP
