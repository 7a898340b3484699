/// \file
/// \brief Symmetric orderings of a rank's block: reverse Cuthill-McKee, and slabs for threads.
#ifndef RBICG_ORDERING_HPP
#define RBICG_ORDERING_HPP

#include <vector>

#include "sparse/SparseRows.hpp"

// A graph is a symmetric pattern. An order lists the vertices: order[position] = vertex.
namespace RBiCG::Details {

std::vector<int> reverseCuthillMcKee(const Pattern& graph);

/// \brief Reverse Cuthill-McKee, rooted at an outermost goal where a component has one.
///
/// Eliminating towards the other ranks keeps the iterations near one rank's. Rooting at all goals
/// together took half as many again on a 3D grid.
std::vector<int> orderTowards(const Pattern& graph, const std::vector<char>& isGoal);

/// \brief The mean distance from a row's position to that of its earliest neighbour.
double meanBandwidth(const Pattern& graph, const std::vector<int>& order);

/// \brief The size of the level that a typical vertex is in, in searches from a far end.
///
/// The pattern need not be symmetric or sorted. Columns from numRows() on are ignored.
double typicalLevelWidth(const Pattern& pattern);

/// \brief Remembers orderTowards() from one factorization to the next, while it suits the graph.
class KeptOrder {
 public:
  const std::vector<int>& orderFor(const Pattern& graph, const std::vector<char>& isGoal);

 private:
  std::vector<int> order_;
  double bandwidth_ = 0;
};

/// \brief No edge joins two slabs. The positions from starts.back() on are the separators.
struct SlabOrder {
  std::vector<int> order;
  std::vector<int> starts;
};

/// \brief Cuts a banded order into slabs that triangular solves can work on at the same time.
///
/// Gives fewer slabs than asked for where the separators, which one thread does, would be large.
/// The order may leave out vertices.
SlabOrder cutIntoSlabs(const Pattern& graph, const std::vector<int>& order, int numSlabs);

/// \brief Moves each constraint to just after the last of its neighbours that is none.
///
/// Exact factors of a saddle point then exist without pivoting, as Bridson showed.
SlabOrder postponeConstraints(const Pattern& graph, const SlabOrder& slabs,
                              const std::vector<char>& isConstraint);

}  // namespace RBiCG::Details

#endif  // RBICG_ORDERING_HPP
