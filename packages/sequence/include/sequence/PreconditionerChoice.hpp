/// \file
/// \brief The preconditioner in use, and for Auto the way to the next.
#ifndef RBICG_PRECONDITIONER_CHOICE_HPP
#define RBICG_PRECONDITIONER_CHOICE_HPP

#include <list>
#include <memory>
#include <string>

#include "preconditioner/GivenPreconditioner.hpp"
#include "sequence/ChoicePolicy.hpp"
#include "sequence/PatternDigest.hpp"

namespace RBiCG::Details {

/// \brief Auto takes the cheapest of a list of candidates, and moves on when a later one is cheaper
/// or the one in use fails. It goes back to an earlier one only when a set-up is due anyway.
///
/// All members that take the matrix are collective.
template <class SC>
class PreconditionerChoice {
 public:
  using Candidates = std::list<std::unique_ptr<Candidate<SC>>>;

  /// \brief Without a preconditioner, until start().
  /// \param isAuto If not, the first candidate stays whatever happens.
  /// \param life As for ChoicePolicy.
  explicit PreconditionerChoice(bool isAuto = false, int life = INT_MAX)
      : isAuto_(isAuto), policy_(life) {}

  const DualPreconditioner<SC>& current() const { return *current_; }
  /// \brief Tells current() from every other preconditioner of the process.
  int generation() const { return generation_; }
  bool isAuto() const { return isAuto_; }
  bool hasGivenUpOne() const { return hasGivenUpOne_; }
  /// \brief Why Auto cannot take exact factors for lack of memory, if that is so.
  const std::string& memoryObstacle() const { return memoryObstacle_; }
  /// \brief The work of an iteration with current().
  double iterationWork() const { return policy_.iterationWork(current_->costs()); }
  /// \brief One sentence on the moves since the last call, if there were any.
  std::string takeNote();

  /// \brief From now on, costs are no reason to move.
  void ignoreCosts() { ignoresCosts_ = true; }

  /// \brief Makes the first choice, for which compute() is then due.
  void start(const CrsMatrix<SC>& matrix, Candidates candidates, const SolveDemands& demands);

  /// \brief Before each later solve. Returns whether compute() is due.
  bool adaptTo(const SolveDemands& demands);
  void noteNewMatrix(double step) { policy_.noteNewMatrix(step); }
  /// \brief After adaptTo(). Returns whether it has moved, which makes compute() due.
  /// \param isDue Whether compute() is due anyway.
  bool reconsider(const CrsMatrix<SC>& matrix, bool isDue);
  /// \brief Whether the forecasts behind Auto's choice hold for this matrix's pattern.
  bool stillSuits(const CrsMatrix<SC>& matrix);

  /// \brief Auto moves on while the preconditioner cannot be had, or is unstable.
  void compute(const CrsMatrix<SC>& matrix);
  /// \brief DualPreconditioner::update(). If it returns false, compute() is due.
  bool update(const CrsMatrix<SC>& matrix);

  /// \brief During a solve, by the forecasts at hand. It is cheap, and not collective.
  bool mightInterrupt(const SolveForecast& forecast) { return interrupts(nullptr, forecast); }
  /// \brief The same after closer looks at the candidates. If it says yes, moveOn() will.
  bool shouldInterrupt(const CrsMatrix<SC>& matrix, const SolveForecast& forecast) {
    return interrupts(&matrix, forecast);
  }
  /// \brief Whether that was for its costs, and not for a failure.
  bool isOtherCheaper() const { return cheaper_ != nullptr; }
  /// \brief After a solve has failed or was interrupted. Returns whether compute() is due.
  /// \param isAtRoundingLevel Whether the residual is about as small as any can be.
  bool moveOn(const CrsMatrix<SC>& matrix, bool isAtRoundingLevel);
  /// \param iterations,decades For each column.
  /// \param isFresh Whether the preconditioner is that of this matrix.
  void noteConverged(int iterations, double decades, int numColumns, bool isFresh);

 private:
  using Position = typename Candidates::iterator;

  bool canMove() const { return isAuto_ && !policy_.expected().isExact(); }
  PreconditionerCosts costs() const;
  Position afterInUse();

  // Without a matrix, these three take no closer look.
  bool interrupts(const CrsMatrix<SC>* matrix, const SolveForecast& forecast);
  template <class Judge>
  Candidate<SC>* cheapest(const CrsMatrix<SC>* matrix, Position first, const Judge& accepts);
  Candidate<SC>* cheaperThan(const CrsMatrix<SC>* matrix, Position first,
                             ChoicePolicy::Remainder remainder);
  bool lookCloser(Candidate<SC>& candidate, const CrsMatrix<SC>& matrix);
  bool giveUp(const CrsMatrix<SC>& matrix, const std::string& reason);
  bool moveTo(Candidate<SC>* next, const CrsMatrix<SC>& matrix, const std::string& reason);

  bool isAuto_;
  bool ignoresCosts_ = false, hasGivenUpOne_ = false;
  Candidates candidates_;
  Candidate<SC>* inUse_ = nullptr;
  Candidate<SC>* cheaper_ = nullptr;  // The reason for an interruption.
  Teuchos::RCP<DualPreconditioner<SC>> current_ = Teuchos::rcp(new GivenPreconditioner<SC>());
  int generation_ = 0;
  ChoicePolicy policy_;
  PatternDigest pattern_;
  std::string memoryObstacle_, reasonForMove_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PRECONDITIONER_CHOICE_HPP
