/// \file
/// \brief Predicts the work and the memory of ILUT before it is computed.
#ifndef RBICG_ILUT_WORK_HPP
#define RBICG_ILUT_WORK_HPP

#include "RBiCG_DualPreconditioner.hpp"
#include "kernels/KernelChoice.hpp"

namespace RBiCG::Details {

/// \brief From the cost of an apply.
inline PreconditionerCosts ilutCostsWith(double apply) {
  // Each entry of a row is updated by more rows, the fuller the factors are.
  constexpr double kLeastApplies = 110, kFurtherApplies = 0.25;
  return {(kLeastApplies + kFurtherApplies * apply) * apply, apply};
}

/// \brief For factors with this many entries in a row.
inline PreconditionerCosts ilutCostsFor(double entries, double scalarBytes) {
  constexpr double kVectorsInSweeps = 10;
  return ilutCostsWith(kVectorsInSweeps + costOfCopiesToHost() +
                       entries * (scalarBytes + sizeof(int)) / scalarBytes);
}

/// \brief For a matrix with this many entries in a row, at the default settings.
inline PreconditionerCosts usualIlutCosts(double rowLength, double scalarBytes) {
  // On meshes, the drop tolerance leaves about this many entries beyond twice the matrix's.
  constexpr double kUsualFill = 25;
  return ilutCostsFor(2 * rowLength + kUsualFill, scalarBytes);
}

/// \brief The peak on a rank with these rows and entries, if all the fill that is allowed occurs.
inline double mostIlutBytes(double rows, double entries, double levelOfFill, double scalarBytes) {
  // Ifpack2 holds its factors twice, with arrays for each row, while they are copied.
  constexpr double kForEachRow = 400, kCopiesOfFactors = 4, kCopiesOfMatrix = 4;
  return kForEachRow * rows +
         (scalarBytes + sizeof(int)) * entries * (kCopiesOfMatrix + kCopiesOfFactors * levelOfFill);
}

}  // namespace RBiCG::Details

#endif  // RBICG_ILUT_WORK_HPP
