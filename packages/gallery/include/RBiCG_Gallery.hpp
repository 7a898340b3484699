/// \file
/// \brief Generated test problems. Each rank builds only its own rows.
#ifndef RBICG_GALLERY_HPP
#define RBICG_GALLERY_HPP

#include "RBiCG_Collective.hpp"
#include "RBiCG_Parts.hpp"

/// \brief Problems on the unit square or cube, as a rule with cells - 1 unknowns in each direction.
///
/// All functions are collective, and throw InputError for fewer than 2 cells or too many.
namespace RBiCG::Gallery {

/// \brief A x = b and A^H y = c.
struct DualSystem {
  Teuchos::RCP<CrsMatrix<double>> A;    ///< The matrix.
  Teuchos::RCP<MultiVector<double>> b;  ///< The right-hand side.
  Teuchos::RCP<MultiVector<double>> c;  ///< The dual right-hand side.
};

/// \brief E x' = A x + B u, y = C x.
struct DynamicalSystem {
  Teuchos::RCP<CrsMatrix<double>> E;              ///< The mass matrix.
  Teuchos::RCP<CrsMatrix<double>> A;              ///< The system matrix.
  Teuchos::RCP<MultiVector<double>> B;            ///< One column for each input.
  Teuchos::RCP<MultiVector<double>> CTransposed;  ///< One column for each output.
};

/// \brief Section 6.1 of the paper, after van der Vorst: diffusion that jumps by nine orders of
/// magnitude, and convection along x. c is zero.
DualSystem convectionDiffusion(int cells, const Teuchos::RCP<const Comm>& comm);

/// \brief Member `index` of a slowly changing nonsymmetric sequence, in 2 or 3 dimensions.
///
/// Diffusion in a drifting medium, and a swirl that turns. From one member to the next the matrix
/// changes by about one percent, and the narrow source b and sensor c move by their own width.
DualSystem transport(int dimensions, int cells, int index, const Teuchos::RCP<const Comm>& comm);

/// \brief Heat transfer in a plate, by bilinear finite elements, with two heaters and two sensors.
/// \param cells In each direction.
/// \param convection The speed of a flow along x, for unit conductivity; 0 makes A symmetric.
/// \param comm The ranks to distribute it over.
DynamicalSystem heatTransfer(int cells, double convection, const Teuchos::RCP<const Comm>& comm);

/// \brief A pair that may be complex.
struct SystemParts {
  MatrixParts A;  ///< The matrix.
  VectorParts b;  ///< The right-hand side.
  VectorParts c;  ///< The dual right-hand side.
};

/// \brief Member `index` of a frequency sweep of the Helmholtz equation in 2D: complex, symmetric
/// and indefinite.
///
/// Waves from a point source pass a lens and leave through absorbing walls; c is a receiver. A
/// wavelength has about 20 cells, and shrinks by 0.3% from one member to the next.
SystemParts waves(int cells, int index, const Teuchos::RCP<const Comm>& comm);

/// \brief Member `index` of a sequence of Oseen problems in a lid-driven cavity: a saddle point.
///
/// The grid is staggered, with two velocities and a pressure for each cell. One pressure is pinned.
/// The viscosity is 0.01, and the vortex that carries the flow grows by 2% from one member to the
/// next. c weighs the velocities by that vortex.
/// \param cells In each direction.
/// \param index From 0.
/// \param speed Of that vortex. 0 gives the Stokes problem, which is symmetric.
/// \param comm The ranks to distribute it over.
DualSystem oseen(int cells, int index, double speed, const Teuchos::RCP<const Comm>& comm);

/// \brief Member `index` of the design steps of an elastic plate: positive definite, and far from
/// diagonally dominant.
///
/// It has cells x cells x cells/4 trilinear bricks, ten times as wide as thick, with three unknowns
/// at each node, and is clamped along one edge. A soft patch deepens from one member to the next. b
/// loads a free corner, and c reads the deflection of the other.
DualSystem elasticity(int cells, int index, const Teuchos::RCP<const Comm>& comm);
/// \brief Of that plate's nodes, for Multigrid: a row for each, and three columns.
Teuchos::RCP<MultiVector<double>> elasticityCoordinates(int cells,
                                                        const Teuchos::RCP<const Comm>& comm);

/// \brief Member `index` of a sequence of Darcy problems in 3D, in layered rock whose permeability
/// varies over about eight orders of magnitude, and drifts. b is a well, and c a pressure gauge.
DualSystem highContrast(int cells, int index, const Teuchos::RCP<const Comm>& comm);

}  // namespace RBiCG::Gallery

#endif  // RBICG_GALLERY_HPP
