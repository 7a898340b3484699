/// \file
/// \brief Symmetric orderings of a rank's block: reverse Cuthill-McKee, and slabs for threads.
#ifndef RBICG_ORDERING_HPP
#define RBICG_ORDERING_HPP

#include <vector>

#include "ilut/SparseRows.hpp"

// A graph is a symmetric pattern. An order lists the vertices: order[position] = vertex.
namespace RBiCG::Details {

std::vector<int> reverseCuthillMcKee(const PairedRows& graph);

/// \brief The mean distance from a row's position to that of its earliest neighbour.
double meanBandwidth(const PairedRows& graph, const std::vector<int>& order);

/// \brief No edge joins two slabs. The positions from starts.back() on are the separators.
struct SlabOrder {
  std::vector<int> order;
  std::vector<int> starts;
};

/// \brief Cuts a banded order into slabs that triangular solves can work on at the same time.
///
/// Gives fewer slabs than asked for where the separators, which one thread does, would be large.
SlabOrder cutIntoSlabs(const PairedRows& graph, const std::vector<int>& order, int numSlabs);

}  // namespace RBiCG::Details

#endif  // RBICG_ORDERING_HPP
