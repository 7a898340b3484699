/// \file
/// \brief Algebraic multigrid with an exact adjoint.
#ifndef RBICG_MULTIGRID_HPP
#define RBICG_MULTIGRID_HPP

#include <string>
#include <vector>

#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_MultigridOptions.hpp"

namespace RBiCG {

/// \brief The matrix is not of a kind that multigrid can handle. The message says why.
class MultigridError : public PreconditionerError {
 public:
  using PreconditionerError::PreconditionerError;
};

/// \brief A multigrid cycle on levels from hypre or MueLu, with the cycle that is its adjoint.
///
/// Both go through each level's matrices together. Its iterations hardly grow with the mesh or with
/// the ranks, on problems like diffusion, transport and elasticity. The transfers between the
/// levels are real, also for a complex matrix, whose real form is recognized. All ranks apply the
/// operator together, from one thread at a time.
template <class SC>
class Multigrid : public DualPreconditioner<SC> {
 public:
  /// \brief Whether RBiCG was built with this library, or for Auto with either, and MPI is running.
  static bool isAvailable(
      MultigridOptions::Coarsening coarsening = MultigridOptions::Coarsening::Auto);

  /// \brief With the parameters of MultigridOptions, by name.
  /// \throws Teuchos::Exceptions::InvalidParameter
  explicit Multigrid(const Teuchos::ParameterList& params = Teuchos::ParameterList());
  /// \brief With typed parameters.
  explicit Multigrid(const MultigridOptions& options);
  ~Multigrid() override;

  /// \brief "Multigrid"
  std::string name() const override { return "Multigrid"; }

  /// \brief Builds all levels. Operators from earlier calls follow. Collective.
  /// \throws MultigridError, MemoryError, InputError on all ranks. There are no levels then.
  void compute(const CrsMatrix<SC>& matrix) override;
  /// \brief Keeps the transfers, and computes the coarse matrices and the smoothers. Collective.
  ///
  /// It is compute() if there are no transfers for this matrix's map.
  void update(const CrsMatrix<SC>& matrix) override;

  /// \brief One cycle. There is no right preconditioner.
  Teuchos::RCP<const Operator<SC>> left() const override;

  /// \brief True.
  bool hasAdjoints() const override { return true; }
  /// \brief From the entries of the levels.
  PreconditionerCosts costs() const override;
  /// \brief Scalable.
  PreconditionerHealth health() const override {
    return {PreconditionerStrength::Scalable, 0, false,
            "It suits problems like diffusion, and a system of equations needs its coordinates or "
            "near null space."};
  }

  /// \brief The unknowns of each level, from the finest on.
  std::vector<GlobalIndex> levelSizes() const;
  /// \brief The library, the levels and the smoothers, as in "hypre, 5 levels, Gauss-Seidel".
  std::string description() const;

 private:
  class Cycles;
  Teuchos::RCP<Cycles> cycles_;
};

}  // namespace RBiCG

#endif  // RBICG_MULTIGRID_HPP
