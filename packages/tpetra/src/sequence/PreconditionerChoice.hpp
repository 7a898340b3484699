/// \file
/// \brief The preconditioner in use, and for Auto the way to the next.
#ifndef RBICG_PRECONDITIONER_CHOICE_HPP
#define RBICG_PRECONDITIONER_CHOICE_HPP

#include <optional>
#include <string>

#include "RBiCG_Multigrid.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "sequence/ChoicePolicy.hpp"
#include "sequence/PatternDigest.hpp"
#include "sequence/PreconditionerOptions.hpp"

namespace RBiCG::Details {

/// \brief Auto starts with ILUT, multigrid or direct factors, and moves on when another is cheaper
/// or the one in use fails. It does not return to multigrid, and leaves direct factors only for
/// lack of memory. Any other type stays as it is.
///
/// All members that take the matrix are collective.
template <class SC>
class PreconditionerChoice {
 public:
  /// \brief One of RBiCG's own kinds.
  PreconditionerChoice(PreconditionerKind kind, const PreconditionerOptions& options);
  /// \brief Any other preconditioner.
  explicit PreconditionerChoice(Teuchos::RCP<DualPreconditioner<SC>> other)
      : current_(std::move(other)) {}

  const DualPreconditioner<SC>& current() const { return *current_; }
  /// \brief Null unless that is the current one.
  const SplitIlut<SC>* ilut() const { return dynamic_cast<const SplitIlut<SC>*>(current_.get()); }
  const DirectFactors<SC>* direct() const {
    return dynamic_cast<const DirectFactors<SC>*>(current_.get());
  }
  const Multigrid<SC>* multigrid() const {
    return dynamic_cast<const Multigrid<SC>*>(current_.get());
  }
  /// \brief Counts the changes of current(), each of which changes the solver's coordinates.
  int generation() const { return generation_; }
  bool hasIlutFailed() const { return hasIlutFailed_; }
  bool isAuto() const { return kind_ == PreconditionerKind::Auto; }
  /// \brief Why Auto cannot take direct factors for lack of memory, if that is so.
  const std::string& memoryObstacle() const { return memoryObstacle_; }
  /// \brief The work of an iteration with current().
  double iterationWork() const { return policy_.iterationWork(current_->costs()); }
  /// \brief One sentence on the moves since the last call, if there were any.
  std::string takeNote();

  void noteNewMatrix(std::optional<double> step) { policy_.noteNewMatrix(step); }
  void preferIlut() { options_.prefersIlut = true; }

  /// \brief Forgets all earlier matrices. compute() is due then.
  void startWith(const CrsMatrix<SC>& matrix);

  /// \brief Whether the forecasts behind Auto's choice hold for this matrix's pattern.
  bool stillSuits(const CrsMatrix<SC>& matrix);
  /// \brief Before each solve. Returns whether compute() is due, for factors with all digits.
  /// \param canRefine Whether the solver can do with direct factors in single precision.
  bool choosePrecision(bool canRefine, int numColumns);
  /// \brief Next. Returns whether it has moved, which makes compute() due.
  /// \param isDue Whether compute() is due anyway.
  bool reconsider(const CrsMatrix<SC>& matrix, bool isDue, int systemsLeft, int numColumns);
  /// \brief Auto moves on while the factors cannot be had, or are unstable.
  void compute(const CrsMatrix<SC>& matrix);
  /// \brief DualPreconditioner::update(). If it returns false, compute() is due.
  bool update(const CrsMatrix<SC>& matrix);

  /// \brief During a solve. If it says yes, moveOn() will.
  bool shouldInterrupt(const CrsMatrix<SC>& matrix, const SolveForecast& forecast);
  /// \brief Whether that was for its costs, and not for a failure.
  bool isOtherCheaper() const { return cheaper_.has_value(); }
  /// \brief After a solve has failed or was interrupted. Returns whether compute() is due.
  /// \param isAtRoundingLevel Whether the residual is about as small as any can be.
  bool moveOn(const CrsMatrix<SC>& matrix, bool isAtRoundingLevel);
  /// \param iterations For each column.
  /// \param isFresh Whether the preconditioner is that of this matrix.
  void noteConverged(int iterations, int numColumns, bool isFresh);

 private:
  bool canMove() const { return isAuto() && direct() == nullptr; }
  bool isDirectPossible() const { return DirectFactors<SC>::isAvailable() && !isDirectBarred_; }
  bool hasFullerIlut() const;
  PreconditionerCosts costs() const;
  void chooseIterative(const CrsMatrix<SC>& matrix);
  std::optional<PreconditionerKind> cheaperThan(const CrsMatrix<SC>& matrix,
                                                const ChoicePolicy::Remainder& remainder);
  void takeCheaper(PreconditionerKind kind);

  template <class Judge>
  bool isMultigridWanted(const CrsMatrix<SC>& matrix, const Judge& judge);
  void takeMultigrid();
  void leaveMultigrid(const CrsMatrix<SC>& matrix, const std::string& reason);

  const ChoicePolicy::Direct& directEstimate(const CrsMatrix<SC>& matrix);
  bool analyzeDirect(const CrsMatrix<SC>& matrix);
  template <class Judge>
  bool isDirectWanted(const CrsMatrix<SC>& matrix, const Judge& judge);
  void barDirect(const InputError& error);

  bool strengthen(const CrsMatrix<SC>& matrix, const std::string& reason);
  void takeIlut(const CrsMatrix<SC>& matrix);
  void take(Teuchos::RCP<DualPreconditioner<SC>> next);

  PreconditionerKind kind_ = PreconditionerKind::Other;
  PreconditionerOptions options_;
  Teuchos::RCP<DualPreconditioner<SC>> current_;
  int generation_ = 0;
  ChoicePolicy policy_;
  PreconditionerCosts usualIlut_;
  PreconditionerCosts expected_;  // Until it has been computed.
  int fullness_ = 0;              // How often ILUT has been made fuller.
  bool hasIlutFailed_ = false;
  std::optional<PreconditionerKind> cheaper_;  // The reason for an interruption.
  std::optional<Prospect> multigridProspect_;  // None once it is out of the question.
  bool isMultigridExamined_ = false;
  std::optional<ChoicePolicy::Direct> estimate_;
  double roughSetup_ = 0;  // Of the estimate, before an analysis replaced it.
  PatternDigest pattern_;
  Teuchos::RCP<DirectFactors<SC>> analyzed_;
  bool isDirectBarred_ = false;
  bool maySingle_ = false, hasSingleFailed_ = false;
  double lostToSingle_ = 0;  // Work, in the steps that double precision would have saved.
  std::string memoryObstacle_, reasonForMove_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PRECONDITIONER_CHOICE_HPP
