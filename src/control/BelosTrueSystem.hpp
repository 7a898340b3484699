/// \file
/// \brief One system in the user's coordinates: its true residual and its best solution.
#ifndef BELOS_TRUE_SYSTEM_HPP
#define BELOS_TRUE_SYSTEM_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "BelosVectorBlock.hpp"
#include "convergence/BelosResidualGauge.hpp"
#include "dense/BelosSmallFactorizations.hpp"
#include "dense/BelosUnits.hpp"
#include "parameters/BelosRecyclingOptions.hpp"

namespace Belos::Details {

/// \brief The only code that writes to the user's solution, and only to improve it.
///
/// Residuals and updates are in units of the right-hand side's largest entry, rounded to a power of
/// two. That is exact, and keeps the squares of any b from overflow and underflow.
template <class SC, class MV, class OP>
class TrueSystem {
 public:
  using Gauge = ResidualGauge<SC, MV>;

  explicit TrueSystem(SystemSide side) : side_(side), gauge_(side) {}

  void allocate(const MV& like) {
    if (!base_.is_null() && RecyclingKernels<SC, MV>::haveSameLayout(*base_, like)) return;
    for (auto* vector : {&base_, &candidate_, &residual_, &update_, &scratch_}) {
      *vector = RecyclingKernels<SC, MV>::allocate(like, 1);
    }
  }

  /// \brief For each call of solve(). The arguments must outlive it.
  /// \param matrix Without preconditioners.
  void setOperators(PreconditionedPair<SC, MV>& matrix, const Fields& fields,
                    const RecyclingOptions& options) {
    options_ = &options;
    matrix_ = &matrix;
    gauge_.setMatrix(matrix, fields);
  }

  /// \brief Measures b and the guess x. With b = 0, x becomes 0. Both must outlive the solve.
  /// \param reference That of the solve which this one resumes, if any.
  /// \param isLikelySolved Saves examineGuess() a pass over the matrix.
  void attach(MV& x, const MV& b, const std::optional<typename Gauge::Values>& reference = {},
              bool isLikelySolved = false) {
    x_ = &x;
    b_ = &b;
    best_ = current_ = ResidualReading::of(initialNorm_ = HUGE_VAL);
    rhsNorm_ = 1;
    unit_ = unitFor(largestEntry(b));
    VectorPass<SC, MV> pass;
    pass.assign(*residual_).plus(SC(1 / unit_), b);
    const auto& square = pass.gram({*residual_});
    pass.run();
    rhsNorm_ = normIn(square);

    if (rhsNorm_ == 0) MVT::MvInit(x, SC(0));
    VectorPass<SC, MV> copy;
    copy.assign(*base_).plus(SC(1), x);
    copy.products({*base_}, {*residual_});  // Finds a NaN, which the largest entry can hide.
    copy.run();
    hasZeroGuess_ = largestEntry(x) == 0;
    hasTermsOfGuess_ = isLikelySolved && !hasZeroGuess_ && findTermsOf(*base_);
    initialNorm_ = hasZeroGuess_ ? rhsNorm_ : measureGuess();
    if (rhsNorm_ < kEpsilon<SC> * initialNorm_) discardGuess();
    best_ = current_ = ResidualReading::of(initialNorm_);
    isResidualOfBest_ = true;
    hasCandidate_ = false;
    chooseReference(reference);
  }

  /// \brief Reads the guess's residual in full, as is done for each candidate.
  void examineGuess() {
    if (!hasZeroGuess_)
      best_ = current_ = readingOf(*base_, current_.plain, hasTermsOfGuess_ || findTermsOf(*base_));
  }

  /// \brief Starts from x, or from zero, and leaves the user's guess as it is.
  void startFrom(const MV* x) {
    isResidualOfBest_ = hasTermsOfGuess_ = false;
    if (x == nullptr) return clearBase();
    MVT::Assign(*x, *base_);
    current_ = ResidualReading::of(measureGuess());
  }

  /// \brief What updates are added to.
  MV& base() { return *base_; }

  /// \brief The caller has changed base() and residual().
  void noteMovedBase(double residualNorm) {
    current_ = ResidualReading::of(residualNorm);
    isResidualOfBest_ = false;
  }

  /// \brief For the update in preconditioned coordinates.
  MV& update() { return *update_; }
  /// \brief For the update in the user's coordinates, which tryCandidate() adds to the base.
  MV& candidate() { return *candidate_; }
  /// \brief Free for any use.
  MV& scratch() { return *scratch_; }
  /// \brief The residual of the last candidate, or of the guess.
  MV& residual() { return *residual_; }

  /// \brief Measures base + candidate, and hands it to the user if it is the best so far.
  void tryCandidate() { readCandidate(findTermsOf(formCandidate())); }

  /// \brief The first of its three steps, which let two systems share a pass over the matrix.
  const MV& formCandidate() {
    VectorPass<SC, MV> pass;
    pass.update(*candidate_, SC(unit_)).plus(SC(1), *base_);
    pass.run();
    isResidualOfBest_ = false;
    return *candidate_;
  }

  /// \brief The last step.
  /// \param hasTerms Whether the matrix has served Gauge::argumentsFor() the candidate.
  void readCandidate(bool hasTerms) {
    current_ = readingOf(*candidate_, residualOf(*candidate_, hasTerms), hasTerms);
    hasCandidate_ = true;
    if (current_.worst() < best_.worst()) keepCandidate();
  }

  /// \brief Hands the last candidate to the user in any case.
  void keepCandidate() {
    if (std::exchange(isResidualOfBest_, true)) return;
    MVT::Assign(hasCandidate_ ? *candidate_ : *base_, *x_);
    best_ = current_;
  }

  /// \brief Goes back to the base.
  void dropCandidate() {
    hasCandidate_ = isResidualOfBest_ = false;
    const bool hasTerms = findTermsOf(*base_);
    current_ = readingOf(*base_, residualOf(*base_, hasTerms), hasTerms);
  }

  /// \brief Later updates are added to the last candidate. It may be worse than the best in its
  /// true residual, and still be ahead of it in the preconditioned one.
  void rebase() {
    if (hasCandidate_) std::swap(base_, candidate_);
    hasCandidate_ = false;
  }

  /// \brief As ResidualGauge::clearRoundingErrors(), for the next run to start from.
  void clearRoundingErrors() {
    if (current_.backward == HUGE_VAL) return;
    gauge_.clearRoundingErrors(*residual_);
    isResidualOfBest_ = false;
  }

  /// \brief The size of a change of the last candidate, relative to it, in all its classes.
  double relativeSizeOf(const MV& change) const {
    const MV& x = hasCandidate_ ? *candidate_ : *base_;
    if (current_.backward != HUGE_VAL) return gauge_.relativeChange(change, unit_, x);
    return largestEntry(change) / (largestEntry(x) / unit_);
  }

  /// \brief Calls `work` while the user's vector holds what the iteration's update is added to, as
  /// Belos's status tests expect. Overwrites update().
  template <class Work>
  void showBaseDuring(const Work& work) {
    MVT::Assign(*x_, *update_);
    MVT::Assign(*base_, *x_);
    try {
      work();
    } catch (...) {
      MVT::Assign(*update_, *x_);
      throw;
    }
    MVT::Assign(*update_, *x_);
  }

  /// \brief b over the unit, in the vector that update() returns.
  MV& scaledRhs() {
    copyVector(*b_, *update_, SC(1 / unit_));
    return *update_;
  }

  /// \brief The residual of what the user's vector holds, in the vector that residual() returns.
  const MV& residualOfSolution() {
    if (!std::exchange(isResidualOfBest_, true)) computeResidual(*x_);
    return *residual_;
  }

  /// \brief c^H x + y^H (b - A x), on the primary system.
  std::complex<double> bilinearForm(const MV& c, const MV& y) {
    return matrix_->realFormKernels() != nullptr ? formIn<std::complex<Magnitude<SC>>>(c, y)
                                                 : formIn<SC>(c, y);
  }

  Magnitude<SC> unit() const { return unit_; }
  Magnitude<SC> rhsNorm() const { return rhsNorm_; }
  Magnitude<SC> initialNorm() const { return initialNorm_; }
  /// \brief Of the last candidate, or of the base.
  const ResidualReading& current() const { return current_; }
  /// \brief Of what the user's vector holds.
  const ResidualReading& best() const { return best_; }
  const MV& solution() const { return *x_; }
  const MV& rhs() const { return *b_; }
  /// \brief Whether residualOfSolution() would leave residual() as it is.
  bool hasResidualOfSolution() const { return isResidualOfBest_; }
  /// \brief By class, what the tolerance is relative to, unless that is b.
  const std::optional<typename Gauge::Values>& reference() const { return reference_; }
  Gauge& gauge() { return gauge_; }
  bool hasZeroGuess() const { return hasZeroGuess_; }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  static Magnitude<SC> largestEntry(const MV& vector) {
    std::vector<Magnitude<SC>> norm(1);
    MVT::MvNorm(vector, norm, InfNorm);
    return norm[0];
  }

  template <class C>
  std::complex<double> formIn(const MV& c, const MV& y) {
    const MV& residual = residualOfSolution();
    VectorPass<C, MV, SC> pass(matrix_->realFormKernels());
    const auto& direct = pass.products({c}, {*x_});
    const auto& correction = pass.products({y}, {residual});
    pass.runUnchecked();  // An overflow here says nothing against the solutions.
    return direct(0) + unit_ * correction(0);
  }

  // Infinite if A x is finite, and yet too large beside b to be squared.
  Magnitude<SC> measureGuess() {
    try {
      return residualOf(*base_, hasTermsOfGuess_);
    } catch (const NotFiniteError&) {
      apply(*base_);
      const auto size = largestEntry(*residual_);
      if (!std::isfinite(size) || size * kEpsilon<SC> < unit_) throw;
      return std::numeric_limits<Magnitude<SC>>::infinity();
    }
  }

  // A guess whose residual has no digit of b in it can only cost iterations.
  void discardGuess() {
    MVT::MvInit(*x_, SC(0));
    clearBase();
    hasZeroGuess_ = true;
    initialNorm_ = rhsNorm_;
  }

  void clearBase() {
    MVT::MvInit(*base_, SC(0));
    copyVector(*b_, *residual_, SC(1 / unit_));
    current_ = ResidualReading::of(rhsNorm_);
  }

  void chooseReference(const std::optional<typename Gauge::Values>& earlier) {
    reference_.reset();
    // An absolute tolerance is in the units that the user chose for the rows.
    if (!options_->explicitTest || options_->explicitScaling == ResidualScaling::None) {
      reference_.emplace();
    } else if (options_->explicitScaling != ResidualScaling::Rhs && Gauge::seesRowsOf(*b_)) {
      reference_ = gauge_.classes(*b_).normsOf(*residual_);
      if (earlier && earlier->size() == reference_->size()) reference_ = earlier;
    }
  }

  bool findTermsOf(const MV& x) {
    typename PreconditionedPair<SC, MV>::Arguments arguments;
    arguments[side_] = gauge_.argumentsFor(x);
    return matrix_->applyWithTerms(arguments);
  }

  Magnitude<SC> residualOf(const MV& x, bool hasTerms) {
    return hasTerms ? residualFrom(gauge_.product()) : computeResidual(x);
  }

  ResidualReading readingOf(const MV& x, double plain, bool hasTerms) {
    if (!Gauge::seesRowsOf(x) && options_->convergenceTest != ConvergenceTest::BackwardError)
      return ResidualReading::of(plain);
    ResidualReading reading =
        gauge_.read(x, hasTerms, *b_, unit_, *residual_, reference_ ? &*reference_ : nullptr)
            .value_or(ResidualReading::of(plain));
    reading.plain = plain;  // The sums by class round differently.
    return reading;
  }

  void apply(const MV& x) {
    typename PreconditionedPair<SC, MV>::Arguments arguments;
    arguments[side_] = {&x, residual_.get()};
    matrix_->apply(arguments);
  }

  Magnitude<SC> computeResidual(const MV& x) {
    apply(x);
    return residualFrom({});
  }

  // Without a product, the residual's own vector holds it.
  Magnitude<SC> residualFrom(const Columns<MV>& product) {
    VectorPass<SC, MV> pass;
    const SC factor(1 / unit_);
    pass.update(*residual_, product.count == 0 ? -factor : SC(0))
        .plus(-factor, product)
        .plus(factor, *b_);
    const auto& square = pass.gram({*residual_});
    pass.run();
    return normIn(square);
  }

  SystemSide side_;

  PreconditionedPair<SC, MV>* matrix_ = nullptr;
  const RecyclingOptions* options_ = nullptr;
  Gauge gauge_;
  std::optional<typename Gauge::Values> reference_;
  MV* x_ = nullptr;
  const MV* b_ = nullptr;
  Teuchos::RCP<MV> base_, candidate_, residual_, update_, scratch_;
  Magnitude<SC> unit_ = 1, rhsNorm_ = 1, initialNorm_ = 0;
  ResidualReading current_, best_;
  bool hasZeroGuess_ = false, hasTermsOfGuess_ = false;
  bool hasCandidate_ = false;
  bool isResidualOfBest_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_TRUE_SYSTEM_HPP
