/// \file
/// \brief The libraries that can factor a matrix, and what each would take.

#ifndef RBICG_ENGINES_HPP
#define RBICG_ENGINES_HPP

#include <array>
#include <string>

#include "DirectWork.hpp"

namespace RBiCG::Details {

#ifdef RBICG_HAVE_KLU
inline constexpr bool kHasKlu = true;
#else
inline constexpr bool kHasKlu = false;
#endif
#ifdef RBICG_HAVE_CHOLMOD
inline constexpr bool kHasCholmod = true;
#else
inline constexpr bool kHasCholmod = false;
#endif
#ifdef RBICG_HAVE_SUPERLU
inline constexpr bool kHasSuperLu = true;
#else
inline constexpr bool kHasSuperLu = false;
#endif

/// \brief MUMPS takes any matrix, on all ranks. The others run on rank 0.
enum class Engine { Mumps, Klu, Cholmod, SuperLu };

inline constexpr std::array kEngines{Engine::Mumps, Engine::Klu, Engine::Cholmod, Engine::SuperLu};

inline std::string nameOf(Engine engine) {
  constexpr std::array kNames{"MUMPS", "KLU", "CHOLMOD", "SuperLU"};
  return kNames.at(static_cast<std::size_t>(engine));
}

/// \brief Whether the build has it, and it is worth a try.
inline bool suits(Engine engine, const FactorCounts& counts, bool canDoWithoutPivoting) {
  if (engine == Engine::Mumps) return true;
  if (engine == Engine::Klu) return kHasKlu && counts.matrixEntries > 0;
  if (engine == Engine::SuperLu) return kHasSuperLu && canDoWithoutPivoting;
  return kHasCholmod && canDoWithoutPivoting && counts.isSymmetric && !counts.isComplex;
}

inline DirectWork workOf(Engine engine, const FactorCounts& counts, int ranks) {
  if (engine == Engine::Mumps) return mumpsWork(counts.withMergedFronts(), ranks);
  if (engine == Engine::Klu) return kluWork(counts);
  return engine == Engine::Cholmod ? cholmodWork(counts) : superLuWork(counts);
}

/// \brief The peak on rank 0, for all but MUMPS, which has an estimate of its own.
inline double bytesOf(Engine engine, const FactorCounts& counts) {
  // With room for KLU's pivoting, or for CHOLMOD's zeros and the rounded copy of its triangle.
  constexpr double kForKlu = 3, kForCholmod = 0.75;
  // SuperLU's are copied. It first asks for 30 times the matrix for each triangle.
  constexpr double kForSuperLu = 4, kFirstGuess = 60;
  const double entries = engine == Engine::SuperLu
                             ? std::max(kForSuperLu * counts.entries,
                                        kFirstGuess * counts.matrixEntries + counts.entries)
                             : (engine == Engine::Klu ? kForKlu : kForCholmod) * counts.entries;
  return preparationBytes(counts) + entries * (counts.scalarBytes() + sizeof(int));
}

}  // namespace RBiCG::Details

#endif  // RBICG_ENGINES_HPP
