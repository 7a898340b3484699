/// \file
/// \brief The solvers that IRKA keeps, and which of them serves a shift.

#ifndef RBICG_SOLVER_POOL_HPP
#define RBICG_SOLVER_POOL_HPP

#include <RBiCG_Irka.hpp>
#include <RBiCG_IrkaOptions.hpp>
#include <array>
#include <optional>

#include "Interpolation.hpp"

namespace RBiCG::Details {

/// \brief Holds at most "Kept Solvers" solvers, and a real and a complex one that do not recycle.
class SolverPool {
 public:
  /// \param params Those of PartsSolver.
  SolverPool(const Teuchos::ParameterList& params, const IrkaOptions& options, IrkaHooks hooks);

  /// \brief Hands the solvers on from the last step's points to these.
  void startStep(const InterpolationPoints& points);

  /// \brief Solves the systems of point number `index` of this step.
  SystemResult solve(int index, std::complex<double> shift, const PartsSolver::System& system,
                     double tolerance);

  /// \brief Solves a system that is no part of a step.
  SystemResult solveAside(const PartsSolver::System& system, double tolerance);

  /// \brief All solvers take direct factors from now on. Returns false if they have them, cannot
  /// have them, or are to go without a preconditioner.
  bool strengthen();

  /// \brief Frees the kept solvers, and returns a new one in their place.
  std::unique_ptr<PartsSolver> tradeForOne(bool isComplex, double tolerance);

  /// \brief Everything in effect for a solver that recycles.
  const Teuchos::ParameterList& parameters() const { return params_; }
  int numSolves() const { return numSolves_; }
  int numIterations() const { return numIterations_; }
  double setupSeconds() const { return setupSeconds_; }
  /// \brief Of the first solver that moved to another preconditioner, if any did.
  const std::string& firstNote() const { return firstNote_; }

 private:
  struct Kept {
    std::unique_ptr<PartsSolver> solver;
    bool isComplex = false;
    bool recycles = false;
    std::optional<double> tolerance;  // What the solver was last given.
    std::complex<double> lastShift;
    int lastUse = 0;
  };

  Teuchos::ParameterList withShareOfMemory() const;
  Kept* keptFor(int index, std::complex<double> shift);
  Kept& nearestTo(std::complex<double> shift);
  SystemResult solveWith(Kept& kept, bool recycles, const PartsSolver::System& system,
                         double tolerance);

  Teuchos::ParameterList params_;
  IrkaOptions options_;
  IrkaHooks hooks_;
  std::vector<Kept> kept_;
  std::array<Kept, 2> shared_;  // Real and complex.
  bool isMemoryShort_ = false;
  int numSolves_ = 0, numIterations_ = 0;
  double setupSeconds_ = 0;
  std::string firstNote_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SOLVER_POOL_HPP
