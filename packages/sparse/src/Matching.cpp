#include "Matching.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>

namespace RBiCG::Details {
namespace {

double largestInRow(const Pattern& block, const std::vector<double>& magnitudes, int row) {
  double largest = 0;
  for (int e = block.starts[row]; e < block.starts[row + 1]; ++e) {
    if (block.columns[e] < block.numRows()) largest = std::max(largest, magnitudes[e]);
  }
  return largest;
}

// The assignment problem with costs -log |a_ij|, by shortest augmenting paths.
class Assignment {
 public:
  Assignment(const Pattern& block, const std::vector<double>& magnitudes)
      : block_(block),
        cost_(magnitudes.size(), HUGE_VAL),
        rowOf_(block.numRows(), kNoEntry),
        columnOf_(rowOf_),
        reachedFrom_(rowOf_),
        rowPotential_(block.numRows(), 0.0),
        columnPotential_(rowPotential_),
        distance_(block.numRows(), HUGE_VAL) {
    for (int i = 0; i < block.numRows(); ++i) {
      const double largest = largestInRow(block, magnitudes, i);
      for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
        if (magnitudes[e] == 0 || block.columns[e] >= block.numRows()) continue;
        cost_[e] = std::log(largest / magnitudes[e]);
        if (cost_[e] == 0 && block.columns[e] == i) rowOf_[i] = columnOf_[i] = i;
      }
    }
  }

  Pivots solve() {
    for (int row = 0; row < block_.numRows(); ++row) {
      if (columnOf_[row] == kNoEntry) augmentFrom(row);
    }
    int spare = 0;
    for (int& row : rowOf_) {
      if (row != kNoEntry) continue;
      while (columnOf_[spare] != kNoEntry) ++spare;
      row = spare++;
    }
    Pivots pivots{rowOf_, {}};
    // Potentials can drift along a chain of rows, far beyond what the entries call for.
    for (const double potential : columnPotential_) {
      pivots.columnScale.push_back(std::exp(std::clamp(potential, -20.0, 20.0)));
    }
    return pivots;
  }

 private:
  using Candidate = std::pair<double, int>;
  using Queue = std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>>;

  void augmentFrom(int start) {
    Queue queue;
    std::vector<int> touched;
    std::vector<int> settled;
    int end = kNoEntry;
    relax(start, 0, queue, touched, end);
    // A free column that is no farther than the nearest other one ends the search.
    while (!queue.empty() && (end == kNoEntry || queue.top().first < distance_[end])) {
      const auto [distance, column] = queue.top();
      queue.pop();
      if (distance > distance_[column]) continue;
      settled.push_back(column);
      relax(rowOf_[column], distance, queue, touched, end);
    }

    if (end != kNoEntry) {
      rowPotential_[start] += distance_[end];
      for (const int column : settled) {
        rowPotential_[rowOf_[column]] += distance_[end] - distance_[column];
        columnPotential_[column] -= distance_[end] - distance_[column];
      }
      for (int column = end; column != kNoEntry;) {
        const int row = rowOf_[column] = reachedFrom_[column];
        std::swap(column, columnOf_[row]);
      }
    }
    for (const int column : touched) distance_[column] = HUGE_VAL;
  }

  void relax(int row, double distance, Queue& queue, std::vector<int>& touched, int& end) {
    for (int e = block_.starts[row]; e < block_.starts[row + 1]; ++e) {
      if (cost_[e] == HUGE_VAL) continue;
      const int column = block_.columns[e];
      const double through =
          distance + std::max(0.0, cost_[e] - rowPotential_[row] - columnPotential_[column]);
      if (!(through < distance_[column])) continue;
      touched.push_back(column);
      distance_[column] = through;
      reachedFrom_[column] = row;
      if (rowOf_[column] != kNoEntry) {
        queue.emplace(through, column);
      } else if (end == kNoEntry || through < distance_[end]) {
        end = column;
      }
    }
  }

  const Pattern& block_;
  std::vector<double> cost_;
  std::vector<int> rowOf_, columnOf_, reachedFrom_;
  std::vector<double> rowPotential_, columnPotential_, distance_;
};

}  // namespace

Pivots matchRows(const Rows<double>& magnitudes) {
  return Assignment(magnitudes, magnitudes.values).solve();
}

}  // namespace RBiCG::Details
