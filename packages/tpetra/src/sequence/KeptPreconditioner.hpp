/// \file
/// \brief A preconditioner of any type, kept while it serves and replaced when it does not.
#ifndef RBICG_KEPT_PRECONDITIONER_HPP
#define RBICG_KEPT_PRECONDITIONER_HPP

#include <optional>
#include <string>
#include <vector>

#include "sequence/Diagnosis.hpp"
#include "sequence/MatrixDrift.hpp"
#include "sequence/PreconditionerChoice.hpp"
#include "sequence/RenewalPolicy.hpp"

namespace RBiCG::Details {

/// \brief Systems that a solver can work on with one preconditioner after another.
template <class SC>
class ResumableSolve {
 public:
  virtual ~ResumableSolve() = default;

  /// \brief Starts the solve, or goes on from its best iterates.
  /// \param generation When it changes, what the solver has recycled is in the coordinates of a
  ///        preconditioner that is gone.
  /// \param monitor Each solver takes a copy of its own. A stock solver ignores it.
  /// \return For each column that has been begun, the statistics of all calls together.
  virtual std::vector<Belos::SolveStatistics> run(const DualPreconditioner<SC>& preconditioner,
                                                  int generation,
                                                  const Belos::ProgressMonitor& monitor) = 0;

  /// \brief The preconditioner is about to be computed again, for a matrix on the same maps.
  virtual void prepareForRenewal(const DualPreconditioner<SC>& /*preconditioner*/,
                                 int /*generation*/) {}

  /// \brief For a system, over all calls of run(). None if each call has its own.
  virtual std::optional<int> iterationLimit() const = 0;

  /// \brief The systems on each side.
  virtual int numColumns() const { return 1; }

  virtual Examination examineWith(const CrsMatrix<SC>& matrix, int column) const = 0;
};

template <class SC>
class KeptPreconditioner {
 public:
  /// \param type One of RBiCG's, or of Ifpack2's.
  KeptPreconditioner(const std::string& type, const Teuchos::ParameterList& params);
  /// \brief The user's own.
  KeptPreconditioner(const Teuchos::RCP<DualPreconditioner<SC>>& own,
                     const Teuchos::ParameterList& params);

  /// \brief Chooses and renews the preconditioner as far as that is due. Collective.
  ///
  /// For solvers that do not go through solve(). If none has since the last renewal, nothing is
  /// known of how the preconditioner ages, and it is not kept.
  void prepareFor(const CrsMatrix<SC>& matrix) { prepareFor(matrix, nullptr); }

  /// \brief Prepares, and runs the solve until it has converged or no other preconditioner could
  /// help. Collective.
  SystemResult solve(const CrsMatrix<SC>& matrix, ResumableSolve<SC>& solve);

  void expectSystems(int count) { systemsLeft_ = count; }
  void preferIlut() { choice_->preferIlut(); }

  const DualPreconditioner<SC>& current() const { return choice_->current(); }
  /// \brief Changes whenever current() is another object.
  int generation() const { return choice_->generation(); }
  const std::string& type() const { return type_; }
  const Teuchos::ParameterList& parameters() const { return params_; }

 private:
  using Reuse = PreconditionerOptions::Reuse;

  Teuchos::ParameterList withoutReuse(const Teuchos::ParameterList& params);
  bool isStale() const { return change_ != 0 && options_.reuse != Reuse::Always; }
  bool isRebuildable() const { return changeSinceBuilt_ != 0 && options_.reuse == Reuse::Adaptive; }
  bool reliesOnOtherMatrices() const {
    return isStale() || isRebuildable() ||
           (choice_->isAuto() && isChosenForOther_ && options_.reuse != Reuse::Always);
  }

  void prepareFor(const CrsMatrix<SC>& matrix, ResumableSolve<SC>* solve);
  void startAfresh(const CrsMatrix<SC>& matrix, ResumableSolve<SC>* solve);
  void renew(const CrsMatrix<SC>& matrix, bool mayUpdate, ResumableSolve<SC>* solve);
  Belos::ProgressMonitor monitorFor(const CrsMatrix<SC>& matrix, int iterationLimit);
  bool findBetter(const CrsMatrix<SC>& matrix, const ResumableSolve<SC>& solve,
                  const SystemResult& result);
  void learnFrom(const SystemResult& result, int firstIteration);
  PreconditionerFacts facts() const;

  std::string type_;
  Teuchos::ParameterList params_;
  PreconditionerOptions options_;
  std::optional<PreconditionerChoice<SC>> choice_;
  RenewalPolicy renewal_;     // Going on, against an update or a new one.
  RenewalPolicy rebuilding_;  // An update, against a new one.
  MatrixDrift<SC> drift_;
  double change_ = 0;            // Of the matrix, since the preconditioner was computed or updated.
  double changeSinceBuilt_ = 0;  // From the last compute() to the last update().
  int systemsLeft_ = 0;
  int numColumns_ = 1;  // Of the solve that is under way.
  int renewedGeneration_ = 0;
  bool hasServed_ = false;         // In solve(), since the last renewal.
  bool isChosenForOther_ = false;  // The matrix has changed since the last start.
  bool hasMovedInVain_ = false;    // Auto left a choice for a system that then failed anyway.
  bool isShortOfTime_ = false;     // The reason for an interruption.
  bool isRepeated_ = false;        // The matrix is that of the solve before.
  bool expectsRepeat_ = false;     // It is new, and the last one had several solves.
  // Since the last solve:
  bool wasRenewed_ = false;
  double setupSeconds_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_KEPT_PRECONDITIONER_HPP
