/// \file
/// \brief What a preconditioner offers to the solvers for both systems of a pair.
#ifndef RBICG_DUAL_PRECONDITIONER_HPP
#define RBICG_DUAL_PRECONDITIONER_HPP

#include <string>
#include <string_view>

#include "RBiCG_Collective.hpp"
#include "RBiCG_Solvers.hpp"

namespace RBiCG {

/// \brief The work that a preconditioner takes, in passes over one vector.
///
/// They are counts, not times, and the same on all ranks. Only their ratios to each other and to
/// an iteration's own work matter.
struct PreconditionerCosts {
  /// \brief Of computing it again. With 0, it is computed for every new matrix.
  double setup = 0;
  /// \brief Of applying it once to both systems.
  double apply = 0;
  /// \brief Of DualPreconditioner::update(), or 0 if that is no cheaper than computing it again.
  double update = 0;
};

/// \brief What a solve with a preconditioner should take.
enum class PreconditionerStrength {
  Local,     ///< More iterations, the larger the problem is.
  Scalable,  ///< A few tens of iterations at any size. Many more mean that it has failed.
  Exact      ///< A step or two, for the matrix that it was computed for.
};

/// \brief What a preconditioner tells about itself, for the choice and for the diagnosis.
struct PreconditionerHealth {
  /// \brief Decides how long a slow solve is borne with.
  PreconditionerStrength strength = PreconditionerStrength::Local;
  /// \brief The factor by which it magnifies errors, if that makes it unstable; otherwise 0.
  double instability = 0;
  /// \brief Whether a recycle space must pass through the user's coordinates when it is renewed.
  bool hasOwnCoordinates = false;
  /// \brief A sentence on the matrices that it suits, to be quoted where it stalls.
  std::string_view advice{};
};

/// \brief This kind of preconditioner cannot be computed for the matrix, though another may.
class PreconditionerError : public InputError {
 public:
  using InputError::InputError;
};

/// \brief A preconditioner for A x = b whose adjoint serves A^H y = c.
///
/// A class of your own needs compute() and at least one of left() and right(). SequenceSolver takes
/// it in its constructor, and decides from costs() when to compute it again.
template <class SC>
class DualPreconditioner {
 public:
  virtual ~DualPreconditioner() = default;

  /// \brief What reports call it.
  virtual std::string name() const { return "User"; }

  /// \brief Builds it for this matrix, which may later change or be destroyed. Collective.
  /// \throws InputError on all ranks.
  virtual void compute(const CrsMatrix<SC>& matrix) = 0;

  /// \brief Brings it up to date for a changed matrix, and keeps what is dearest. Collective.
  virtual void update(const CrsMatrix<SC>& matrix) { compute(matrix); }

  /// \brief The left preconditioner, or null.
  virtual Teuchos::RCP<const Operator<SC>> left() const { return Teuchos::null; }
  /// \brief The right preconditioner, or null.
  virtual Teuchos::RCP<const Operator<SC>> right() const { return Teuchos::null; }
  /// \brief right() after left(), for solvers that take one preconditioner.
  virtual Teuchos::RCP<const Operator<SC>> whole() const;

  /// \brief Whether the operators can be applied with Teuchos::CONJ_TRANS. Collective.
  ///
  /// The default tries that. RBiCG also tests that the result is the true adjoint.
  virtual bool hasAdjoints() const;

  /// \brief As of the last compute().
  virtual PreconditionerCosts costs() const { return {}; }
  /// \brief Likewise.
  virtual PreconditionerHealth health() const { return {}; }
  /// \brief Whether it shows that the matrix is singular. Collective.
  virtual bool isSingular() const { return false; }

  /// \brief Sets left() and right() as the problem's preconditioners.
  void attachTo(Belos::LinearProblem<SC, MultiVector<SC>, Operator<SC>>& problem) const {
    problem.setLeftPrec(left());
    problem.setRightPrec(right());
  }

  /// \brief A solver's space as vectors like x and y. In that form it suits any preconditioner.
  ///
  /// Collective. The default leaves the space as it is, and then it suits this kind only.
  virtual RecycleSpace<SC> toUserCoordinates(const RecycleSpace<SC>& space) const { return space; }
  /// \brief The inverse of toUserCoordinates(). Collective.
  virtual RecycleSpace<SC> toSolverCoordinates(const RecycleSpace<SC>& space) const {
    return space;
  }
};

/// \cond
#define RBICG_DECLARE_PRECONDITIONER(SC) extern template class DualPreconditioner<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_DECLARE_PRECONDITIONER)
#undef RBICG_DECLARE_PRECONDITIONER
/// \endcond

}  // namespace RBiCG

#endif  // RBICG_DUAL_PRECONDITIONER_HPP
