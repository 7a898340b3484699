/// \file
/// \brief Weighs a residual so that no class of equations hides another.
#ifndef BELOS_RESIDUAL_BALANCE_HPP
#define BELOS_RESIDUAL_BALANCE_HPP

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace Belos::Details {

/// \brief Balanced residuals and estimated errors may exceed the tolerance by this factor. They
/// differ by so much from the plain residual in sound solves, too.
inline constexpr double kToleranceSlack = 10;

/// \brief The size of a residual, in the units of the plain one.
struct ResidualReading {
  double plain = 0;     ///< ||r||
  double balanced = 0;  ///< With each class of rows in units of its own terms.
  double backward = 0;  ///< The same over all terms, and so without a unit: the backward error.
  /// What rounding does not explain: of `plain`, or of `balanced` over the slack if that is more.
  double excess = 0;
  bool isUnbalanced = false;  ///< The second of those decides.

  /// \brief For a residual of which only the norm is known.
  static ResidualReading of(double norm) { return {norm, norm, HUGE_VAL, norm, false}; }

  double worst() const { return std::max(plain, excess); }

  /// \brief Whether the residual would pass, but for the units of some rows.
  bool passesInBetterUnits(double threshold) const {
    // Rows of one field differ by less, and their rounding errors then say nothing for x.
    constexpr double kLeastInflation = 1000;
    return balanced <= threshold && kLeastInflation * balanced < plain;
  }
};

/// \brief Works on the norms of vectors within the RowClasses.
///
/// The unit of a class is the mean size of its terms, |A| |x| + |b|, which makes it independent of
/// the units of the equations and of the unknowns. With one class, it is the plain residual.
class ResidualBalance {
 public:
  using Values = std::vector<double>;

  ResidualBalance() = default;

  /// \param classes A RowClasses.
  /// \param products Of |A| |x|.
  /// \param epsilon Of the scalar type.
  template <class Classes>
  ResidualBalance(const Classes& classes, Values products, const Values& rhs, Values residual,
                  double epsilon)
      : rows_(classes.rows()),
        terms_(std::move(products)),
        residual_(std::move(residual)),
        excess_(count()),
        weights_(count(), 1.0),
        anchors_(count()) {
    Values rowsWithDigits(count());
    for (std::size_t k = 0; k < count(); ++k) {
      terms_[k] += rhs[k];
      excess_[k] = std::max(residual_[k] - kRoundings * epsilon * terms_[k], 0.0);
      if (kOneDigit * residual_[k] < terms_[k]) rowsWithDigits[k] = rows_[k];
    }
    usual_ = quantileOf(rowsWithDigits, 0.5);
    chooseAnchors(classes.fields(), rowsWithDigits, rhs);
    if (rowsWithDigits[usual_] == 0) return;

    // The terms of a class can vanish, as those of zero boundary values do. So none is weighted
    // more, beside its anchor, than in the user's units or in equilibrated rows.
    const Values& sizes = classes.sizes();
    for (std::size_t k = 0; k < count(); ++k) {
      const auto leastBeside = [&](std::size_t other) {
        return meanOf(terms_, other) * std::min(sizes[k] / sizes[other], 1.0);
      };
      weights_[k] = meanOf(terms_, usual_) / std::max({meanOf(terms_, k), leastBeside(anchors_[k]),
                                                       epsilon * leastBeside(usual_)});
    }
  }

  /// \brief The class in which the running sum of `rows` reaches this share.
  static std::size_t quantileOf(Values rows, double share) {
    std::partial_sum(rows.begin(), rows.end(), rows.begin());
    return std::lower_bound(rows.begin(), rows.end(), share * rows.back()) - rows.begin();
  }

  /// \param reference What the tolerance is relative to, such as b. Empty for an absolute one,
  ///        which is in the units that the user chose.
  ResidualReading read(const Values& reference) const {
    const double plain = norm(residual_, false), plainExcess = norm(excess_, false);
    const double backward = plain > 0 ? norm(residual_, true) / norm(terms_, true) : 0;
    if (reference.empty()) return {plain, plain, backward, plainExcess, false};
    const double unit = unitFor(reference);
    const double balancedExcess = unit * norm(excess_, true) / kToleranceSlack;
    return {plain, unit * norm(residual_, true), backward, std::max(plainExcess, balancedExcess),
            balancedExcess > plainExcess};
  }

  /// \brief The factors that give a residual the norm ResidualReading::balanced.
  Values weightsFor(const Values& reference) const {
    Values weights = weights_;
    for (double& weight : weights) weight *= reference.empty() ? 1 : unitFor(reference);
    return weights;
  }

  /// \brief 0 for the classes that are solved to the last digit, and 1 for the others. Empty unless
  /// there are both kinds.
  Values unsolvedClasses() const {
    Values flags(count());
    for (std::size_t k = 0; k < count(); ++k) flags[k] = excess_[k] > 0 ? 1 : 0;
    const auto [least, most] = std::minmax_element(flags.begin(), flags.end());
    return *least < *most ? flags : Values();
  }

  /// \brief The root mean square of a change of x, over the size of x in each unknown's class, or
  /// in its anchor if that is more.
  double relativeChange(const Values& change, const Values& solution, double epsilon) const {
    double sum = 0;
    for (std::size_t k = 0; k < count(); ++k) {
      const double size = std::max(
          {meanOf(solution, k), meanOf(solution, anchors_[k]), epsilon * meanOf(solution, usual_)});
      if (change[k] != 0) sum += std::pow(change[k] / size, 2);
    }
    return std::sqrt(sum / std::accumulate(rows_.begin(), rows_.end(), 0.0));
  }

 private:
  // In forming one entry of a residual.
  static constexpr double kRoundings = 8;
  static constexpr double kOneDigit = 10;

  std::size_t count() const { return terms_.size(); }

  double meanOf(const Values& norms, std::size_t k) const { return norms[k] / std::sqrt(rows_[k]); }

  // A field has a scale of its own where it has a correct digit or a right-hand side. Without
  // either, it may be zero.
  void chooseAnchors(const std::vector<int>& fields, const Values& rowsWithDigits,
                     const Values& rhs) {
    std::fill(anchors_.begin(), anchors_.end(), usual_);
    for (int field = *std::max_element(fields.begin(), fields.end()); field > 0; --field) {
      Values rows(count());
      for (std::size_t k = 0; k < count(); ++k) {
        if (fields[k] == field) rows[k] = rhs[k] > 0 ? rows_[k] : rowsWithDigits[k];
      }
      const std::size_t median = quantileOf(rows, 0.5);
      for (std::size_t k = 0; k < count() && rows[median] > 0; ++k) {
        if (fields[k] == field) anchors_[k] = median;
      }
    }
  }

  double norm(const Values& values, bool isWeighted) const {
    double result = 0;
    for (std::size_t k = 0; k < count(); ++k)
      result = std::hypot(result, (isWeighted ? weights_[k] : 1) * values[k]);
    return result;
  }

  // A guess that is far off in one class must not make a lax scale for all others.
  double unitFor(const Values& reference) const {
    const double most = terms_[usual_] > 0 ? std::max(reference[usual_] / terms_[usual_], 1.0) : 1;
    Values bounded = reference;
    for (std::size_t k = 0; k < count(); ++k) bounded[k] = std::min(bounded[k], most * terms_[k]);
    const double weighted = norm(bounded, true);
    return weighted > 0 && count() > 1 ? norm(reference, false) / weighted : 1;
  }

  Values rows_, terms_, residual_, excess_, weights_;
  std::vector<std::size_t> anchors_;  // The median class of each class's field.
  std::size_t usual_ = 0;             // The median of the rows that have a correct digit.
};

}  // namespace Belos::Details

#endif  // BELOS_RESIDUAL_BALANCE_HPP
