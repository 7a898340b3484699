/// \file
/// \brief Predicts the work and the memory of direct factors from counts.
#ifndef RBICG_DIRECT_WORK_HPP
#define RBICG_DIRECT_WORK_HPP

#include <algorithm>
#include <cmath>

namespace RBiCG::Details {

// Work is in bytes: those that one core could stream in the same time. The rates were fitted to
// meshes in 2D and 3D, and only need to be right within a factor of about 2.

/// \brief Where MUMPS merges fronts. This halves its solve on a 2D mesh.
inline constexpr int kLeastPivotsInFront = 12;

/// \brief The solves that factors typically serve before they are replaced.
inline constexpr double kUsualSolves = 30;

/// \brief What an analysis tells, as for real numbers.
struct FactorCounts {
  double rows = 0;
  double matrixEntries = 0;
  double entries = 0;  ///< Of L and U, also where only one of them is stored.
  double flops = 0;    ///< Likewise.
  double fronts = 0;
  bool isSymmetric = false;
  bool isComplex = false;

  double scalarBytes() const { return isComplex ? 16 : 8; }
  /// \brief Whether MUMPS would spend more on managing its fronts than on their entries.
  bool hasSmallFronts() const {
    constexpr double kEntriesWorthAFront = 1000;
    return entries < kEntriesWorthAFront * fronts;
  }
  /// \brief Roughly, after MUMPS has merged such fronts.
  FactorCounts withMergedFronts() const {
    constexpr double kGrowth = 1.4;
    FactorCounts merged = *this;
    if (!hasSmallFronts() || fronts < rows / kLeastPivotsInFront) return merged;
    merged.fronts = rows / kLeastPivotsInFront;
    merged.entries *= kGrowth;
    merged.flops *= kGrowth;
    return merged;
  }

  /// \brief Whether most of the work is in calls of the BLAS that are long enough for threads.
  bool isWorthThreads() const {
    constexpr double kLeastFlopsForEntry = 700;
    return flops > kLeastFlopsForEntry * entries;
  }

  double realFlops() const { return isComplex ? 4 * flops : flops; }
};

/// \brief The work in single precision, over that in double.
inline constexpr double kSingleShare = 0.65;

/// \brief On the rank that has most to do.
struct DirectWork {
  double factor = 0;
  double solve = 0;  ///< For both systems.

  DirectWork inSingle(bool isFactor, bool isSolve) const {
    return {(isFactor ? kSingleShare : 1) * factor, (isSolve ? kSingleShare : 1) * solve};
  }
  double overLifetime(double solves = kUsualSolves) const { return factor + solves * solve; }
};

/// \brief Gathering, scaling and handing over the matrix, on rank 0.
inline double preparationWork(const FactorCounts& counts) {
  constexpr double kForEachEntryByte = 25;
  return kForEachEntryByte * counts.matrixEntries * counts.scalarBytes();
}

/// \brief What rank 0 holds beside the factors: the matrix, its graph, and the libraries' copies.
inline double preparationBytes(const FactorCounts& counts) {
  constexpr double kForEachRow = 160;
  constexpr double kCopies = 4;
  return kForEachRow * counts.rows +
         kCopies * (counts.scalarBytes() + 2 * sizeof(int)) * counts.matrixEntries;
}

/// \brief A minimum-degree order and the symbolic factorization, on rank 0.
inline double analysisWork(const FactorCounts& counts) {
  constexpr double kForEachRow = 12000, kForEachEntry = 1000;
  // The first matrix is also balanced, and its arrays are new pages.
  constexpr double kPreparations = 6;
  return kPreparations * preparationWork(counts) + kForEachRow * counts.rows +
         kForEachEntry * counts.matrixEntries;
}

/// \brief A nested-dissection order, on rank 0.
inline double dissectionWork(const FactorCounts& counts) {
  constexpr double kForEachRow = 60000, kForEachEntry = 2500;
  return kForEachRow * counts.rows + kForEachEntry * counts.matrixEntries;
}

inline DirectWork mumpsWork(const FactorCounts& counts, int ranks) {
  constexpr double kForEachFlop = 0.45, kForEachEntryByte = 14, kForEachFront = 1e5;
  constexpr double kSolveForEachEntryByte = 2, kSolveForEachFront = 3e4, kSolveForEachRow = 1000;
  // The tree's top has less parallelism than its leaves.
  constexpr double kScalingExponent = 0.7;
  const double share = std::pow(ranks, -kScalingExponent);
  const double bytes = counts.entries * counts.scalarBytes();
  // Symmetric factors take half of the arithmetic, and one call for both systems.
  constexpr double kSymmetricShare = 0.55;
  const double half = counts.isSymmetric ? kSymmetricShare : 1;
  const double factor = half * (kForEachFlop * counts.realFlops() + kForEachEntryByte * bytes) +
                        kForEachFront * counts.fronts;
  const double solve = kSolveForEachEntryByte * bytes + kSolveForEachFront * counts.fronts;
  return {preparationWork(counts) + share * factor,
          2 * half * (share * solve + kSolveForEachRow * counts.rows)};
}

/// \brief Both systems through PanelFactors.
inline double panelWork(const FactorCounts& counts) {
  constexpr double kForEachRow = 80, kForEachFront = 4000;
  return (counts.isSymmetric ? 1 : 2) * (counts.entries * counts.scalarBytes() +
                                         kForEachFront * counts.withMergedFronts().fronts) +
         kForEachRow * counts.scalarBytes() * counts.rows;
}

inline DirectWork superLuWork(const FactorCounts& counts) {
  constexpr double kForEachFlop = 1.5, kForEachEntry = 600;
  return {
      preparationWork(counts) + kForEachFlop * counts.realFlops() + kForEachEntry * counts.entries,
      panelWork(counts)};
}

inline DirectWork cholmodWork(const FactorCounts& counts) {
  constexpr double kForEachFlop = 0.2, kForEachEntryByte = 10, kForEachFront = 3e4;
  return {preparationWork(counts) + kForEachFlop * counts.flops +
              kForEachEntryByte * counts.entries * counts.scalarBytes() +
              kForEachFront * counts.withMergedFronts().fronts,
          panelWork(counts)};
}

inline DirectWork kluWork(const FactorCounts& counts) {
  constexpr double kForEachFlop = 10, kForEachEntryByte = 15, kSolveForEachEntryByte = 5,
                   kForEachRow = 600;
  const double bytes = counts.entries * counts.scalarBytes();
  return {preparationWork(counts) + kForEachFlop * counts.realFlops() + kForEachEntryByte * bytes +
              kForEachRow * counts.rows,
          kSolveForEachEntryByte * bytes + kForEachRow * counts.rows};
}

/// \brief What nested dissection is likely to give, from breadth-first searches.
/// \param width Of the searches' levels, which are separators too.
inline FactorCounts likelyCounts(double rows, double matrixEntries, double width) {
  // Meshes take from a quarter of these to ten times as much, with the shape of their stencils.
  constexpr double kFlopsForEachCube = 25, kEntriesForEachSquare = 20, kLeastFill = 4;
  // Each loop of the graph can add one unknown to a separator. A tree has none, whatever its
  // levels.
  width = std::min(width, std::max((matrixEntries - rows) / 2 - rows, 0.0) + kLeastFill);
  return {rows,
          matrixEntries,
          kLeastFill * (matrixEntries + rows * std::log2(1 + width)) +
              kEntriesForEachSquare * width * width,
          kFlopsForEachCube * width * width * width,
          rows / kLeastPivotsInFront,
          false,
          false};
}

/// \brief Whether nested dissection is worth its cost, for factors that take this work.
inline bool isDissectionWorthIt(const FactorCounts& counts, const DirectWork& work,
                                double solves = kUsualSolves) {
  // The share of the work that it typically saves over minimum degree, where that matters.
  constexpr double kSaving = 0.3;
  return kSaving * work.overLifetime(solves) > dissectionWork(counts);
}

}  // namespace RBiCG::Details

#endif  // RBICG_DIRECT_WORK_HPP
