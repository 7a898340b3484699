/// \file
/// \brief A multigrid cycle, and its adjoint in the same passes.
#ifndef RBICG_CYCLE_HPP
#define RBICG_CYCLE_HPP

#include <memory>
#include <optional>
#include <vector>

#include "LevelSolver.hpp"
#include "Smoother.hpp"
#include "Transfer.hpp"

namespace RBiCG::Details {

template <class T>
struct Level {
  GlobalIndex globalSize = 0;
  int numVectorRows = 0;  ///< With the ghosts of all that multiplies this level's vectors.
  // Null on a last level that is solved exactly:
  std::unique_ptr<LevelMatrix<T>> matrix;
  std::unique_ptr<Smoother<T>> smoother;
  std::unique_ptr<LevelSolver<T>> exact;                    ///< On the ranks that take part.
  std::optional<PairedTransfer> restriction, prolongation;  ///< To the next level, and back.
  LevelVectors<T> vectors;
};

/// \brief Approximates the inverse of A by S C S F, where C is a cycle for S F A S.
///
/// The adjoint cycle has the transposed matrices, restricts with the transpose of P, and prolongs
/// with that of R. Its smoothers are the same steps; see Smoother.
template <class T>
struct Cycle {
  /// \brief Collective.
  void apply(const LaneVectors<T>& lanes);
  /// \brief The cycle below and on one level, from its vector b to its x. Collective.
  void descendFrom(std::size_t index, bool isFromZero);

  std::vector<Level<T>> levels;
  std::vector<double> scales;  ///< S
  std::vector<T> rowFactors;   ///< F, or empty for the identity.
  int numVisits = 1;           ///< Of each level to the next: 2 makes a W-cycle.

 private:
  template <int Width>
  void applyTo(const LaneVectors<T>& lanes);
};

}  // namespace RBiCG::Details

#endif  // RBICG_CYCLE_HPP
