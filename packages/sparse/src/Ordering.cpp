#include "sparse/Ordering.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>

namespace RBiCG::Details {
namespace {

int degree(const Pattern& graph, int vertex) {
  return graph.starts[vertex + 1] - graph.starts[vertex];
}

struct Levels {
  int count = 0;
  std::size_t startOfLast = 0;
};

// Appends the component of `root` to `order`, level by level, neighbours by ascending degree.
Levels visitFrom(const Pattern& graph, int root, std::vector<char>& isVisited,
                 std::vector<int>& order) {
  Levels levels;
  std::size_t head = order.size();
  order.push_back(root);
  isVisited[root] = 1;
  while (head < order.size()) {
    levels = {levels.count + 1, head};
    for (const std::size_t levelEnd = order.size(); head < levelEnd; ++head) {
      const int vertex = order[head];
      const auto firstNew = static_cast<std::ptrdiff_t>(order.size());
      for (int e = graph.starts[vertex]; e < graph.starts[vertex + 1]; ++e) {
        const int neighbour = graph.columns[e];
        if (isVisited[neighbour] == 0) order.push_back(neighbour);
        isVisited[neighbour] = 1;
      }
      std::sort(order.begin() + firstNew, order.end(), [&](int a, int b) {
        return std::pair(degree(graph, a), a) < std::pair(degree(graph, b), b);
      });
    }
  }
  return levels;
}

}  // namespace

std::vector<int> reverseCuthillMcKee(const Pattern& graph) {
  constexpr int kMostRoots = 4;
  const int size = graph.numRows();
  std::vector<char> isVisited(size, 0);
  std::vector<int> order;
  order.reserve(size);
  for (int seed = 0; seed < size; ++seed) {
    if (isVisited[seed] != 0) continue;
    // George and Liu's search: move the root to the far end while that adds levels.
    const std::size_t start = order.size();
    Levels levels = visitFrom(graph, seed, isVisited, order);
    for (int tries = 1; tries < kMostRoots && levels.count > 2; ++tries) {
      const int root = *std::min_element(
          order.begin() + static_cast<std::ptrdiff_t>(levels.startOfLast), order.end(),
          [&](int a, int b) { return degree(graph, a) < degree(graph, b); });
      for (std::size_t i = start; i < order.size(); ++i) isVisited[order[i]] = 0;
      order.resize(start);
      const int before = levels.count;
      levels = visitFrom(graph, root, isVisited, order);
      if (levels.count <= before) break;
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

std::vector<int> orderTowards(const Pattern& graph, const std::vector<char>& isGoal) {
  const std::vector<int> plain = reverseCuthillMcKee(graph);
  std::vector<char> isVisited(graph.numRows(), 0);
  std::vector<int> order;
  for (auto root = plain.rbegin(); root != plain.rend(); ++root) {
    if (isGoal[*root] != 0 && isVisited[*root] == 0) visitFrom(graph, *root, isVisited, order);
  }
  std::copy_if(plain.rbegin(), plain.rend(), std::back_inserter(order),
               [&](int vertex) { return isVisited[vertex] == 0; });
  std::reverse(order.begin(), order.end());
  return order;
}

double meanBandwidth(const Pattern& graph, const std::vector<int>& order) {
  const std::vector<int> position = positionsIn(order, graph.numRows());
  double sum = 0;
  for (std::size_t vertex = 0; vertex < order.size(); ++vertex) {
    int earliest = position[vertex];
    for (int e = graph.starts[vertex]; e < graph.starts[vertex + 1]; ++e) {
      earliest = std::min(earliest, position[graph.columns[e]]);
    }
    sum += position[vertex] - earliest;
  }
  return order.empty() ? 0 : sum / static_cast<double>(order.size());
}

double typicalLevelWidth(const Pattern& pattern) {
  const int size = pattern.numRows();
  std::vector<int> order = identityPermutation(size);
  double sumOfSquares = 0;
  // The second search starts where the first one ended.
  for (int search = 0; search < 2; ++search) {
    const std::vector<int> seeds(order.rbegin(), order.rend());
    std::vector<char> isVisited(size, 0);
    const auto visit = [&](int vertex) {
      if (vertex < size && std::exchange(isVisited[vertex], 1) == 0) order.push_back(vertex);
    };
    order.clear();
    sumOfSquares = 0;
    std::size_t head = 0;
    for (const int seed : seeds) {
      for (visit(seed); head < order.size();) {
        const std::size_t levelEnd = order.size();
        sumOfSquares += std::pow(static_cast<double>(levelEnd - head), 2);
        for (; head < levelEnd; ++head) {
          const int vertex = order[head];
          for (int e = pattern.starts[vertex]; e < pattern.starts[vertex + 1]; ++e)
            visit(pattern.columns[e]);
        }
      }
    }
  }
  return size > 0 ? sumOfSquares / size : 0;
}

const std::vector<int>& KeptOrder::orderFor(const Pattern& graph, const std::vector<char>& isGoal) {
  // A new order costs the recycle space, which a few new entries are not worth.
  constexpr double kBearableWidening = 1.5;
  if (static_cast<int>(order_.size()) != graph.numRows() ||
      meanBandwidth(graph, order_) > kBearableWidening * bandwidth_) {
    order_ = orderTowards(graph, isGoal);
    bandwidth_ = meanBandwidth(graph, order_);
  }
  return order_;
}

SlabOrder cutIntoSlabs(const Pattern& graph, const std::vector<int>& order, int numSlabs) {
  const int size = static_cast<int>(order.size());
  if (numSlabs <= 1) return {order, {0, size}};

  const std::vector<int> position = positionsIn(order, graph.numRows());
  const auto slabOf = [&](int vertex) {
    return static_cast<int>(std::int64_t{position[vertex]} * numSlabs / size);
  };
  std::vector<std::vector<int>> slabs(numSlabs);
  std::vector<int> separators;
  for (const int vertex : order) {
    const bool touchesLater =
        std::any_of(graph.columns.begin() + graph.starts[vertex],
                    graph.columns.begin() + graph.starts[vertex + 1],
                    [&](int neighbour) { return slabOf(neighbour) > slabOf(vertex); });
    (touchesLater ? separators : slabs[slabOf(vertex)]).push_back(vertex);
  }
  if (static_cast<std::int64_t>(separators.size()) * 2 * numSlabs > size) {
    return cutIntoSlabs(graph, order, numSlabs / 2);
  }

  // Neighbouring slabs are eliminated towards each other. Two slabs then make no more fill than
  // one.
  SlabOrder result{{}, {0}};
  for (int slab = 0; slab < numSlabs; ++slab) {
    if (slab % 2 == 1) std::reverse(slabs[slab].begin(), slabs[slab].end());
    result.order.insert(result.order.end(), slabs[slab].begin(), slabs[slab].end());
    result.starts.push_back(static_cast<int>(result.order.size()));
  }
  result.order.insert(result.order.end(), separators.begin(), separators.end());
  return result;
}

SlabOrder postponeConstraints(const Pattern& graph, const SlabOrder& slabs,
                              const std::vector<char>& isConstraint) {
  std::vector<int> place = positionsIn(slabs.order, graph.numRows());
  for (const int vertex : slabs.order) {
    if (isConstraint[vertex] == 0) continue;
    for (int e = graph.starts[vertex]; e < graph.starts[vertex + 1]; ++e) {
      const int neighbour = graph.columns[e];
      if (isConstraint[neighbour] == 0) place[vertex] = std::max(place[vertex], place[neighbour]);
    }
  }
  SlabOrder result = slabs;
  std::stable_sort(result.order.begin(), result.order.end(), [&](int a, int b) {
    return std::pair(place[a], isConstraint[a]) < std::pair(place[b], isConstraint[b]);
  });
  for (int& start : result.starts) {
    const auto isEarlier = [&](int vertex) { return place[vertex] < start; };
    start = static_cast<int>(std::count_if(slabs.order.begin(), slabs.order.end(), isEarlier));
  }
  return result;
}

}  // namespace RBiCG::Details
