/// \file
/// \brief Ifpack2's ILUT as a split preconditioner with true adjoints.
#ifndef RBICG_SPLIT_ILUT_HPP
#define RBICG_SPLIT_ILUT_HPP

#include <cstddef>
#include <memory>

#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_IlutOptions.hpp"

namespace RBiCG {

/// \brief The factorization met a pivot that is zero, or overflowed.
class PivotError : public PreconditionerError {
 public:
  using PreconditionerError::PreconditionerError;
};

/// \brief Factors the matrix across the ranks, and splits the pivots evenly between the factors.
///
/// With left() and right() around a Tpetra::CrsMatrix, the recycling solvers apply all three, for
/// both systems, in two passes over memory. The matrix need not be the one that was factored, so
/// the factors can be kept while it changes. Between the two factors, vectors are in the order of
/// the factorization. The operators share work arrays: apply them from one thread at a time,
/// and on all ranks together.
template <class SC>
class SplitIlut : public DualPreconditioner<SC> {
 public:
  /// \brief With the parameters of IlutOptions, by name.
  /// \throws Teuchos::Exceptions::InvalidParameter
  explicit SplitIlut(const Teuchos::ParameterList& params = Teuchos::ParameterList());
  /// \brief With typed parameters.
  explicit SplitIlut(const IlutOptions& options);
  ~SplitIlut() override;

  /// \brief "ILUT"
  std::string name() const override { return "ILUT"; }

  /// \brief Factors the matrix. Operators from earlier calls follow. Collective.
  ///
  /// The ordering is kept while it suits the matrix, so a recycle space keeps its meaning.
  /// \throws InputError on all ranks, for a matrix that is not square or not finite; for a
  ///         zero pivot, it is a PivotError. The earlier factors then remain.
  void compute(const CrsMatrix<SC>& matrix) override;

  /// \brief The left preconditioner.
  Teuchos::RCP<const Operator<SC>> left() const override;
  /// \brief The right preconditioner.
  Teuchos::RCP<const Operator<SC>> right() const override;
  /// \brief right() after left(), for solvers that take one preconditioner.
  Teuchos::RCP<const Operator<SC>> whole() const override;

  /// \brief True.
  bool hasAdjoints() const override { return true; }
  /// \brief From the size of the factors.
  PreconditionerCosts costs() const override;
  /// \brief With factorError(), if the factors are unstable.
  PreconditionerHealth health() const override {
    return {PreconditionerStrength::Local, isUnstable() ? factorError() : 0, true};
  }

  /// \brief A solver's space as vectors like x and y. In that form it suits any preconditioner.
  ///
  /// Collective.
  RecycleSpace<SC> toUserCoordinates(const RecycleSpace<SC>& space) const override;
  /// \brief The inverse of toUserCoordinates(). Collective.
  RecycleSpace<SC> toSolverCoordinates(const RecycleSpace<SC>& space) const override;

  /// \brief How far the preconditioned matrix moves a random vector of length 1.
  ///
  /// Sound factors give less than 1. It does not depend on the units of the rows and columns.
  double factorError() const;
  /// \brief Whether the factors magnify errors so much that a solve with them is unlikely to end.
  bool isUnstable() const { return factorError() > kUnstableError; }

  /// \brief The bytes that this rank's two triangular sweeps read.
  std::size_t localFactorBytes() const;

 private:
  // Up to this, errors are as a rule in a few directions, which cost a few iterations each.
  static constexpr double kUnstableError = 1e3;

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace RBiCG

#endif  // RBICG_SPLIT_ILUT_HPP
