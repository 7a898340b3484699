/// \file
/// \brief Interpolation points, the model that they give, and the points that a model gives.

#ifndef RBICG_INTERPOLATION_HPP
#define RBICG_INTERPOLATION_HPP

#include "Pencil.hpp"
#include "models/Modes.hpp"
#include "models/Shifts.hpp"
#include "models/TallMatrices.hpp"

namespace RBiCG::Details {

/// \brief A real shift, or the upper one of a conjugate pair, where G b and c^T G are matched.
struct InterpolationPoint {
  std::complex<double> shift;
  ComplexMatrix b;    ///< A unit column.
  ComplexMatrix c;    ///< A unit column.
  VectorParts v{};    ///< (shift E - A)^-1 B b, or a guess, or empty.
  VectorParts w{};    ///< (shift E - A)^-H C^T conj(c), likewise.
  int ancestor = -1;  ///< The point of the step before that this one continues.

  bool isComplex() const { return shift.imag() != 0; }
  /// \brief The pair of systems for v and w, which become zero vectors if they are empty.
  PartsSolver::System system(Pencil& pencil);
};

using InterpolationPoints = std::vector<InterpolationPoint>;

/// \brief With their conjugates.
Shifts shiftsOf(const InterpolationPoints& points);

/// \brief Points at these representatives, with directions that mix all inputs and outputs.
/// \param seed The number of points that have had their directions. The first directions are
///        positive, and the later ones prefer none.
InterpolationPoints pointsAt(const Shifts& shifts, int numInputs, int numOutputs, int seed = 0);
inline InterpolationPoints pointsAt(const Shifts& shifts, const Pencil& pencil, int seed = 0) {
  return pointsAt(shifts, pencil.numInputs(), pencil.numOutputs(), seed);
}

/// \brief A single input or output has the direction 1, so its right-hand side never changes.
ComplexMatrix unitDirection(const ComplexMatrix& column);

/// \brief The pole mirrored into the right half plane, with the directions of its residue.
InterpolationPoint mirrorOf(const Mode& mode, const ReducedModel& model);

/// \brief Rank 0's shifts and directions, by ascending magnitude and without vectors. Collective.
void agreeOn(InterpolationPoints& points, const Pencil& pencil);

/// \brief The Petrov-Galerkin projection on real bases of the points' v and w.
struct Projection {
  Projection(const Pencil& pencil, const InterpolationPoints& points);

  QrFactors v, w;
  ReducedModel model;
  Shifts poles;  ///< The finite ones, by ascending magnitude.
  /// The poles mirrored into the right half plane, with the directions of their residues.
  InterpolationPoints mirrored;
};

/// \brief Gives the new points their ancestors among the old, and those points' phases.
void alignWith(const InterpolationPoints& before, InterpolationPoints& after);

/// \brief Starts each point from a copy of its ancestor's vectors.
void startFromAncestors(const InterpolationPoints& before, InterpolationPoints& after);

}  // namespace RBiCG::Details

#endif  // RBICG_INTERPOLATION_HPP
