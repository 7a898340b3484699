/// \file
/// \brief Direct factors or ILUT for one level, on its scaled and interleaved vectors.
#ifndef RBICG_LEVEL_SOLVER_HPP
#define RBICG_LEVEL_SOLVER_HPP

#include <memory>
#include <type_traits>
#include <vector>

#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_Parts.hpp"
#include "preconditioner/SidedOperator.hpp"
#include "sparse/DistributedRows.hpp"
#include "sparse/sweeps/LaneVectors.hpp"

namespace RBiCG::Details {

/// \brief As a Tpetra matrix with consecutive global indices. Collective.
template <class T>
MatrixParts partsOf(const Teuchos::RCP<const Comm>& comm, const DistributedRows<T>& matrix);

template <class T>
class LevelSolver {
 public:
  /// \brief Complex matrices take the real form where Tpetra has no other.
  using SC = std::conditional_t<kHasComplex, T, double>;

  /// \brief Computes the factors. Collective over `comm`, like solve().
  /// \param scales As unitScalesOf().
  LevelSolver(std::unique_ptr<DualPreconditioner<SC>> factors, const Teuchos::RCP<const Comm>& comm,
              const DistributedRows<T>& matrix, std::vector<double> scales);

  /// \brief x = x + (S M S)^-1 r, or without the first term. Dual lanes get the plain transpose.
  void addSolution(LaneShape shape, const T* r, T* x, bool isFromZero);

  /// \brief In bytes, on this rank.
  PreconditionerCosts work() const;

 private:
  std::unique_ptr<DualPreconditioner<SC>> factors_;
  std::vector<double> scales_;
  Teuchos::RCP<const SidedOperator<SC>> inverse_;
  Belos::BySide<MultiVector<SC>> in_, out_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_LEVEL_SOLVER_HPP
