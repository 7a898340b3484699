/// \file
/// \brief Generated test problems. Each rank builds only its own rows.
#ifndef RBICG_GALLERY_HPP
#define RBICG_GALLERY_HPP

#include "RBiCG_Collective.hpp"
#include "RBiCG_Parts.hpp"

/// \brief Problems on the unit square or cube, with cells - 1 unknowns in each direction.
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

}  // namespace RBiCG::Gallery

#endif  // RBICG_GALLERY_HPP
