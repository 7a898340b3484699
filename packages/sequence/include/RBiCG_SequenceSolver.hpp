/// \file
/// \brief A Belos solver and its preconditioner, from one parameter list, for a sequence of
/// matrices.
#ifndef RBICG_SEQUENCE_SOLVER_HPP
#define RBICG_SEQUENCE_SOLVER_HPP

#include <functional>
#include <memory>

#include "BelosProgressMonitor.hpp"
#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_SystemResult.hpp"

namespace RBiCG {

/// \brief Gets the iteration count during a solve, on every rank.
using IterationCallback = std::function<void(int)>;
/// \brief Gets the residuals as well. They are NaN for a stock solver, which does not tell them.
using ProgressCallback = std::function<void(const Belos::SolveProgress&)>;

/// \brief Solves one pair after another, and chooses, keeps and renews the preconditioner.
///
/// The list may have "Solver Type", "Solver", "Preconditioner Type" and "Preconditioner". A solver
/// that takes one system at a time solves the dual one second. With any solver, Converged means
/// that the true residuals pass.
template <class SC>
class SequenceSolver {
 public:
  /// \brief One pair for each column of the vectors.
  ///
  /// Without y and c it is the primary system alone. Without x and b it is the dual system alone,
  /// which shares the preconditioner and the recycle space with the solves before and after it.
  struct System {
    Teuchos::RCP<const CrsMatrix<SC>> A;      ///< A new matrix, or the last one changed in place.
    Teuchos::RCP<MultiVector<SC>> x;          ///< The guess, and then the solution.
    Teuchos::RCP<const MultiVector<SC>> b;    ///< The right-hand side.
    Teuchos::RCP<MultiVector<SC>> y{};        ///< The dual guess, and then the solution.
    Teuchos::RCP<const MultiVector<SC>> c{};  ///< The dual right-hand side.
    /// \brief In place of A, an operator without entries. Auto then means no preconditioner.
    Teuchos::RCP<const Operator<SC>> matrixFree{};
    /// \brief An approximate inverse, which is used as it is, in place of the solver's own.
    Teuchos::RCP<const Operator<SC>> preconditioner{};
    /// \brief A matrix that stands for A or the operator, and that the solver's own preconditioner
    /// is built from.
    Teuchos::RCP<const CrsMatrix<SC>> preconditionerMatrix{};
  };

  /// \throws Teuchos::Exceptions::InvalidParameter
  explicit SequenceSolver(const Teuchos::ParameterList& params = Teuchos::ParameterList());
  /// \brief With a preconditioner of your own, in place of the "Preconditioner Type".
  ///
  /// The solver calls its compute(). Of the "Preconditioner" list, only "Reuse" applies.
  SequenceSolver(const Teuchos::ParameterList& params,
                 const Teuchos::RCP<DualPreconditioner<SC>>& preconditioner);
  ~SequenceSolver();

  /// \brief Collective.
  /// \throws InputError if the preconditioner cannot be computed; MemoryError if it does not fit.
  SystemResult solve(const System& system);

  /// \brief Tells Auto that this many systems are still to come. Otherwise it assumes ten, or as
  /// many as have been solved.
  void expectSystems(int count);

  /// \brief Changes entries of the "Solver" list; the others keep their values.
  void setSolverParameters(const Teuchos::ParameterList& params);
  /// \brief Everything in effect, in the form that the constructor takes.
  Teuchos::ParameterList parameters() const;
  /// \brief A stock solver counts its products with A. An exception from it ends the solve, and
  /// the solver stays usable.
  void setIterationCallback(const IterationCallback& callback);
  /// \brief The same with the residuals. Each of the two replaces the other.
  void setProgressCallback(const ProgressCallback& callback);

  /// \brief Whether the solver is RBiCG, BiCG or RBiCGStab.
  bool isRecyclingSolver() const;
  /// \brief The space in a form that suits another SequenceSolver; empty for a stock solver.
  RecycleSpace<SC> getRecycleSpace() const;
  /// \brief Takes a space from getRecycleSpace() for the next solve.
  ///
  /// A space serves behind ILUT, so Auto then takes that for as long as it works.
  /// \throws InputError for a stock solver.
  void setRecycleSpace(const RecycleSpace<SC>& space);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace RBiCG

#endif  // RBICG_SEQUENCE_SOLVER_HPP
