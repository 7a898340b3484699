/// \file
/// \brief Rows that are far larger than the rest of a matrix, as a penalty makes them.
#ifndef BELOS_HUGE_ROWS_HPP
#define BELOS_HUGE_ROWS_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numeric>
#include <optional>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos::Details {

/// \brief The huge rows, with weights W that bring them down to the size of the others.
///
/// Where they dominate b, a small ||r|| / ||b|| says nothing about the other equations, and
/// ||W r|| / ||W b|| must be small as well. A vector type that hides its entries has no huge rows.
template <class SC, class MV>
class HugeRows {
 public:
  HugeRows() = default;

  /// \brief Measures the rows by products with random vectors, as a rule one.
  /// \param apply Writes the product of `probe` to `image`. Both are overwritten.
  template <class Apply>
  HugeRows(const Apply& apply, MV& probe, MV& image) {
    if (!Entries::areAtHand(probe)) return;
    std::vector<double> sizes;
    measure(apply, probe, image, 0, sizes);
    if (!usualBin(histogramOf(sizes, image))) return;
    for (unsigned round = 1; round < kNumProbes; ++round)
      measure(apply, probe, image, round, sizes);
    const std::vector<double> counts = histogramOf(sizes, image);
    const std::optional<int> usual = usualBin(counts);
    if (!usual) return;

    // At the usual size, a weighted row adds no eigenvalue outside the spectrum of the others.
    const double usualSize = std::ldexp(1.0, *usual + kLeastExponent);
    ordinarySize_ = std::ldexp(usualSize, kOrdinarySpread);
    areMost_ = quantileBin(counts, kLeastOrdinaryShare) >= *usual + kOrdinarySpread;
    for (const double size : sizes) weights_.push_back(size > ordinarySize_ ? usualSize / size : 1);
  }

  /// \brief The same on all processes, like the next.
  bool exist() const { return ordinarySize_ > 0; }
  /// \brief Whether W is a fit preconditioner. Its entries are too rough to scale most rows by.
  bool areFew() const { return exist() && !areMost_; }

  /// \brief ||b|| / ||W b|| if huge rows dominate b, and otherwise 0.
  double dominanceIn(const MV& b, double rhsNorm) const {
    const double weighted = exist() ? weightedNorm(b) : 0;
    return weighted > 0 && rhsNorm > kLeastDominance * weighted ? rhsNorm / weighted : 0;
  }

  /// \brief What rounding errors do not explain of ||W r||, for a solution of this norm.
  double excessIn(const MV& residual, double solutionNorm) const {
    return std::max(
        weightedNorm(residual) - kRoundings * kEpsilon<SC> * ordinarySize_ * solutionNorm, 0.0);
  }

  /// \brief Zeroes the residual in the huge rows that are solved to the last digit of b / unit. No
  /// update can lower it there, and it would hide all other rows from the iteration.
  void clearRoundingErrors(MV& residual, const MV& b, double unit) const {
    const auto rhs = Entries::read(b);
    const auto entries = Entries::modify(residual);
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      if (weights_[i] < 1 &&
          sizeOf(entries[i]) <= kRoundings * kEpsilon<SC> * sizeOf(rhs[i]) / unit)
        entries[i] = 0;
    }
  }

  /// \brief vector = W vector
  void weigh(MV& vector) const {
    const auto entries = Entries::modify(vector);
    for (std::size_t i = 0; i < weights_.size(); ++i)
      entries[i] *= static_cast<Magnitude<SC>>(weights_[i]);
  }

 private:
  using Entries = LocalEntries<SC, MV>;

  // A row's product can be small by chance, and the largest of several is not.
  static constexpr unsigned kNumProbes = 4;
  // One bin for each binary exponent of a double.
  static constexpr int kLeastExponent = std::numeric_limits<double>::min_exponent - 1;
  static constexpr int kNumBins = std::numeric_limits<double>::max_exponent - kLeastExponent;
  // Empty bins between the ordinary and the huge rows. Graded meshes and smooth coefficients leave
  // none, and a penalty below this factor of 4000 imposes too little to be used.
  static constexpr int kLeastGap = 12;
  // Below such a gap lie at least this share of the rows. Fewer are small rows, as in an insulator.
  static constexpr double kLeastOrdinaryShare = 0.25;
  // Rows that lie this far apart, by 7e7, are never both within a usual tolerance of one norm.
  static constexpr int kWideGap = 26;
  // Up to 16 times the usual size, a row costs the others little.
  static constexpr int kOrdinarySpread = 4;
  // Less costs the other rows no more than a digit.
  static constexpr double kLeastDominance = 10;
  // In forming one entry of a residual.
  static constexpr double kRoundings = 8;

  static double sizeOf(SC entry) { return std::abs(std::real(entry)) + std::abs(std::imag(entry)); }
  static int binOf(double size) { return std::ilogb(size) - kLeastExponent; }

  template <class Apply>
  static void measure(const Apply& apply, MV& probe, MV& image, unsigned round,
                      std::vector<double>& sizes) {
    RecyclingKernels<SC, MV>::randomize(probe, round);
    // An entry near 0 would hide its column.
    for (SC& entry : Entries::modify(probe)) entry += SC(std::real(entry) < 0 ? -1 : 1);
    apply(probe, image);
    const auto entries = Entries::read(image);
    sizes.resize(entries.size());
    for (std::size_t i = 0; i < sizes.size(); ++i)
      sizes[i] = std::max(sizes[i], sizeOf(entries[i]));
  }

  static std::vector<double> histogramOf(const std::vector<double>& sizes, const MV& like) {
    std::vector<double> counts(kNumBins);
    for (const double size : sizes) {
      if (std::isnormal(size)) ++counts[binOf(size)];
    }
    return Entries::sum(like, counts);
  }

  static int quantileBin(std::vector<double> counts, double share) {
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    return static_cast<int>(std::lower_bound(counts.begin(), counts.end(), share * counts.back()) -
                            counts.begin());
  }

  // That of the ordinary rows, or nothing if no row is huge beside them.
  static std::optional<int> usualBin(const std::vector<double>& counts) {
    const int quartile = quantileBin(counts, kLeastOrdinaryShare);
    int last = -1;
    for (int bin = 0; bin < kNumBins; ++bin) {
      if (counts[bin] == 0) continue;
      if (last >= 0 && bin - last > (last >= quartile ? kLeastGap : kWideGap)) {
        return quantileBin({counts.begin(), counts.begin() + bin}, 0.5);
      }
      last = bin;
    }
    return last - quartile > kWideGap ? std::optional(quartile) : std::nullopt;
  }

  double weightedNorm(const MV& vector) const {
    double sum = 0;
    {
      const auto entries = Entries::read(vector);
      for (std::size_t i = 0; i < weights_.size(); ++i)
        sum += std::norm(weights_[i] * std::complex<double>(entries[i]));
    }
    return std::sqrt(Entries::sum(vector, {sum})[0]);
  }

  double ordinarySize_ = 0;  // A bound on the rows that are not huge.
  bool areMost_ = false;
  std::vector<double> weights_;  // Of this process's rows.
};

/// \brief Of A and, if there is a dual system, of A^H.
/// \param probe,image Overwritten.
template <class SC, class MV, class OP>
BySide<HugeRows<SC, MV>> findHugeRows(const ProblemOperators<SC, MV, OP>& operators, bool hasDual,
                                      MV& probe, MV& image) {
  BySide<HugeRows<SC, MV>> rows;
  for (const SystemSide side : kBothSides) {
    // A huge entry shows in its row as well as in its column.
    if (side == DualSide && !(hasDual && rows[PrimarySide].exist())) break;
    rows[side] = {
        [&](const MV& in, MV& out) { operators.apply(ProblemPart::Matrix, side, in, out); }, probe,
        image};
  }
  return rows;
}

/// \brief W A and its adjoint, for a problem with huge rows and no preconditioner. Each product
/// with A itself would magnify the rounding errors in those rows beyond all else.
template <class SC, class MV, class OP>
class RowWeightedPair : public PreconditionedPair<SC, MV> {
 public:
  using typename PreconditionedPair<SC, MV>::Arguments;

  /// \param scratch One vector. All three must outlive this object.
  RowWeightedPair(const ProblemOperators<SC, MV, OP>& operators, const HugeRows<SC, MV>& rows,
                  MV& scratch)
      : operators_(operators), rows_(rows), scratch_(scratch) {}

  void apply(const Arguments& arguments) override {
    forEachColumn(arguments, [&](SystemSide side, const MV& in, MV& out) {
      if (side == DualSide) copy(in, scratch_, true);
      operators_.apply(ProblemPart::Matrix, side, side == DualSide ? scratch_ : in, out);
      if (side == PrimarySide) rows_.weigh(out);
    });
  }

  void precondition(const Arguments& arguments) override {
    forEachColumn(arguments, [&](SystemSide side, const MV& in, MV& out) {
      copy(in, out, side == PrimarySide);
    });
  }

  void recover(const Arguments& arguments) override {
    forEachColumn(arguments,
                  [&](SystemSide side, const MV& in, MV& out) { copy(in, out, side == DualSide); });
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  template <class Work>
  static void forEachColumn(const Arguments& arguments, const Work& work) {
    for (const SystemSide side : kBothSides) {
      const auto [in, out] = arguments[side];
      for (int j = 0; in != nullptr && j < MVT::GetNumberVecs(*in); ++j) {
        const Teuchos::Range1D column(j, j);
        work(side, *MVT::CloneView(*in, column), *MVT::CloneViewNonConst(*out, column));
      }
    }
  }

  void copy(const MV& in, MV& out, bool isWeighted) const {
    MVT::Assign(in, out);
    if (isWeighted) rows_.weigh(out);
  }

  const ProblemOperators<SC, MV, OP>& operators_;
  const HugeRows<SC, MV>& rows_;
  MV& scratch_;
};

}  // namespace Belos::Details

#endif  // BELOS_HUGE_ROWS_HPP
