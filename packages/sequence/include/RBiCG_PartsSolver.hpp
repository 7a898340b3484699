/// \file
/// \brief A SequenceSolver for real or complex systems, on any Trilinos.
#ifndef RBICG_PARTS_SOLVER_HPP
#define RBICG_PARTS_SOLVER_HPP

#include <functional>
#include <memory>

#include "RBiCG_Parts.hpp"
#include "RBiCG_SequenceSolver.hpp"

namespace RBiCG {

/// \brief Overwrites `out` with an operator's image of `in`, or with its adjoint's.
using PartsOperator =
    std::function<void(const VectorParts& in, const VectorParts& out, bool isAdjoint)>;

/// \brief Solves complex systems in complex arithmetic where Tpetra has it, and otherwise in their
/// equivalent real form of twice the size.
///
/// The members that are not described here are those of SequenceSolver.
class PartsSolver {
 public:
  /// \brief One pair for each column, with the row map as domain map. x and y are complex if the
  /// solver is.
  struct System {
    MatrixParts A;               ///< The matrix.
    VectorParts x;               ///< The guess, and then the solution.
    VectorParts b;               ///< The right-hand side. With x, empty for the dual system alone.
    VectorParts y{};             ///< Empty without a dual system.
    VectorParts c{};             ///< Empty without a dual system.
    PartsOperator matrixFree{};  ///< In place of A, as in SequenceSolver::System.
    PartsOperator preconditioner{};      ///< In place of the solver's own.
    MatrixParts preconditionerMatrix{};  ///< What the solver's own is built from, if not from A.
  };

  /// \param params Those of SequenceSolver, and "Complex Arithmetic".
  /// \param isComplex Whether the systems are.
  /// \throws Teuchos::Exceptions::InvalidParameter
  static std::unique_ptr<PartsSolver> create(const Teuchos::ParameterList& params, bool isComplex);

  virtual ~PartsSolver() = default;

  /// \brief Collective.
  virtual SystemResult solve(const System& system) = 0;
  /// \brief Changes entries of the "Solver" list.
  virtual void setSolverParameters(const Teuchos::ParameterList& params) = 0;
  /// \brief Everything in effect.
  virtual Teuchos::ParameterList parameters() const = 0;
  /// \brief This many systems are still to come.
  virtual void expectSystems(int /*count*/) {}
  /// \brief For progress reports.
  virtual void setIterationCallback(const IterationCallback& /*callback*/) {}
  /// \brief The same with the residuals.
  virtual void setProgressCallback(const ProgressCallback& /*callback*/) {}
  /// \brief Whether the solver is RBiCG, BiCG or RBiCGStab.
  virtual bool isRecyclingSolver() const { return false; }
  /// \brief The space, as vectors like x.
  virtual SpaceParts getRecycleSpace() const { return {}; }
  /// \brief For the next solve.
  virtual void setRecycleSpace(const SpaceParts& /*space*/) {
    throw InputError("this solver takes no recycle space");
  }
};

}  // namespace RBiCG

#endif  // RBICG_PARTS_SOLVER_HPP
