/// \file
/// \brief How near a recycle space is to the invariant subspace that it aims at.

#ifndef RBICG_INVARIANT_SUBSPACE_HPP
#define RBICG_INVARIANT_SUBSPACE_HPP

#include <RBiCG_Tpetra.hpp>

namespace RBiCG::Bench {

/// \brief Of the preconditioned operator or its adjoint, for the eight smallest eigenvalues.
class InvariantSubspace {
 public:
  /// \throws std::runtime_error if Arnoldi's method has not found it.
  InvariantSubspace(const DualProblem<double>& problem, Belos::SystemSide side);

  /// \brief Of the principal angles, in descending order.
  std::vector<double> cosinesWith(const RecycleSpace<double>& space) const;

 private:
  Belos::SystemSide side_;
  Teuchos::RCP<MultiVector<double>> basis_;
};

}  // namespace RBiCG::Bench

#endif  // RBICG_INVARIANT_SUBSPACE_HPP
