#include "sparse/Balance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "RBiCG_Collective.hpp"
#include "kernels/Reductions.hpp"

namespace RBiCG::Details {
namespace {

// Advection gives a ratio of 2 between a row's sum and its column's at the walls. Balancing that
// away would scale the unknowns exponentially along the flow.
constexpr double kBalancedRatio = 3;
// Units that vary at random over 20 decades take about half as many.
constexpr int kMostSweeps = 40;
// All unknowns move at once. With Osborne's exponent of 1/2, two neighbours would overshoot.
constexpr double kDampedExponent = 1.0 / 3;
// A row that outweighs its diagonal by this much is a constraint, or lies next to one.
constexpr double kHeavyRow = 1e2;
// Advection makes diagonals that are merely small. Swapping those rows costs iterations.
constexpr double kUnsoundRow = 1e6;
// Constraints at a boundary have few partners, and stand out only once the others are marked.
constexpr int kMostMarkingRounds = 3;

class Balancer {
 public:
  Balancer(const Comm& comm, const Rows<double>& magnitudes, const Halo* ghosts)
      : comm_(comm),
        matrix_(magnitudes),
        ghosts_(ghosts),
        size_(magnitudes.numRows()),
        diagonal_(diagonalOf(magnitudes)) {}

  Balance run(std::vector<double> similarity) {
    std::vector<char> isConstraint(size_);
    for (int i = 0; i < size_; ++i) isConstraint[i] = diagonal_[i] == 0 ? 1 : 0;
    Balance plain = balanceWith(isConstraint, similarity, 0);
    if (!isBalanced_) {
      similarity = bestStart(isConstraint, similarity);
      plain = balanceWith(isConstraint, similarity);
    }
    const bool isSupported = plain.hasSoundDiagonal;
    plain.hasSoundDiagonal = isSupported && heaviestRow() < kUnsoundRow;
    if (onAnyRank(comm_, !isSupported) || !onAnyRank(comm_, heaviestRow() > kHeavyRow))
      return plain;

    Balance saddle = plain;
    for (int round = 0; round < kMostMarkingRounds; ++round) {
      markTinyDiagonals(saddle, isConstraint);
      saddle = balanceWith(isConstraint, similarity);
      if (onAnyRank(comm_, !saddle.hasSoundDiagonal)) break;
      if (!onAnyRank(comm_, heaviestRow() > kHeavyRow)) return saddle;
    }
    return plain;
  }

 private:
  double heaviestRow() const {
    return size_ > 0 ? *std::max_element(rowSums_.begin(), rowSums_.end()) : 0;
  }

  // The sweeps are local, and would only smear out a jump in the units between two regions. But as
  // a rule the units are those of the rows alone, of the columns alone, or of both alike.
  std::vector<double> bestStart(const std::vector<char>& isConstraint, std::vector<double> best) {
    const auto weight = [&] {
      const auto addLog = [](double sum, double row) { return sum + std::log1p(row); };
      return overRanks(comm_, Teuchos::REDUCE_SUM,
                       std::accumulate(rowSums_.begin(), rowSums_.end(), 0.0, addLog));
    };
    double least = weight();
    for (const double exponent : {0.0, -0.5, 0.5}) {
      std::vector<double> start(size_);
      for (int i = 0; i < size_; ++i) start[i] = std::pow(diagonal_[i], exponent);
      balanceWith(isConstraint, start, 0);
      if (const double tried = weight(); tried < least)
        std::tie(least, best) = std::tie(tried, start);
    }
    return best;
  }

  // Off the diagonal: rowSums_ = |A| column, and columnSums_ = |A|^T row.
  void multiply(const std::vector<double>& row, std::vector<double> column) {
    const int numGhosts = ghosts_ != nullptr ? ghosts_->numSlots() : 0;
    if (ghosts_ != nullptr) ghosts_->appendCopies(column);
    rowSums_.resize(size_);
    columnSums_.assign(size_ + numGhosts, 0.0);
    for (int i = 0; i < size_; ++i) {
      double sum = 0;
      for (int e = matrix_.starts[i]; e < matrix_.starts[i + 1]; ++e) {
        const int j = matrix_.columns[e];
        const double value = j == i ? 0 : matrix_.values[e];
        sum += value * column[j];
        columnSums_[j] += row[i] * value;
      }
      rowSums_[i] = sum;
    }
    if (ghosts_ == nullptr) return;
    ghosts_->send(
        1, [&](int slot, int /*lane*/) { return columnSums_[size_ + slot]; },
        [&](int arrival, int /*lane*/, double sum) {
          columnSums_[ghosts_->targets[arrival]] += sum;
        });
  }

  // Leaves the sums of the scaled rows in rowSums_.
  Balance balanceWith(const std::vector<char>& isConstraint, const std::vector<double>& start,
                      int mostSweeps = kMostSweeps) {
    const bool hasConstraints =
        onAnyRank(comm_, std::count(isConstraint.begin(), isConstraint.end(), 1) > 0);
    Balance result{std::vector<double>(size_), std::vector<double>(size_), isConstraint,
                   hasConstraints, true};
    for (int i = 0; i < size_; ++i) {
      if (isConstraint[i] != 0) continue;
      const double similarity = start.empty() ? 1 : start[i];
      result.column[i] = similarity / std::sqrt(diagonal_[i]);
      result.row[i] = 1 / similarity / std::sqrt(diagonal_[i]);
    }
    for (int sweep = 0;; ++sweep) {
      if (hasConstraints) normalizeConstraints(result);
      multiply(result.row, result.column);
      std::vector<double> ratios(size_, 1.0);
      bool isBalanced = true;
      for (int i = 0; i < size_; ++i) {
        rowSums_[i] = isConstraint[i] != 0 ? 1 : rowSums_[i] * result.row[i];
        if (isConstraint[i] != 0) continue;
        ratios[i] = (1 + rowSums_[i]) / (1 + columnSums_[i] * result.column[i]);
        isBalanced = isBalanced && ratios[i] < kBalancedRatio && ratios[i] * kBalancedRatio > 1;
      }
      isBalanced_ = !onAnyRank(comm_, !isBalanced);
      if (sweep == mostSweeps || isBalanced_ || onAnyRank(comm_, !result.hasSoundDiagonal)) {
        return result;
      }
      for (int i = 0; i < size_; ++i) {
        const double factor = std::pow(ratios[i], kDampedExponent);
        if (!std::isnormal(factor)) continue;
        result.row[i] /= factor;
        result.column[i] *= factor;
      }
    }
  }

  // By their entries among the other unknowns. A constraint without any has no pivot to expect.
  void normalizeConstraints(Balance& scales) {
    const auto forConstraints = [&](const auto& work) {
      for (int i = 0; i < size_; ++i) {
        if (scales.isConstraint[i] != 0) work(i);
      }
    };
    forConstraints([&](int i) { scales.row[i] = scales.column[i] = 0; });
    multiply(scales.row, scales.column);
    forConstraints([&](int i) {
      const bool isSupported = std::isnormal(rowSums_[i]) && std::isnormal(columnSums_[i]);
      scales.row[i] = isSupported ? 1 / rowSums_[i] : 1;
      scales.column[i] = isSupported ? 1 / columnSums_[i] : 1;
      scales.hasSoundDiagonal = scales.hasSoundDiagonal && isSupported;
    });
  }

  // With a unit diagonal, a nearly incompressible material makes the rows of the pressures and of
  // the velocities heavy alike. Constraints are the fewer, so each outweighs its partners.
  void markTinyDiagonals(const Balance& scales, std::vector<char>& isConstraint) {
    const std::vector<double> weights = rowSums_;
    std::vector<double> weighted = scales.column;
    for (int i = 0; i < size_; ++i) weighted[i] *= weights[i];
    multiply(scales.row, weighted);
    for (int i = 0; i < size_; ++i) {
      const double meanOfPartners = scales.row[i] * rowSums_[i] / weights[i];
      if (weights[i] > kHeavyRow && weights[i] > meanOfPartners) isConstraint[i] = 1;
    }
  }

  const Comm& comm_;
  const Rows<double>& matrix_;
  const Halo* ghosts_;
  int size_;
  bool isBalanced_ = false;
  std::vector<double> diagonal_, rowSums_, columnSums_;
};

}  // namespace

Balance balance(const Comm& comm, const Rows<double>& magnitudes, const Halo* ghosts,
                const std::vector<double>& similarity) {
  return Balancer(comm, magnitudes, ghosts).run(similarity);
}

}  // namespace RBiCG::Details
