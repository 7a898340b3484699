/// \file
/// \brief What is left of G as s grows, if E is singular.
#ifndef RBICG_CONSTANT_PART_HPP
#define RBICG_CONSTANT_PART_HPP

#include "SolverPool.hpp"

namespace RBiCG::Details {

/// \brief A quick test, which a regular but ill-conditioned E fails too. Collective.
bool isPlainlyRegular(const CrsMatrix<double>& E);

/// \brief Changes B or C so that G tends to zero, and returns the constant that it has lost.
///
/// If X = lim (s E - A)^-1 B, then E X = 0, and G(s) = C X + C (s E - A)^-1 (B + A X). Collective.
/// \param notes Get one if the solves cannot tell.
/// \return In the user's units; empty if G tends to zero already.
/// \throws InputError if G grows with s.
DenseMatrix takeOutConstantPart(Pencil& pencil, SolverPool& pool, std::vector<std::string>& notes);

}  // namespace RBiCG::Details

#endif  // RBICG_CONSTANT_PART_HPP
