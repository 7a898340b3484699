/// \file
/// \brief Decides how many earlier solutions are worth their cost.

#ifndef BELOS_HISTORY_LENGTH_HPP
#define BELOS_HISTORY_LENGTH_HPP

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

namespace Belos::Details {

/// \brief What a solve took. Costs are in passes over a vector, for both sides.
struct SolveEffort {
  int iterations = 0;
  double applyCost = 0;    ///< Of A with the preconditioners.
  double productCost = 0;  ///< Of A alone.
};

/// \brief For one side. It adds up what the recent solves would have cost with shorter histories.
class HistoryLength {
 public:
  /// \param norms As from SolutionHistory::fit().
  /// \param goal,reached The true residual that the solve needed, and the one that it got.
  /// \return Whether any length has saved more than it has cost.
  bool noteSolve(const std::vector<double>& norms, double goal, double reached,
                 const SolveEffort& effort) {
    // The vectors that an iteration moves beside its apply, and those of each earlier solution.
    constexpr double kVectorsInIteration = 25, kVectorsForSolution = 16;
    // The columns of the history go through A several at a time.
    constexpr double kProductsForSolution = 0.25;
    // Of the decades that an iteration gains. Less tells only that the guess was nearly done.
    constexpr double kLeastGain = 0.3;
    const double gained = std::max(std::log10(norms.back() / reached), kLeastGain);
    const double pace = gained / std::max(effort.iterations, 1);
    std::vector<double> work;
    work.reserve(norms.size());
    const auto iterationsFrom = [&](double norm) {
      return std::max(std::log10(norm / std::max(goal, reached)) / pace, 1.0);
    };
    for (const double norm : norms) {
      work.push_back(iterationsFrom(norm) * (effort.applyCost + kVectorsInIteration) +
                     work.size() *
                         (kVectorsForSolution + kProductsForSolution * effort.productCost));
    }
    // Only the solves that had so many solutions can tell what the oldest one gains.
    gains_.resize(std::max(gains_.size(), work.size()));
    for (std::size_t k = 1; k < work.size(); ++k) gains_[k] += work[k - 1] - work[k];
    numSingleSteps_ = iterationsFrom(norms.front()) == 1 ? numSingleSteps_ + 1 : 0;
    return *std::min_element(work.begin(), work.end()) < work.front();
  }

  /// \brief How many of these solutions are to stay. 0 if they have not been worth their cost.
  int toKeep(int size, int most) {
    // Right after each renewal of exact factors, one solve has no use for a guess.
    constexpr int kMostSingleSteps = 3;
    if (numSingleSteps_ >= kMostSingleSteps) return 0;
    if (size <= std::min(room_, most)) return size;
    int best = 0;
    double sum = 0, largest = 0;
    for (int k = 1; k < static_cast<int>(gains_.size()); ++k) {
      sum += gains_[k];
      if (sum > largest) std::tie(best, largest) = std::pair(k, sum);
    }
    room_ = std::min(best + kOnTrial, most);
    // Where two matrices take turns, only every second solution gains anything.
    if (best > 0 && best + 2 >= size && size <= room_) return size;
    gains_.clear();
    return best;
  }

 private:
  // Beyond those that pay. They show whether more would, and are then forgotten at once.
  static constexpr int kOnTrial = 4;
  // Of a new history, which so finds out about any cycle of systems up to this length.
  static constexpr int kFirstRoom = 12;

  int room_ = kFirstRoom;
  int numSingleSteps_ = 0;     // The last solves that would have taken one step without any guess.
  std::vector<double> gains_;  // Of the k-th last solution, since some were last forgotten.
};

}  // namespace Belos::Details

#endif  // BELOS_HISTORY_LENGTH_HPP
