#include <gmock/gmock.h>

#include <numeric>

#include "sparse/Ordering.hpp"
#include "sparse/Structure.hpp"

namespace RBiCG::Details {
namespace {

// A path whose k-th vertex has the number k * stride mod size.
Pattern scrambledPath(int size, int stride) {
  std::vector<std::vector<int>> neighbours(size);
  for (int k = 0; k + 1 < size; ++k) {
    neighbours[k * stride % size].push_back((k + 1) * stride % size);
    neighbours[(k + 1) * stride % size].push_back(k * stride % size);
  }
  Pattern graph;
  for (const auto& row : neighbours) {
    graph.columns.insert(graph.columns.end(), row.begin(), row.end());
    graph.endRow();
  }
  return graph;
}

TEST(SparseOrders, ReverseCuthillMcKeeLinesUpAScrambledPath) {
  const Pattern graph = scrambledPath(101, 37);
  std::vector<int> natural(101);
  std::iota(natural.begin(), natural.end(), 0);
  const std::vector<int> order = reverseCuthillMcKee(graph);
  EXPECT_THAT(order, testing::UnorderedElementsAreArray(natural));
  EXPECT_GT(meanBandwidth(graph, natural), 10);
  EXPECT_LE(meanBandwidth(graph, order), 1);
}

TEST(SparseStructure, ARealFormIsRecognizedAndANearMissIsNot) {
  Rows<double> rows;
  for (const auto& [left, right] : {std::pair(2.0, -3.0), std::pair(3.0, 2.0)}) {
    rows.add(0, left);
    rows.add(1, right);
    rows.endRow();
  }
  EXPECT_THAT(complexMatrixIn(rows).value_or(Rows<std::complex<double>>()).values,
              testing::ElementsAre(std::complex<double>(2, 3)));
  rows.values.back() = 2.5;
  EXPECT_FALSE(complexMatrixIn(rows).has_value());
}

}  // namespace
}  // namespace RBiCG::Details
