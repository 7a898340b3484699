/// \file
/// \brief Predicts the work and the memory of multigrid from counts.
#ifndef RBICG_MULTIGRID_WORK_HPP
#define RBICG_MULTIGRID_WORK_HPP

#include "RBiCG_DualPreconditioner.hpp"

namespace RBiCG::Details {

// Work is in bytes, as in DirectWork.hpp.

/// \brief Sums over all levels and all ranks.
struct HierarchyCounts {
  double entries = 0;          ///< Of the matrices.
  double transferEntries = 0;  ///< Of the prolongations.
  double productTerms = 0;     ///< About as many multiplications as the coarse matrices take.
  double solverSetup = 0;      ///< The work of factoring.
  double cycleBytes = 0;       ///< What a cycle moves for both systems.
};

/// \brief In passes over a vector of this many bytes.
inline PreconditionerCosts multigridCosts(const HierarchyCounts& counts, double scalarBytes,
                                          double vectorBytes) {
  constexpr double kForEachEntry = 500, kForEachTerm = 30;
  // Choosing the coarse unknowns and interpolating the others.
  constexpr double kCoarseningForEachEntry = 2000;
  const double update =
      counts.solverSetup + scalarBytes / sizeof(double) *
                               (kForEachEntry * (counts.entries + counts.transferEntries) +
                                kForEachTerm * counts.productTerms);
  const double coarsening = kCoarseningForEachEntry * counts.entries;
  return {(update + coarsening) / vectorBytes, counts.cycleBytes / vectorBytes,
          update / vectorBytes};
}

/// \brief The peak on a rank while it coarsens a level with these rows and entries.
inline double coarseningBytes(double rows, double entries, double scalarBytes) {
  // Ours and the library's, of this level and of the next, which can have more entries.
  constexpr double kForEachRow = 300, kCopies = 7;
  return kForEachRow * rows + kCopies * (scalarBytes + sizeof(int)) * entries;
}

}  // namespace RBiCG::Details

#endif  // RBICG_MULTIGRID_WORK_HPP
