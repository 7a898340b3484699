/// \file
/// \brief A preconditioner of any type, kept while it serves and replaced when it does not.
#ifndef RBICG_KEPT_PRECONDITIONER_HPP
#define RBICG_KEPT_PRECONDITIONER_HPP

#include <array>
#include <climits>
#include <optional>
#include <string>

#include "sequence/MatrixDrift.hpp"
#include "sequence/PreconditionerChoice.hpp"
#include "sequence/PreconditionerOptions.hpp"
#include "sequence/RenewalPolicy.hpp"
#include "sequence/TpetraSource.hpp"

namespace RBiCG::Details {

template <class SC>
class KeptPreconditioner : public TpetraSource<SC> {
 public:
  using typename TpetraSource<SC>::Task;

  /// \param type One of RBiCG's, or of Ifpack2's.
  KeptPreconditioner(const std::string& type, const Teuchos::ParameterList& params);
  /// \brief Throws unless the type is one of RBiCG's.
  static void requireOwnType(const std::string& type);
  /// \brief The user's own.
  KeptPreconditioner(const Teuchos::RCP<DualPreconditioner<SC>>& own,
                     const Teuchos::ParameterList& params);

  /// \brief Chooses and renews the preconditioner as far as that is due. Collective.
  ///
  /// For solvers that do not ask a source. If none has since the last renewal, nothing is
  /// known of how the preconditioner ages, and it is not kept.
  void prepareFor(const CrsMatrix<SC>& matrix);

  bool isLike(const typename TpetraSource<SC>::Base& other) const override;
  Teuchos::RCP<const Operator<SC>> adjointInSequence(const Operator<SC>& A) override;
  void begin(const Task& task) override;
  Belos::ProgressMonitor watch() override;
  bool shouldStop() override;
  bool improve(const SystemResult& soFar) override;
  void finish(SystemResult& result) override;

  void expectSystems(int count) { demands_.systemsLeft = count; }
  void preferIlut() {
    options_.prefersIlut = true;
    choice_.ignoreCosts();
  }

  const DualPreconditioner<SC>& current() const override { return choice_.current(); }
  int generation() const override { return choice_.generation(); }
  /// \brief Whether it can do without the entries of A.
  bool worksWithoutEntries() const { return type_ == "Auto" || type_ == "None"; }
  const std::string& type() const { return type_; }
  const Teuchos::ParameterList& parameters() const { return params_; }

 private:
  using Reuse = PreconditionerOptions::Reuse;

  Teuchos::ParameterList withoutReuse(const Teuchos::ParameterList& params);
  bool isApproximation() const { return task_ != nullptr && task_->A != task_->matrix; }
  bool isStale() const { return change_ != 0 && options_.reuse != Reuse::Always; }
  bool isRebuildable() const { return changeSinceBuilt_ != 0 && options_.reuse == Reuse::Adaptive; }
  bool reliesOnOtherMatrices() const {
    return isStale() || isRebuildable() ||
           (choice_.isAuto() && isChosenForOther_ && options_.reuse != Reuse::Always);
  }

  void prepare();
  void startAfresh();
  void renew(bool mayUpdate);
  bool hasAgedTooMuch(const SolveForecast& forecast);
  bool findBetter(const SystemResult& result);
  void learnFrom(const SystemResult& result);
  Examination examineColumn(int column) const;
  PreconditionerFacts facts() const;

  std::string type_;
  Teuchos::ParameterList params_;
  PreconditionerOptions options_;
  Teuchos::RCP<DualPreconditioner<SC>> fixed_;  // Null for RBiCG's own types.
  bool isUsers_ = false;
  PreconditionerChoice<SC> choice_;
  RenewalPolicy renewal_;     // Going on, against an update or a new one.
  RenewalPolicy rebuilding_;  // An update, against a new one.
  MatrixDrift<SC> drift_;
  double change_ = 0;            // Of the matrix, since the preconditioner was computed or updated.
  double changeSinceBuilt_ = 0;  // From the last compute() to the last update().
  SolveDemands demands_;
  int renewedGeneration_ = 0;
  int numSolvesSinceStart_ = 0;
  std::array<int, 2> lastLives_{INT_MAX, INT_MAX};  // The solves from one fresh start to the next.
  bool hasServed_ = false;                          // In a solve, since the last renewal.
  bool isChosenForOther_ = false;                   // The matrix has changed since the last start.
  bool distrustsChoice_ = false;  // Auto left a choice for a system that then failed anyway.
  bool isRepeated_ = false;       // The matrix is that of the solve before.
  bool expectsRepeat_ = false;    // It is new, and the last one had several solves.
  // Of the solve that is under way:
  const Task* task_ = nullptr;
  const CrsMatrix<SC>* matrix_ = nullptr;
  const CrsMatrix<SC>* lookedAt_ = nullptr;  // By the drift, before begin().
  bool areSidesExchanged_ = false;
  int firstGeneration_ = 0;
  int firstIteration_ = 0;                 // Of the last try.
  std::optional<SolveForecast> pausedAt_;  // Where the choice may want to move.
  bool isShortOfTime_ = false, hasStoppedSolve_ = false;
  // Since the last solve:
  bool wasRenewed_ = false;
  double setupSeconds_ = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_KEPT_PRECONDITIONER_HPP
