/// \file
/// \brief The poles of a small model, with their eigenvectors and their share of G.
#ifndef RBICG_MODES_HPP
#define RBICG_MODES_HPP

#include "models/Shifts.hpp"
#include "models/TallMatrices.hpp"

namespace RBiCG::Details {

/// \brief Of a pole's magnitude: a real part below this may be rounding error.
inline constexpr double kNoDamping = 1e-6;

/// \brief A real pole, or the upper one of a conjugate pair.
struct Mode {
  std::complex<double> pole;
  ComplexMatrix right;  ///< A x = pole E x
  ComplexMatrix left;   ///< y^H A = pole y^H E
  /// The squared norm of its term of G along the imaginary axis.
  double weight = 0;
  /// ||x|| ||y|| / |y^H E x|: a change in A moves the pole by up to this many times its norm.
  double condition = 0;

  bool isComplex() const { return pole.imag() != 0; }
  int numPoles() const { return isComplex() ? 2 : 1; }
};

/// \brief Those of the finite poles, by ascending magnitude.
using Modes = std::vector<Mode>;

/// \brief Does not communicate.
/// \param rate Amid the poles that matter. With it, a large model takes a tenth of the time.
Modes modesOf(const ReducedModel& model, double rate = 0);

/// \brief Rank 0's, for LAPACK may round differently on different processors. Collective.
Modes agreedModesOf(const ReducedModel& model, const Tall& like, double rate = 0);

/// \brief With their conjugates.
Shifts polesOf(const Modes& modes);

}  // namespace RBiCG::Details

#endif  // RBICG_MODES_HPP
