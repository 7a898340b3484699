/// \file
/// \brief A kind of preconditioner as Auto sees it, before and while it is in use.
#ifndef RBICG_CANDIDATE_HPP
#define RBICG_CANDIDATE_HPP

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "RBiCG_DualPreconditioner.hpp"

namespace RBiCG::Details {

/// \brief How a preconditioner is expected to do.
struct Forecast {
  PreconditionerCosts costs;
  PreconditionerStrength strength = PreconditionerStrength::Local;
  double iterations = 1;  ///< Of a solve from a zero guess.
  double analysis = 0;    ///< Work that is still due before it can be computed.

  bool isExact() const { return strength == PreconditionerStrength::Exact; }
};

/// \brief How a matrix differs from the one that the preconditioner was computed for.
enum class MatrixChange {
  None,
  Gradual,
  Local  ///< Some rows have changed by as much as their size.
};

/// \brief What is known of a solve before it starts.
struct SolveDemands {
  int numColumns = 1;
  int systemsLeft = 0;     ///< These included; 0 if that is not known.
  bool canRefine = false;  ///< The solver can do with factors that are linear to six digits.
  MatrixChange change = MatrixChange::None;
};

/// \brief It lives from one start of the choice to the next. All that takes a matrix is collective.
template <class SC>
class Candidate {
 public:
  virtual ~Candidate() = default;

  /// \brief Within a sentence, as in "Auto goes on with direct factors".
  virtual std::string name() const = 0;
  /// \brief What follows the name, after a PreconditionerError.
  virtual std::string obstacle() const { return "cannot handle the matrix"; }
  /// \brief Auto leaves it only for a gain that a user would notice. It shrinks to fit the memory.
  virtual bool isFavourite() const { return false; }

  /// \brief It starts from the best case. None once the candidate is out of the question.
  const std::optional<Forecast>& forecast() const { return forecast_; }
  void ruleOut() { forecast_.reset(); }

  /// \brief Auto takes another. This one frees its memory, and is from now on expected to do as it
  /// did.
  virtual void leave(const Forecast& experience) {
    if (forecast_) forecast_ = experience;
  }

  /// \brief Spends work on a better forecast. Returns false if there is nothing more to learn.
  /// \throws MemoryError if that shows that it would not fit.
  virtual bool lookCloser(const CrsMatrix<SC>& /*matrix*/) { return false; }
  /// \brief The pattern has changed a little. Returns false if the choice must start afresh.
  virtual bool followPattern(const CrsMatrix<SC>& /*matrix*/, bool /*isInUse*/) { return true; }
  /// \brief Before each solve. Returns whether what it has created must be computed again.
  virtual bool adaptTo(const SolveDemands& /*demands*/) { return false; }

  /// \brief Not yet computed.
  virtual Teuchos::RCP<DualPreconditioner<SC>> create(const CrsMatrix<SC>& matrix) = 0;

  /// \brief Before each compute() of what it has created.
  virtual void noteRenewal() {}
  /// \brief After a solve of the matrix that it was computed for.
  /// \param iterationWork Of one iteration for all columns.
  virtual void noteSolve(int /*iterations*/, double /*iterationWork*/) {}

  /// \brief After a failure. Returns whether computing it again will now make it more accurate.
  virtual bool raisePrecision() { return false; }
  /// \brief What may take its place if it fails with these costs, or null.
  virtual std::unique_ptr<Candidate> stronger(const PreconditionerCosts& /*costs*/) const {
    return nullptr;
  }

 protected:
  std::optional<Forecast> forecast_;
};

/// \brief For a preconditioner that exists already, and is the only choice.
template <class SC>
class FixedCandidate : public Candidate<SC> {
 public:
  explicit FixedCandidate(Teuchos::RCP<DualPreconditioner<SC>> fixed) : fixed_(std::move(fixed)) {}

  std::string name() const override { return fixed_->name(); }
  Teuchos::RCP<DualPreconditioner<SC>> create(const CrsMatrix<SC>& /*matrix*/) override {
    return fixed_;
  }

 private:
  Teuchos::RCP<DualPreconditioner<SC>> fixed_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_CANDIDATE_HPP
