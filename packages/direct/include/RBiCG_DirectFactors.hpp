/// \file
/// \brief A library's sparse factorization as a preconditioner with true adjoints.
#ifndef RBICG_DIRECT_FACTORS_HPP
#define RBICG_DIRECT_FACTORS_HPP

#include <string>

#include "RBiCG_DualPreconditioner.hpp"

namespace RBiCG {

/// \brief The parameters of DirectFactors. visit() gives their names and meaning.
struct DirectOptions {
  double memoryLimit = 0;  ///< "Memory Limit"

  /// \brief Lists the parameters for Belos::Details::readOptions() and writeOptions().
  template <class Visitor>
  void visit(Visitor& v) {
    v.number("Memory Limit", memoryLimit, {0.0},
             "The megabytes that the preconditioner may take on each rank. 0 allows 70% of what "
             "is free for the process.");
  }
};

/// \brief Exact factors, which stay a strong preconditioner while the matrix drifts.
///
/// MUMPS factors across the ranks. Where that is predicted to be faster, CHOLMOD, SuperLU or KLU
/// factors on rank 0 instead. A symmetric matrix, and the real form of a complex one, are
/// recognized. A singular matrix gets factors that solve the systems that have a solution. All
/// ranks apply the operator together, from one thread at a time.
template <class SC>
class DirectFactors : public DualPreconditioner<SC> {
 public:
  /// \brief Whether RBiCG was built with MUMPS, and MPI is running. If not, compute() throws.
  static bool isAvailable();

  /// \brief With the parameters of DirectOptions, by name.
  /// \throws Teuchos::Exceptions::InvalidParameter
  explicit DirectFactors(const Teuchos::ParameterList& params = Teuchos::ParameterList());
  /// \brief With typed parameters.
  explicit DirectFactors(const DirectOptions& options);
  ~DirectFactors() override;

  /// \brief "Direct"
  std::string name() const override { return "Direct"; }

  /// \brief Lets later factors have single precision where they are large, and still make iterative
  /// refinement converge fast. The operator is then linear to about six digits only.
  ///
  /// RBiCG and RBiCGStab can use such factors. SequenceSolver sees to this by itself.
  void allowSinglePrecision(bool isAllowed);
  /// \brief Whether the present factors have it.
  bool isSinglePrecision() const;

  /// \brief For factors that go on to serve other matrices: stores them in single precision, where
  /// that speeds up the solves. The operator stays linear to all digits. Collective.
  void roundFactors();

  /// \brief Until the next compute(), RBiCG and RBiCGStab add a Jacobi step with their own matrix
  /// before and after each solve with the factors. That pays where some rows have changed a lot.
  void smoothAroundFactors(bool isWanted);

  /// \brief Orders the matrix and predicts costs(), without factoring it. Collective.
  ///
  /// Earlier factors are given up. compute() does this itself, once for each pattern.
  /// \throws MemoryError on all ranks, if the factors would not fit.
  /// \throws InputError on all ranks, for a matrix that is not square or not finite.
  void analyze(const CrsMatrix<SC>& matrix);

  /// \brief Factors the matrix. Operators from earlier calls follow. Collective.
  /// \throws MemoryError, InputError as analyze(). There are no factors then.
  void compute(const CrsMatrix<SC>& matrix) override;

  /// \brief The inverse of the matrix that was factored. There is no right preconditioner.
  Teuchos::RCP<const Operator<SC>> left() const override;

  /// \brief True.
  bool hasAdjoints() const override { return true; }
  /// \brief From the counts of the analysis.
  PreconditionerCosts costs() const override;
  /// \brief Exact.
  PreconditionerHealth health() const override { return {PreconditionerStrength::Exact}; }

  /// \brief A solver's space as vectors like x and y. Collective.
  RecycleSpace<SC> toUserCoordinates(const RecycleSpace<SC>& space) const override;
  /// \brief The inverse of toUserCoordinates(). Collective.
  RecycleSpace<SC> toSolverCoordinates(const RecycleSpace<SC>& space) const override;

  /// \brief Whether the matrix is singular to working precision, in its best units. Collective.
  ///
  /// It takes two applies.
  bool isSingular() const override;

  /// \brief The library and the kind of factors, as in "MUMPS, complex, symmetric".
  std::string description() const;
  /// \brief The analyses so far.
  int numAnalyses() const;

 private:
  class Inverse;
  Teuchos::RCP<Inverse> inverse_;
};

}  // namespace RBiCG

#endif  // RBICG_DIRECT_FACTORS_HPP
