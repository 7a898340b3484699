/// \file
/// \brief Auto as a Thyra operator.
#ifndef RBICG_AUTO_OPERATOR_HPP
#define RBICG_AUTO_OPERATOR_HPP

#include <algorithm>
#include <memory>
#include <utility>

#include "MergedOperator.hpp"
#include "Thyra_LinearOpDefaultBase.hpp"
#include "sequence/KeptPreconditioner.hpp"

namespace RBiCG::Details {

/// \brief Auto's source of preconditioners, and the matrix that it has yet to be computed from.
///
/// Like any preconditioner, it is computed when it is initialized. Once it is known to serve a
/// recycling solver, it leaves that to the solve, which may find that the last one is good enough.
class AutoState {
 public:
  using Matrix = Teuchos::RCP<const ThyraOperator>;

  explicit AutoState(const PreconditionerOptions& options)
      : kept_(std::make_shared<KeptPreconditioner<double>>(
            "Auto", Belos::Details::writeOptions(options, "Auto"))) {}

  const std::shared_ptr<KeptPreconditioner<double>>& kept() const { return kept_; }

  /// \param isLeftToSolver The matrix stays as it is until a recycling solver has read it.
  void initialize(const Matrix& matrix, bool isLeftToSolver) {
    if (isLeftToSolver) mode_ = Mode::BorrowsMatrix;
    origin_ = MergedOperator::identityOf(matrix);
    matrix_ = mode_ == Mode::CopiesMatrix
                  ? thyraOperatorOf(scaledCopyOf(*MergedOperator().matrixOf(matrix), 1))
                  : matrix;
    if (mode_ == Mode::ComputesAtOnce) computed();
  }

  /// \brief From now on it follows the solver's matrix.
  void releaseMatrix() {
    matrix_ = Teuchos::null;
    origin_.clear();
  }

  /// \brief What a recycling solver is to build from: its own matrix, or the other one that Auto
  /// was initialized with. Null if Auto has been computed from that, and has let go of it.
  /// \param isTransposed The solver was given Auto's transpose.
  /// \param hasOwnSource The solver does not use kept().
  Matrix matrixFor(const Matrix& solversMatrix, bool isTransposed, bool hasOwnSource) {
    const bool isSame = origin_.empty() || origin_ == MergedOperator::identityOf(solversMatrix) ||
                        origin_ == MergedOperator::identityOf(adjointOf(solversMatrix));
    mode_ = std::max(mode_, isSame || hasOwnSource ? Mode::BorrowsMatrix : Mode::CopiesMatrix);
    if (!isSame) return isTransposed ? adjointOf(matrix_) : matrix_;
    origin_.clear();
    if (!hasOwnSource) matrix_ = Teuchos::null;
    return solversMatrix;
  }

  /// \brief For any other solver. Collective.
  Teuchos::RCP<const Operator<double>> computed() {
    if (const Matrix matrix = std::exchange(matrix_, Teuchos::null); !matrix.is_null())
      kept_->prepareFor(*MergedOperator().matrixOf(matrix));
    return kept_->current().whole();
  }

 private:
  enum class Mode { ComputesAtOnce, CopiesMatrix, BorrowsMatrix };

  std::shared_ptr<KeptPreconditioner<double>> kept_;
  Mode mode_ = Mode::ComputesAtOnce;
  Matrix matrix_;
  MergedOperator::Identity origin_;  // Empty once it follows a solver's matrix.
};

/// \brief The recycling solvers never apply it, but take its state.
class AutoOperator : public Thyra::LinearOpDefaultBase<double> {
 public:
  using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;
  static constexpr const char* kOperators =
      "a matrix of Tpetra or Epetra, or have such matrices as its blocks";

  AutoOperator(std::shared_ptr<AutoState> state, Space space)
      : state_(std::move(state)), space_(std::move(space)) {}

  AutoState& state() const { return *state_; }

  Space range() const override { return space_; }
  Space domain() const override { return space_; }

 private:
  bool opSupportedImpl(Thyra::EOpTransp /*mode*/) const override { return true; }

  void applyImpl(Thyra::EOpTransp mode, const ThyraVectors& x, const Teuchos::Ptr<ThyraVectors>& y,
                 double alpha, double beta) const override {
    const auto M = state_->computed();
    if (M.is_null())
      throw InputError("Auto has no preconditioner for this operator; initialize it again.");
    const bool isForward = Thyra::real_trans(mode) == Thyra::NOTRANS;
    withTpetraVectors(x, *y, M->getDomainMap(), [&](const auto& in, const auto& out) {
      M->apply(*in, *out, isForward ? Teuchos::NO_TRANS : Teuchos::TRANS, alpha, beta);
    });
  }

  std::shared_ptr<AutoState> state_;
  Space space_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_AUTO_OPERATOR_HPP
