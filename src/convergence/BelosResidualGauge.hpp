/// \file
/// \brief Measures a system's rows, and reads its residuals against them.
#ifndef BELOS_RESIDUAL_GAUGE_HPP
#define BELOS_RESIDUAL_GAUGE_HPP

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "convergence/BelosResidualBalance.hpp"
#include "convergence/BelosRowClasses.hpp"
#include "dense/BelosSmallFactorizations.hpp"
#include "dense/BelosUnits.hpp"

namespace Belos::Details {

/// \brief For A on the primary side, and for A^H on the dual.
///
/// Where the operator does not give |A| |x|, a product with x times random factors stands in. That
/// is rough for one row, and good for the sum over a class.
template <class SC, class MV>
class ResidualGauge {
 public:
  using Classes = RowClasses<SC, MV>;
  using Values = typename Classes::Values;

  explicit ResidualGauge(SystemSide side) : side_(side) {}

  /// \brief For each call of solve(), since operators can change in place.
  /// \param matrix Without preconditioners. Both must outlive the solves.
  void setMatrix(PreconditionedPair<SC, MV>& matrix, const Fields& fields) {
    matrix_ = &matrix;
    fields_ = &fields;
    classes_.reset();
  }

  /// \brief Whether there can be more than one class.
  static bool seesRowsOf(const MV& vector) { return Entries::areAtHand(vector); }

  const Classes& classes(const MV& like) {
    if (classes_) return *classes_;
    const auto ones = MVT::Clone(like, 1);
    MVT::MvInit(*ones, SC(1));
    typename PreconditionedPair<SC, MV>::Arguments arguments;
    arguments[side_] = argumentsFor(*ones);
    if (!seesRowsOf(like) || matrix_->applyWithTerms(arguments))
      return classes_.emplace(*sizes_, *fields_);
    probeSizes();
    return classes_.emplace(*terms_, *fields_);
  }

  /// \brief For PreconditionedPair::applyWithTerms(), before read().
  ApplyArguments<MV> argumentsFor(const MV& x) {
    if (columns_.is_null() ||
        (!classes_ && !RecyclingKernels<SC, MV>::haveSameLayout(*columns_, x))) {
      columns_ = RecyclingKernels<SC, MV>::allocate(x, kNumTermColumns);
      terms_ = MVT::CloneViewNonConst(*columns_, Teuchos::Range1D(TermsColumn, TermsColumn));
      sizes_ = MVT::CloneViewNonConst(*columns_, Teuchos::Range1D(SizeColumn, SizeColumn));
    }
    return {&x, columns_.get()};
  }

  /// \brief A x, after that call.
  Columns<MV> product() const { return {*columns_, ProductColumn, 1}; }

  /// \brief b and the residual are in `unit`, like all results.
  /// \param hasTerms Whether applyWithTerms() has served x.
  /// \param reference As for ResidualBalance::read().
  /// \return Nothing if the terms overflow.
  std::optional<ResidualReading> read(const MV& x, bool hasTerms, const MV& b, double unit,
                                      const MV& residual, const Values* reference) {
    if (hasTerms && !classes_) classes_.emplace(*sizes_, *fields_);
    const Classes& rows = classes(x);
    const Values terms = hasTerms ? rows.normsOf(*terms_, 1 / unit) : probeTerms(x, unit);
    const Values rhs = rows.normsOf(b, 1 / unit);
    reference_ = reference != nullptr ? *reference : rhs;
    balance_ = {rows, terms, rhs, rows.normsOf(residual), kEpsilon<SC>};
    const ResidualReading reading = balance_.read(reference_);
    const bool isFinite =
        std::all_of(terms.begin(), terms.end(), [](double norm) { return std::isfinite(norm); });
    if (isFinite && std::isfinite(reading.balanced)) return reading;
    balance_ = {rows, Values(rhs.size()), rhs, rhs, kEpsilon<SC>};
    return std::nullopt;
  }

  /// \brief Of the last reading, like the next two.
  Values weights() const { return balance_.weightsFor(reference_); }

  /// \brief Zeroes the classes that are solved to the last digit, unless all are. No update can
  /// lower them, and they would hide the others from the iteration.
  void clearRoundingErrors(MV& residual) const {
    if (const Values flags = balance_.unsolvedClasses(); !flags.empty())
      classes_.value().scale(residual, flags);
  }

  /// \brief As ResidualBalance::relativeChange().
  double relativeChange(const MV& change, double unit, const MV& x) const {
    const Classes& rows = classes_.value();
    return balance_.relativeChange(rows.normsOf(change), rows.normsOf(x, 1 / unit), kEpsilon<SC>);
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;
  using Entries = LocalEntries<SC, MV>;

  // terms = A (x times random factors), or without x. Overwrites `sizes_`.
  void probe(const MV* x, unsigned seed) {
    RecyclingKernels<SC, MV>::randomize(*sizes_, seed);
    if (seesRowsOf(*sizes_)) {
      // A factor near 0 would hide its column.
      const auto factors = Entries::modify(*sizes_);
      for (SC& factor : factors) factor += SC(std::real(factor) < 0 ? -1 : 1);
      const auto entries = x != nullptr ? Entries::read(*x) : Teuchos::ArrayRCP<const SC>();
      for (int i = 0; i < entries.size(); ++i) factors[i] *= entries[i];
    }
    typename PreconditionedPair<SC, MV>::Arguments arguments;
    arguments[side_] = {&*sizes_, &*terms_};
    matrix_->apply(arguments);
  }

  // A row's product can be small by chance, and the larger of two seldom is.
  void probeSizes() {
    probe(nullptr, 0);
    std::vector<SC> first;
    for (const SC entry : Entries::read(*terms_)) first.push_back(entry);
    probe(nullptr, 1);
    const auto second = Entries::modify(*terms_);
    for (std::size_t i = 0; i < first.size(); ++i)
      second[i] = std::max(std::abs(first[i]), std::abs(second[i]));
  }

  Values probeTerms(const MV& x, double unit) {
    probe(&x, 2);
    const Classes& rows = classes_.value();
    if (seesRowsOf(x)) return rows.normsOf(*terms_, 1 / unit);
    return {rows.normsOf(*terms_)[0] / rows.normsOf(*sizes_)[0] * rows.normsOf(x, 1 / unit)[0]};
  }

  SystemSide side_;
  PreconditionedPair<SC, MV>* matrix_ = nullptr;
  const Fields* fields_ = nullptr;
  std::optional<Classes> classes_;
  Teuchos::RCP<MV> columns_, terms_, sizes_;  // The last two are views of the first.
  ResidualBalance balance_;
  Values reference_;
};

}  // namespace Belos::Details

#endif  // BELOS_RESIDUAL_GAUGE_HPP
